import assert from "node:assert/strict";
import { phasesOf } from "../../engine/run/phases.ts";
import { openPipeline } from "../../io/pipelines.ts";
import { defineStage, synthesize } from "../../mod.ts";
import { drawn, speckle } from "../patches/support.ts";

const reference = drawn(64, 64, speckle(0, 1));

/** Counts its iterations, and paints that count. */
const counter = defineStage({
  name: "counter",
  description: "Counts.",
  reads: ["pixels"],
  writes: ["pixels"],
  keeps: ["count"],
  apply(state) {
    const count = (state.kept("count")?.[0] ?? 0) + 1;
    state.keep("count", Int32Array.of(count));
    state.applyPolynomial(state.pixels[0], [count / 100]);
  },
  measure: () => ({ nothing: { kind: "mean", values: Float64Array.of(1) } }),
});

function run(stage, options = {}) {
  const pipeline = {
    stages: [stage.name],
    momentum: 0,
    schedule: [{ resolution: 0.5, iterations: 3 }, { iterations: 4 }],
  };
  return synthesize(reference, { pipeline, plugins: [stage], seed: 1, threads: 1, ...options });
}

Deno.test("what a stage keeps passes from phase to phase and through a checkpoint, and measuring a loss leaves it", async () => {
  const checkpoints = [];
  const results = [
    await run(counter, { lossEvery: 1, onProgress: ({ checkpoint }) => void checkpoints.push(checkpoint()) }),
  ];
  for (const resume of checkpoints) results.push(await run(counter, { resume }));
  for (const { image } of results) assert.ok(Math.abs(image.planes[0][5] - 0.07) < 1e-6);
});

Deno.test("a stage must declare what it keeps", async () => {
  await assert.rejects(run({ ...counter, keeps: [] }), /it keeps "count". List that under "keeps"/);
});

Deno.test("a stage with fullSize measures the reference once, and remembers for a phase or a run", async () => {
  const seen = [];
  await run(defineStage({
    name: "whole",
    description: "Watches.",
    reads: ["pixels"],
    writes: ["pixels"],
    fullSize: true,
    measure({ pixels: [map] }) {
      seen.push(`measured ${map.width}`);
      return {
        all: { kind: "samples", values: Float64Array.of(1), samples: [{ ...reference, planes: [map.read()] }] },
      };
    },
    project(state, { all }) {
      assert.deepEqual(all.samples[0].planes, reference.planes);
      for (const span of ["run", "phase"]) {
        state.remember(span, span, () => seen.push(`${span} ${state.pixels[0].width}`));
      }
    },
    loss: () => 0.5,
  }));
  assert.deepEqual(seen, ["measured 64", "run 32", "phase 32", "phase 64"]);
});

Deno.test("a schedule follows the reference's size, and keeps its iterations", async () => {
  const { plan } = await openPipeline("photo");
  const sidesFor = (side, canvas) => {
    const phases = phasesOf(plan, { size: { width: 2 * side, height: side }, scales: 1 }, canvas);
    assert.equal(phases.reduce((sum, { iterations }) => sum + iterations, 0), 62);
    return phases.map(({ resolution }) => resolution * side);
  };
  assert.deepEqual(sidesFor(512), [32, 64, 128, 256, 512]);
  assert.deepEqual(sidesFor(2560), [40, 80, 160, 320, 640, 1280, 2560]);
  assert.deepEqual(sidesFor(32), [32, 32, 32, 32]);
  assert.deepEqual(sidesFor(512, { width: 900, height: 64 }), [128, 128, 128, 256, 512]);
});
