import assert from "node:assert/strict";
import { measureTexture } from "../../engine/run/analysis.ts";
import { Canvas } from "../../engine/run/canvas.ts";
import { checkFits } from "../../engine/run/memory.ts";
import { runSchedule } from "../../engine/run/synthesis.ts";
import { openPipeline } from "../../io/pipelines.ts";
import { withKernels } from "../helpers.ts";
import { sample } from "./support.ts";

Deno.test("after a phase's first iterations, the kernels' memory stays as it is", () =>
  withKernels("wasm", async (kernels) => {
    const { plan } = await openPipeline("two-layer", { set: { schedule: [{ iterations: 8 }] } });
    const analysis = measureTexture(kernels, plan, [{ image: await sample("pebbles", 48) }]), used = [];
    for (const _ of runSchedule({ kernels, plan, analysis, seed: 1 }, new Canvas(kernels, analysis.size, 3), 0)) {
      used.push(kernels.memoryUsed());
    }
    assert.ok(used[2] > used[0]);
    assert.deepEqual(used.slice(2), new Array(7).fill(used[2]));
  }));

Deno.test("two-layer takes a colour canvas of 2048², and refuses one of 4096²", () =>
  withKernels("wasm", async (kernels) => {
    const { plan } = await openPipeline("two-layer");
    const check = (side) =>
      checkFits(kernels, { plan, size: { width: 256, height: 256 }, scales: 5, channels: 3 }, {
        width: side,
        height: side,
      }, "canvas");
    check(2048);
    assert.throws(() => check(4096), /size: \{ width: 2\d{3}, height: 2\d{3}/);
  }, 2));
