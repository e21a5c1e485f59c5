import assert from "node:assert/strict";
import { resize } from "../../image/resize.ts";
import { synthesize } from "../../mod.ts";
import { correlation, meanStep, QUICK, sample } from "./support.ts";

const pebbles = await sample("pebbles");
const { image: pick } = await synthesize(pebbles, { ...QUICK, referenceSize: 32 });
const likeness = (image) => correlation(resize(image, pick).planes[0], pick.planes[0]);

/** With enough noise to lose a start. */
const stirring = { ...QUICK.pipeline, schedule: [{ resolution: 0.5, iterations: 40, noise: 0.6 }, { iterations: 8 }] };

Deno.test("a pick keeps its layout at a finer reference size, which a mere start does not, and gains detail", async () => {
  const options = { ...QUICK, pipeline: stirring, seed: 2, start: pick };
  const { image: started } = await synthesize(pebbles, options);
  const { image } = await synthesize(pebbles, { ...options, keepLayout: true });
  assert.equal(image.width, 64);
  assert.ok(likeness(image) > 0.85 && likeness(started) < 0.6, `${likeness(image)} against ${likeness(started)}`);
  const miss = (picture) => Math.abs(meanStep(picture) / meanStep(pebbles) - 1);
  assert.ok(miss(image) < miss(resize(pick, image)) / 2, `${miss(image)} against ${miss(resize(pick, image))}`);
});

for (const pipeline of ["photo", "hybrid"]) {
  Deno.test(`${pipeline} keeps a pick's layout, and fits the maps to it`, async () => {
    const maps = [{ image: { ...pebbles, planes: [pebbles.planes[0].map((value) => 1 - value)] } }];
    const result = await synthesize(pebbles, {
      ...QUICK,
      pipeline,
      iterations: 40,
      maps,
      start: pick,
      keepLayout: true,
    });
    assert.ok(likeness(result.image) > 0.7, `${likeness(result.image)}`);
    assert.ok(likeness(result.maps[0]) < -0.7, `${likeness(result.maps[0])}`);
  });
}

Deno.test("statistics fit the maps to a pick too, and a checkpoint knows whether the layout was kept", async () => {
  const maps = [{ image: { ...pebbles, planes: [pebbles.planes[0].map((value) => 1 - value ** 2)] } }];
  const options = { ...QUICK, maps, start: pick, keepLayout: true };
  const saved = [];
  const onProgress = ({ iteration, checkpoint }) => void (iteration === 4 && saved.push(checkpoint()));
  const result = await synthesize(pebbles, { ...options, onProgress });
  assert.ok(
    likeness(result.image) > 0.85 && likeness(result.maps[0]) < -0.8,
    `${likeness(result.image)}, ${likeness(result.maps[0])}`,
  );
  assert.deepEqual((await synthesize(pebbles, { ...options, resume: saved[0] })).image, result.image);
  await assert.rejects(synthesize(pebbles, { ...options, keepLayout: false, resume: saved[0] }), /another job/);
});
