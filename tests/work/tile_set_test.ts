import assert from "node:assert/strict";
import { analyze, atlasOf, synthesize, synthesizeSeries } from "../../mod.ts";
import { correlation, drawn, mean, meanStep, QUICK, sample, SIDE } from "./support.ts";

const pebbles = await sample("pebbles");

async function tilesOf(source, options) {
  const results = [];
  await synthesizeSeries(source, { ...options, onResult: (result, index) => void (results[index] = result) });
  return results;
}

const depthOf = (at) => Math.min(at % SIDE, SIDE - 1 - at % SIDE, at >> 6, SIDE - 1 - (at >> 6));

/** The mean step between each column and the next, or each row and the next, across the middle of an atlas of four. */
function stepsAcross(atlas, axis) {
  const lineOf = (at) => axis === "x" ? at % atlas.width : Math.floor(at / atlas.width);
  const stepAt = (line) => meanStep(atlas, (at, next) => lineOf(at) === line && lineOf(next) === line + 1);
  return [-3, -2, -1, 0, 1].map((offset) => stepAt(SIDE + offset));
}

for (const [name, pipeline] of Object.entries({ statistics: QUICK.pipeline, photo: "photo" })) {
  Deno.test(`any tile joins any other with no line, and they differ but for their rims (${name})`, async () => {
    const maps = [{ image: { ...pebbles, planes: [pebbles.planes[1].map((value) => value ** 2)] } }];
    const results = await tilesOf(pebbles, { ...QUICK, pipeline, maps, tileSet: 3 });
    assert.deepEqual(results.map(({ seed }) => seed), [1, 2, 3]);
    for (const [a, b, c] of [results.map(({ image }) => image), results.map(({ maps }) => maps[0])]) {
      const atlas = atlasOf([b, c, a, b]);
      for (const axis of ["x", "y"]) {
        const line = Math.max(...stepsAcross(atlas, axis)) / mean(stepsAcross(atlasOf([a, a, a, a]), axis));
        assert.ok(line < 1.3, `a step near the join is ${line} times what the first tile has with itself`);
      }
      for (const [one, other] of [[a, b], [b, c]]) {
        const within = (from, to) =>
          [one, other].map(({ planes }) => planes[0].filter((_, at) => depthOf(at) >= from && depthOf(at) < to));
        assert.deepEqual(...within(0, 1));
        assert.ok(correlation(...within(10, SIDE)) < 0.5, `tiles correlate by ${correlation(...within(10, SIDE))}`);
      }
    }
  });
}

Deno.test("a set comes from a model, follows a guide, and resumes to the same tiles", async () => {
  const reference = drawn((x, y) => (x < SIDE / 2 ? 0.1 : 0.6) + 0.3 * pebbles.planes[0][y * SIDE + x]);
  const model = await analyze(reference, { ...QUICK, referenceGuide: drawn((x) => x >= SIDE / 2) });
  const options = { seed: 5, threads: 1, tileSet: 3, guide: drawn((_, y) => Math.abs(y - 32) < 16) };
  const saved = [];
  const onProgress = ({ iteration, checkpoint }) => void (iteration === 12 && saved.push(checkpoint()));
  const whole = await tilesOf(model, { ...options, onProgress });
  for (const { image: { planes: [plane] } } of whole) {
    assert.ok(mean(plane.subarray(24 * SIDE, 40 * SIDE)) - mean(plane.subarray(0, 8 * SIDE)) > 0.4);
  }
  const resumed = await tilesOf(model, { ...options, seed: undefined, resume: saved[2] });
  assert.deepEqual(Object.keys(resumed), ["2"]);
  assert.deepEqual(resumed[2].image, whole[2].image);
});

Deno.test("an atlas has its tiles row by row, and the first ones again where a row is not full", () => {
  const tiles = (count) => Array.from({ length: count }, (_, i) => drawn(() => i / 8, { width: 2, height: 1 }));
  const cellsOf = (
    { width, planes: [plane] },
  ) => [width / 2, [...plane.filter((_, at) => at % 2)].map((v) => 8 * v).join("")];
  assert.deepEqual([2, 3, 5, 8].map((count) => cellsOf(atlasOf(tiles(count)))), [
    [2, "01"],
    [2, "0120"],
    [3, "012340"],
    [4, "01234567"],
  ]);
  assert.throws(() => atlasOf([...tiles(1), pebbles]), /Tile 2 differs/);
});

Deno.test("a set that cannot be made is refused", async () => {
  await assert.rejects(tilesOf(pebbles, { ...QUICK, tileSet: 1 }), /from 2 up/);
  await assert.rejects(tilesOf(pebbles, { ...QUICK, tileSet: 2, mean: 0.5 }), /mean/);
  await assert.rejects(tilesOf(pebbles, { ...QUICK, tileSet: 2, tile: true }), /for a new texture/);
  const notices = [];
  await synthesize(pebbles, { ...QUICK, iterations: 1, tileSet: 2, onNotice: (text) => notices.push(text) });
  assert.match(notices.join(), /tileSet.* is ignored here/);
});
