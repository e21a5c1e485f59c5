// Pixels may differ between versions and processors, so these ask that each file opens, is understood, and runs well.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { loadPipeline, readModel, type Result, synthesize, synthesizeSeries } from "weft";
import { assertNear, colour, fixture, grey, meanOf } from "./support.ts";

/** The start of each file's SHA-256. */
const HASHES = {
  "albedo.png": "6eab4d632fe622a039ad8d9bb6d8c998",
  "best.png": "b787f875c7ae3380f1747feaa2a5f7b7",
  "checkpoint.safetensors": "46b920c031507d1a372d6ee2fa58d00f",
  "contrast.ts": "ddd7fc3b5d2ce329f28a30423710d477",
  "extending.json": "d6eb69031a7db6a4d3e7c22b90766954",
  "height.png": "8dae4f71301b5ffbd77237e091e5308a",
  "material.safetensors": "5185fc2ffa2d38b1923b40a77053f7f0",
  "model.safetensors": "80d2d86e5e7f48438c0b062904b460c9",
  "normal.png": "452246470592722d6f6a2a8430d42e38",
  "pipeline.json": "ab0de7ed4056bcb7e5d332b1f29e794a",
  "plugin.safetensors": "cc8644437b5dbcfe6a8bba680ba4a5f8",
  "reference.png": "91208528435afa4c6336057f3d7a2fef",
  "result.png": "4baa153db141b76ae5a67f219949b891",
  "second-of-two.checkpoint": "bcacbc2665a01594b668e2c1f5104c0d",
  "spectrum.safetensors": "a0d5b0ce50c30582cbef52e74bf27f5a",
  "two-layer.checkpoint": "759f9fc00c2d24078149bef875f87044",
  "two-layer.png": "4b9208acc929f8c26aa4d8be2a4226a7",
  "two-layer.safetensors": "57bc350f36a51217353fcad532d43193",
};

Deno.test("the files of release 0.1.0 are as it left them", () => {
  const found = [...Deno.readDirSync(fixture(""))].map(({ name }) => {
    const hash = createHash("sha256").update(Deno.readFileSync(fixture(name))).digest("hex");
    return [name, hash.slice(0, 32)];
  });
  assert.deepEqual(Object.fromEntries(found), HASHES);
});

Deno.test("a colour model with maps gives its picture and each map", async () => {
  const model = await readModel(fixture("material.safetensors"));
  const { image, maps, loss } = await synthesize(model, { seed: 1, threads: 1 });
  const kinds = [image, ...maps].map(({ planes, depth }) => [planes.length, depth]);
  assert.deepEqual(kinds, [[3, 8], [1, 16], [3, 8]]);
  assertNear(image.planes.map(meanOf), colour.planes.map(meanOf), 0.03);
  assertNear([Math.hypot(...maps[1].planes.map((plane) => 2 * plane[0] - 1))], [1], 0.01);
  assert.ok(loss["layer1-gram"] < 0.25, JSON.stringify(loss));
});

for (
  const [name, stage, reference] of [
    ["model", "layer1-gram", grey],
    ["two-layer", "layer1-gram", grey],
    ["plugin", "contrast", grey],
    ["spectrum", "spectrum-match", colour],
  ] as const
) {
  Deno.test(`${name}.safetensors gives its texture`, async () => {
    const model = await readModel(fixture(`${name}.safetensors`));
    const { image, loss } = await synthesize(model, { seed: 1, threads: 1 });
    assertNear(image.planes.map(meanOf), reference.planes.map(meanOf), 0.03);
    assert.ok(loss[stage] < 0.25, JSON.stringify(loss));
  });
}

Deno.test("a checkpoint of the default pipeline resumes with the schedule that it holds", async () => {
  const resume = Deno.readFileSync(fixture("two-layer.checkpoint"));
  const seen: number[] = [];
  const onProgress = ({ iteration }: { iteration: number }): void => void seen.push(iteration);
  const { seed, loss } = await synthesize(grey, { resume, onProgress, threads: 1 });
  assert.deepEqual([seed, seen[0], seen.at(-1)], [4, 251, 295]);
  assert.ok(loss["layer1-gram"] < 0.25, JSON.stringify(loss));
});

Deno.test("a checkpoint of a series resumes at its own result", async () => {
  const resume = Deno.readFileSync(fixture("second-of-two.checkpoint"));
  const made: number[][] = [];
  const onResult = ({ seed }: Result, index: number): void => void made.push([index, seed]);
  await synthesizeSeries(colour, { pipeline: "preview", iterations: 20, count: 2, resume, onResult, threads: 1 });
  assert.deepEqual(made, [[1, 6]]);
});

Deno.test("a PNG's record gives its run's settings, whatever the shipped pipelines have become", async () => {
  const plain = await synthesize(grey, { pipeline: fixture("two-layer.png"), threads: 1 });
  assert.deepEqual([plain.seed, plain.iterations], [2, 295]);
  const best = await synthesize(colour, { pipeline: fixture("best.png"), threads: 1 });
  assert.deepEqual([best.seed, best.iterations, best.image.width, best.image.height], [3, 40, 48, 32]);
  assert.equal(JSON.parse(best.text.weft).evenLighting, true);
  assert.ok("shapes" in best.loss);
});

Deno.test("a pipeline file that extends a shipped one and names a plugin runs", async () => {
  const pipeline = await loadPipeline(fixture("extending.json"));
  const { loss } = await synthesize(grey, { pipeline, seed: 1, threads: 1 });
  assert.deepEqual(Object.keys(loss), ["contrast", "histogram-match", "layer1-gram"]);
  assert.ok(loss["layer1-gram"] < 0.25, JSON.stringify(loss));
});
