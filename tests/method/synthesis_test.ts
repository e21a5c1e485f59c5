import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { resize } from "../../image/resize.ts";
import { Divergence } from "../../kernels/grams.ts";
import { InputError, readImage, synthesize } from "../../mod.ts";
import { copyScore } from "../../image/copy_score.ts";
import { liftedPatch } from "../../library/scores/lifted_patch.ts";
import { assertClose, noShared, SHARED } from "../helpers.ts";
import { flatten, sample } from "./support.ts";

const quick = { seed: 1, threads: 1, iterations: 40 };

/** Runs a pipeline, and checks that the result is finite and that no loss is above that of the noise it starts from. */
async function improved(reference, options) {
  const result = await synthesize(reference, { ...quick, ...options });
  const unmoved = { ...options.set, schedule: [{ iterations: 0 }], finish: [] };
  const start = await synthesize(reference, { ...quick, ...options, iterations: undefined, set: unmoved });
  assert.ok(flatten(result.image).every(Number.isFinite));
  for (const [id, last] of Object.entries(result.loss)) {
    assert.ok(last < start.loss[id], `${id} went from ${start.loss[id]} to ${last}`);
  }
  return result;
}

const drawn = (valueAt, side = 64) => ({
  width: side,
  height: side,
  planes: [Float32Array.from({ length: side * side }, (_, at) => valueAt(at % side, Math.floor(at / side)))],
});

for (
  const pipeline of ["preview", "one-layer", "two-layer", "three-layer", "best", "paper-one-layer", "paper-two-layer"]
) {
  Deno.test(`${pipeline} lowers every loss`, async () => {
    const literal = pipeline.startsWith("paper") ? { iterations: 10, set: { "filters.scales": 2 } } : {};
    const result = await improved(await sample("cells", 64), { pipeline, ...literal });
    const loss = result.loss[pipeline === "best" ? "shapes" : "layer1-gram"];
    assert.ok(loss < 0.1, `layer 1 ends at ${loss}`);
  });
}

for (
  const [name, valueAt] of Object.entries({
    "a checkerboard": (x, y) => (x >> 3 ^ y >> 3) & 1,
    "a fine sawtooth, which is flat at a quarter of its size": (x, y) => (2 * x + y) % 8 / 7,
    "stripes, whose Gram matrix is singular": (x) => x >> 2 & 1,
    "one dot": (x, y) => Number(Math.hypot(x - 30, y - 30) < 3),
  })
) {
  Deno.test(`two-layer keeps the contrast of ${name}`, async () => {
    const { image, loss } = await synthesize(drawn(valueAt), { ...quick, iterations: 120 });
    assert.ok(Math.max(...image.planes[0]) - Math.min(...image.planes[0]) > 0.9);
    assert.ok(loss["layer1-gram"] < 0.3, `layer 1 ends at ${loss["layer1-gram"]}`);
  });
}

Deno.test("a flat picture gives the same flat picture", async () => {
  const planes = [0.2, 0.5, 1].map((value) => new Float32Array(32 * 32).fill(value));
  assert.deepEqual((await synthesize({ width: 32, height: 32, planes }, quick)).image.planes, planes);
});

Deno.test("grey saved as RGB stays grey, and is the grey result", async () => {
  const grey = await sample("cells", 32), [plane] = (await synthesize(grey, quick)).image.planes;
  const { image } = await synthesize({ ...grey, planes: [grey.planes[0], grey.planes[0], grey.planes[0]] }, quick);
  assert.deepEqual(image.planes, [plane, plane, plane]);
});

Deno.test("a tinted grey, whose colours have rank 1, keeps its tint", async () => {
  const grey = await sample("cells", 48),
    planes = [1, 0.7, 0.4].map((tint) => grey.planes[0].map((value) => tint * value));
  const { planes: [red, , blue] } = (await synthesize({ ...grey, planes }, { ...quick, iterations: 100 })).image;
  assertClose(blue, red.map((value) => 0.4 * value), 0.01);
});

for (
  const [pipeline, name, width, height] of [["two-layer", "pebbles", 32, 32], ["two-layer", "cells", 37, 33], [
    "paper-two-layer",
    "cells",
    17,
    23,
  ]]
) {
  Deno.test(`the backends agree on ${pipeline} at ${width}×${height}`, async () => {
    const reference = await sample(name, width, height),
      set = { schedule: [{ iterations: 1 }], "filters.families": ["odd", { use: "omni", orders: 2 }] };
    const [js, wasm] = await Promise.all(
      ["js", "wasm"].map((backend) => synthesize(reference, { pipeline, set, backend, seed: 1, lossEvery: 0 })),
    );
    assertClose(flatten(wasm.image), flatten(js.image), 2e-3);
  });
}

Deno.test("a bank that is no frame is refused, with the frequencies that it misses", async () => {
  const run = synthesize(await sample("cells"), { set: { "filters.families": [{ use: "odd", angles: 1 }] } });
  await assert.rejects(
    run,
    (error) => error instanceof InputError && /no frame.*\|ω\| = .*direction 90°/.test(error.message),
  );
});

Deno.test("a Gram matrix of too many maps is refused", async () => {
  const run = synthesize(await sample("pebbles"), {
    pipeline: "paper-two-layer",
    set: { "stages.layer2-gram.children": "all" },
  });
  await assert.rejects(
    run,
    (error) => error instanceof InputError && /6912 maps, and the limit is 2048/.test(error.message),
  );
});

Deno.test("a tolerance ends a phase that has stopped improving", async () => {
  const set = { tolerance: 0.05, schedule: [{ iterations: 1000 }] };
  const { iterations, loss } = await synthesize(await sample("cells", 32), {
    pipeline: "one-layer",
    set,
    seed: 1,
    threads: 1,
  });
  assert.ok(
    iterations >= 20 && iterations < 300 && loss["layer1-gram"] < 0.1,
    `${iterations} iterations, to ${loss["layer1-gram"]}`,
  );
});

Deno.test("the guard holds a weight at which plain projection diverges", async () => {
  const reference = await sample("cells", 32), schedule = [{ iterations: 150 }];
  const stages = ["wavelet-transform", { use: "layer1-gram", weight: 6, solver: "exact" }, "frame-inverse"];
  const runWith = (momentum) =>
    synthesize(reference, { pipeline: { stages, schedule, momentum }, seed: 1, threads: 1 });
  await assert.rejects(runWith(0), (error) => {
    assert.ok(error.cause instanceof Divergence, error.stack);
    assert.match(error.message, /"layer1-gram" failed at iteration \d+: its Gram step came to a NaN or an infinity/);
    return true;
  });
  assert.ok((await runWith(0.5)).loss["layer1-gram"] < 0.2);
});

Deno.test({ name: "every shared texture ends finite, with no loss above its start", ignore: noShared }, async () => {
  for (const file of readdirSync(`${SHARED}textures/256`)) {
    const reference = resize(await readImage(`${SHARED}textures/256/${file}`), { width: 64, height: 64 });
    await improved(reference, { iterations: 30 });
  }
});

Deno.test("best copies nothing, and two seeds differ", async () => {
  const reference = await sample("cells", 96), made = [];
  for (const seed of [1, 2]) made.push((await synthesize(reference, { ...quick, pipeline: "best", seed })).image);
  assert.ok(copyScore(reference, made[0]) < 0.6 && copyScore(made[0], made[1]) < 0.6);
  assert.ok(liftedPatch(reference, made[0]) < 0.9);
});
