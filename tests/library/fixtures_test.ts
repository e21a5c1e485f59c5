// Files that release 0.1.0 wrote in format 1. Pixels may differ between versions and CPUs, so these tests
// ask that each file opens, is understood, and runs to a low loss.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readImage, readModel, synthesize } from "../../mod.ts";
import { ROOT } from "../helpers.ts";

const at = (name) => join(ROOT, "tests/fixtures/v1", name), size = { width: 32, height: 24 };

/** Each format's source and options, and the iteration at which it starts. */
const RUNS = {
  "pipeline": () => [readImage(at("reference.png")), { pipeline: at("pipeline.json"), seed: 1, size }, 0],
  "model": () => [readModel(at("model.safetensors")), { seed: 1, size }, 0],
  "PNG record": () => [readImage(at("reference.png")), { pipeline: at("result.png") }, 0],
  "checkpoint": () => {
    const resume = readFileSync(at("checkpoint.safetensors"));
    return [readImage(at("reference.png")), { pipeline: at("pipeline.json"), size, resume }, 16];
  },
};

for (const [name, job] of Object.entries(RUNS)) {
  Deno.test(`a ${name} in format 1 opens and runs`, async () => {
    const [source, options, first] = job(), seen = [], onProgress = ({ iteration }) => void seen.push(iteration);
    const { image, seed, loss } = await synthesize(await source, { ...options, onProgress, threads: 1 });
    assert.deepEqual([image.width, image.height, seed, seen[0], seen.at(-1)], [32, 24, 1, first, 30]);
    assert.ok(loss["layer1-gram"] < 0.25 && loss["layer2-gram"] < 0.5, JSON.stringify(loss));
  });
}
