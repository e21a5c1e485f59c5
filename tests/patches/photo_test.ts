import assert from "node:assert/strict";
import { decodeModel, encodeModel } from "../../core.ts";
import { copyScore } from "../../image/copy_score.ts";
import { analyze, InputError } from "../../mod.ts";
import { assertClose, withKernels } from "../helpers.ts";
import { drawn, mean, meanStep, photo, sample, shareOf, speckle, square } from "./support.ts";

const pebbles = await sample("pebbles", 128);

for (const [pipeline, iterations] of [["photo", 20], ["hybrid", 30]]) {
  Deno.test(`${pipeline} gives the same bytes on three threads, from its model, and from any checkpoint`, async () => {
    const options = { pipeline, iterations, size: { width: 101, height: 77 } };
    const checkpoints = new Map();
    const onProgress = ({ phase, checkpoint }) => void checkpoints.set(phase, checkpoint());
    const { image } = await photo(pebbles, { ...options, onProgress });
    assert.ok(checkpoints.size >= 3);
    assert.deepEqual((await photo(pebbles, { ...options, threads: 3, lossEvery: 1 })).image, image);
    for (const resume of checkpoints.values()) {
      assert.deepEqual((await photo(pebbles, { ...options, resume })).image, image);
    }
    const model = decodeModel(encodeModel(await analyze(pebbles, { pipeline, iterations, threads: 1 })));
    assert.deepEqual((await photo(model, { pipeline: undefined, size: options.size })).image.planes, image.planes);
  });

  Deno.test(`${pipeline} takes any reference from 16 pixels up, at its own size, and any canvas`, async () => {
    for (
      const [width, height, size] of [[16, 16], [32, 32, square(50)], [300, 17], [330, 290, {
        width: 133,
        height: 129,
      }]]
    ) {
      const reference = drawn(width, height, speckle(0.2, 0.6));
      const { image, text } = await photo(reference, { pipeline, size, iterations: 12 });
      assert.deepEqual([image.width, image.height], size ? [size.width, size.height] : [width, height]);
      assert.equal(JSON.parse(text.weft).referenceSize, "full");
      assert.ok(image.planes[0].every((value) => value > 0.199 && value < 0.601));
    }
  });
}

Deno.test("photo is as sharp as its reference, has its tones, tiles, and is no copy", async () => {
  const { image } = await photo(pebbles, { size: square(192) });
  const inside = meanStep(image, 1, 0);
  assert.ok(inside > 0.85 * meanStep(pebbles, 1, 0, (x) => x < 127));
  assert.ok(meanStep(image, 1, 0, (x) => x === 191) < 1.3 * inside);
  assert.ok(meanStep(image, 0, 1, (_, y) => y === 191) < 1.3 * meanStep(image, 0, 1));
  image.planes.forEach((plane, c) => assert.ok(Math.abs(mean(plane) - mean(pebbles.planes[c])) < 0.02));
  const sameSize = (await photo(pebbles)).image;
  assert.ok(await withKernels("wasm", (kernels) => copyScore(pebbles, sameSize, kernels)) < 0.45);
});

Deno.test("prices keep a bland part of the reference from taking over", async () => {
  const [rough, bland] = [speckle(0.2, 0.8), speckle(0.49, 0.51)];
  const reference = drawn(96, 96, (x) => x < 64 ? rough() : bland());
  const { image } = await photo(reference, { size: square(160) });
  const blandShare = ({ planes }) => shareOf(planes[0], (value) => Math.abs(value - 0.5) < 0.011);
  assert.ok(Math.abs(blandShare(image) - blandShare(reference)) < 0.1);
});

