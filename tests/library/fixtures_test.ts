// Files that were stored in each version of the formats; scripts/make_fixtures.ts writes the newest. Pixels may differ
// between releases and CPUs, so these tests ask that each file opens, is understood, and runs to a low loss.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readImage, readModel, synthesize } from "../../mod.ts";
import { ROOT } from "../helpers.ts";

const size = { width: 32, height: 24 };
const inVersion = (version) => (name) => join(ROOT, `tests/fixtures/v${version}`, name);

/** Each format's source and options, and the iteration at which it starts. */
const RUNS = {
  "pipeline": (at) => [readImage(at("reference.png")), { pipeline: at("pipeline.json"), seed: 1, size }, 0],
  "model": (at) => [readModel(at("model.safetensors")), { seed: 1, size }, 0],
  "PNG record": (at) => [readImage(at("reference.png")), { pipeline: at("result.png") }, 0],
  "checkpoint": (at, version) => {
    const resume = readFileSync(at("checkpoint.safetensors"));
    return [readImage(at("reference.png")), { pipeline: at("pipeline.json"), size, resume }, version === 1 ? 16 : 17];
  },
};

for (const version of [1, 2]) {
  for (const [name, job] of Object.entries(RUNS)) {
    Deno.test(`a ${name} in format ${version} opens and runs`, async () => {
      const [source, options, first] = job(inVersion(version), version);
      const seen = [];
      const onProgress = ({ iteration }) => void seen.push(iteration);
      const { image, seed, loss } = await synthesize(await source, { ...options, onProgress, threads: 1 });
      assert.deepEqual([image.width, image.height, seed, seen[0], seen.at(-1)], [32, 24, 1, first, 30]);
      assert.ok(loss["layer1-gram"] < 0.25 && loss["layer2-gram"] < 0.5, JSON.stringify(loss));
    });
  }
}

Deno.test("what format 2 adds opens and runs: named maps, samples, a stage's state and a morph's frame", async () => {
  const at = inVersion(2);
  const [grey, colour] = await Promise.all(["reference.png", "colour.png"].map((name) => readImage(at(name))));
  const model = await readModel(at("photo-model.safetensors"));
  const { maps } = await synthesize(model, { seed: 1, threads: 1 });
  assert.deepEqual([model.formats[1].name, maps.map(({ planes }) => planes.length)], ["height", [1]]);

  const done = [];
  const resume = readFileSync(at("photo-checkpoint.safetensors"));
  const onProgress = ({ iteration, iterations }) => void done.push(iteration / iterations);
  await synthesize(colour, { pipeline: "photo", size, resume, threads: 1, onProgress });
  assert.ok(done[0] > 0.5);

  const tasks = new Set();
  await synthesize([grey, colour], {
    pipeline: at("frame.png"),
    threads: 1,
    onPrepare: ({ task }) => void tasks.add(task),
  });
  assert.ok(tasks.has("earlier frames"));
});

Deno.test("regions in format 2 open and run: a guided model, a pooled one, and a tile's record", async () => {
  const at = inVersion(2);
  const grey = await readImage(at("reference.png"));
  const guide = { width: 2, height: 1, planes: [Float32Array.of(0, 1)] };
  const guided = await synthesize(await readModel(at("guided-model.safetensors")), { guide, seed: 1, threads: 1 });
  assert.ok(guided.loss["marginal-match"] < 0.2, JSON.stringify(guided.loss));

  const { image } = await synthesize(await readModel(at("pooled-model.safetensors")), { seed: 1, threads: 1 });
  const centre = 16 * 32 + 16;
  assert.ok(Math.abs(image.planes[0][centre] - grey.planes[0][centre]) < 1e-4);

  const notices = [];
  const { seed } = await synthesize(grey, {
    pipeline: at("tile.png"),
    threads: 1,
    onNotice: (text) => notices.push(text),
  });
  assert.equal(seed, 2);
  assert.match(notices.join(), /fitted to the first/);
});
