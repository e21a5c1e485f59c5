// Whole runs on a real adapter. A software one is slow, so they are tiny.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { randomVgg } from "../../bench/random_vgg.ts";
import { scorePicture } from "../../library/scores/picture.ts";
import { defineStage, synthesize } from "../../mod.ts";
import { TINY } from "../cli/support.ts";
import { assertClose, noGpu, ROOT } from "../helpers.ts";
import { flatten, sample } from "../method/support.ts";
import { ON_GPU } from "./support.ts";

const ignore = await noGpu();
const colour = await sample("pebbles", 32);
const grey = { ...colour, planes: colour.planes.slice(1, 2) };

/** Rounding grows with each iteration, so runs are compared pixel by pixel only after very few. */
async function assertAsOnWasm(reference, options) {
  const { image } = await synthesize(reference, { ...options, ...ON_GPU });
  const expected = await synthesize(reference, { ...options, ...ON_GPU, backend: "wasm" });
  assertClose(flatten(image), flatten(expected.image), 1 / 255, "pixels");
}

const SHIPPED = readdirSync(`${ROOT}pipelines`).filter((name) => /^[^.]+\.json$/.test(name));

Deno.test("every shipped pipeline takes the step that it takes on WebAssembly", { ignore }, async (test) => {
  for (const name of SHIPPED) {
    const pipeline = { extends: name, filters: { scales: 2 }, schedule: [{ iterations: 1, noise: 0.1 }] };
    if (name === "foveated.json") pipeline.pooling = { scaling: 2, aspect: 0.5, fovea: 0.4 };
    const network = name === "gatys.json" ? randomVgg([4, 4]) : undefined;
    await test.step(name, () => assertAsOnWasm(grey, { pipeline, network, lossEvery: 0 }));
  }
});

Deno.test("hybrid goes from the device to its patch phases", { ignore }, async () => {
  const { image, loss } = await synthesize(grey, { ...ON_GPU, pipeline: "hybrid", iterations: 12 });
  const expected = await synthesize(grey, { ...ON_GPU, pipeline: "hybrid", iterations: 12, backend: "wasm" });
  assert.deepEqual(Object.keys(loss), Object.keys(expected.loss));
  assert.ok(scorePicture(grey, image).patches < 1.2 * scorePicture(grey, expected.image).patches);
});

Deno.test("a fill, and a canvas that needs padding, are as on WebAssembly", { ignore }, async () => {
  const hole = grey.planes[0].map((_, at) => Number(Math.hypot(at % 32 - 15, at / 32 - 15) < 5));
  const options = { pipeline: { ...TINY, schedule: [{ iterations: 1 }] }, lossEvery: 0 };
  await assertAsOnWasm(grey, { ...options, mask: { ...grey, planes: [hole] } });
  await assertAsOnWasm(grey, { ...options, size: { width: 37, height: 32 } });
});

Deno.test("a user's stage reads and writes values", { ignore }, async () => {
  const sharpen = defineStage({
    name: "sharpen",
    description: "Does its work on the host.",
    reads: ["bands"],
    writes: ["bands"],
    apply(state) {
      const [band] = state.get("bands").bands;
      const [, high] = state.extremes(band);
      band.write(band.read().map((value) => value * (1 + Math.abs(value / high))));
    },
  });
  const pipeline = {
    ...TINY,
    stages: ["wavelet-transform", "sharpen", "frame-inverse"],
    schedule: [{ iterations: 2 }],
  };
  await assertAsOnWasm(colour, { pipeline, plugins: [sharpen] });
});

Deno.test("a checkpoint resumes to the same bytes", { ignore }, async () => {
  const options = { ...ON_GPU, pipeline: TINY, iterations: 6, lossEvery: 0, set: { "schedule.1.noise": 0.2 } };
  let resume;
  const onProgress = (now) => void (now.iteration === 4 && (resume = now.checkpoint()));
  const whole = await synthesize(colour, { ...options, onProgress });
  const again = await synthesize(colour, { ...options, resume });
  assert.deepEqual([again.image, again.history], [whole.image, whole.history]);
});

Deno.test("a whole schedule scores as it does on WebAssembly", { ignore }, async () => {
  const picture = await sample("cells", 64);
  const [ours, theirs] = await Promise.all(["webgpu", "wasm"].map(async (backend) => {
    const { image, loss } = await synthesize(picture, { ...ON_GPU, pipeline: "two-layer", iterations: 60, backend });
    return { ...scorePicture(picture, image), loss: loss["layer1-gram"] };
  }));
  // On WebAssembly, eight seeds gave `patches` from 0.903 to 0.928, and losses from 0.033 to 0.036.
  assert.ok(Math.abs(ours.patches / theirs.patches - 1) < 0.05, `patches is ${ours.patches}, not ${theirs.patches}`);
  assert.ok(ours.loss < 1.2 * theirs.loss, `the loss is ${ours.loss}, not ${theirs.loss}`);
});