Deno.test("a reference with a palette gives only its colours", async () => {
  const colours = [[0.1, 0.2, 0.3], [0.9, 0.1, 0.1], [0.3, 0.8, 0.2], [1, 1, 1], [0, 0, 0]].map((rgb) =>
    Float32Array.from(rgb)
  );
  const pick = speckle(0, 5);
  const blocks = Array.from({ length: 256 }, () => Math.floor(pick()));
  const reference = drawn(32, 32, ...[0, 1, 2].map((c) => (x, y) => colours[blocks[(y >> 1) * 16 + (x >> 1)]][c]));
  const hole = drawn(32, 32, (x, y) => Number(Math.hypot(x - 16, y - 16) < 5));
  for (const options of [{ size: square(64) }, { size: square(24), backend: "js", iterations: 4 }, { mask: hole }]) {
    const { planes } = (await photo(reference, options)).image;
    const made = new Set(Array.from(planes[0], (_, at) => `${planes.map((plane) => plane[at])}`));
    assert.deepEqual(made, new Set(colours.map((rgb) => `${rgb}`)));
  }
});

Deno.test("a grey photograph gives only its own greys, and joins no harder than at 16 bits", async () => {
  const deep = { ...pebbles, depth: 16, planes: [pebbles.planes[0].map((red, at) => 0.9 * red + at % 97 / 65535)] };
  // Every third grey is missing.
  const shallow = {
    ...deep,
    depth: 8,
    planes: [deep.planes[0].map((grey) => Math.round(1.5 * Math.round(170 * grey)) / 255)],
  };
  const [made, smooth] = [(await photo(shallow)).image, (await photo(deep)).image];
  const greys = new Set(shallow.planes[0]);
  assert.ok(made.planes[0].every((grey) => greys.has(grey)));
  assert.ok(
    meanStep(made, 1, 0) < 1.03 * meanStep(smooth, 1, 0),
    `${meanStep(made, 1, 0)} against ${meanStep(smooth, 1, 0)}`,
  );
});

Deno.test("material maps are voted from the same matches, and keep their depth", async () => {
  const height = { ...pebbles, depth: 16, planes: [pebbles.planes[0].map((red) => 0.9 - red / 2)] };
  const { image, maps } = await photo(pebbles, { maps: [{ image: height }], iterations: 12 });
  assert.equal(maps[0].depth, 16);
  assertClose(maps[0].planes[0], image.planes[0].map((red) => 0.9 - red / 2), 1e-5);
});

Deno.test("several references have the shares of the canvas that their weights give", async () => {
  const references = [drawn(64, 64, speckle(0.1, 0.3)), drawn(48, 80, speckle(0.7, 0.9))];
  for (const [weights, wanted] of [[[1, 3], 0.75], [[4, 1], 0.2], [[1, 0], 0]]) {
    const { image } = await photo(references, { weights, size: square(128) });
    assert.ok(Math.abs(shareOf(image.planes[0], (value) => value > 0.5) - wanted) < 0.08, `${weights}`);
  }
});

Deno.test("nothing under a mask reaches the result, even between scratches", async () => {
  const holes = [(x, y) => Math.hypot(x - 40, y - 50) < 18, (x, y) => x % 7 === 0 || y % 9 === 0];
  for (const isHole of holes) {
    const mask = drawn(96, 96, (x, y) => Number(isHole(x, y)));
    const fills = [];
    for (const junk of [0, 1]) {
      const grain = speckle(0.3, 0.6);
      const picture = drawn(96, 96, (x, y) => [grain(), junk][Number(isHole(x, y))]);
      fills.push((await photo(picture, { mask, iterations: 12 })).image);
    }
    assert.deepEqual(fills[0], fills[1]);
  }
});

Deno.test("a job that cannot fit is refused at once, with a size that passes the same check", async () => {
  const maps = Array.from(
    { length: 6 },
    (_, i) => ({ image: drawn(32, 32, ...[1, 2, 3].map((c) => speckle(0, 1, 3 * i + c))) }),
  );
  const reference = drawn(32, 32, speckle(0, 1, 99));
  const refusal = await photo(reference, { maps, size: square(8192) }).catch((thrown) => thrown);
  assert.ok(refusal instanceof InputError);
  const advised = Number(/width: (\d+)/.exec(refusal.message)[1]);
  assert.ok(advised > 4096 && 19 * 4 * advised ** 2 < 2 ** 32);
  const reached = new Error("The analysis began.");
  const onPrepare = () => Promise.reject(reached);
  await assert.rejects(photo(reference, { maps, size: square(advised), onPrepare }), reached);
});
