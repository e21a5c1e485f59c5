import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { fromUnits, intoUnits, unitsFor } from "../../image/units.ts";
import { analyze, readImage, readModel, synthesize, writeImage, writeModel } from "../../mod.ts";
import { refusal, succeeded, testInFolder, weft } from "../cli/support.ts";
import { assertClose } from "../helpers.ts";
import { deviation, drawn, mean, QUICK, sample, SIZE } from "./support.ts";

const cells = await sample("cells"), [grey] = cells.planes;
const field = (offset, scale, more = {}) => ({ ...SIZE, planes: [grey.map((v) => offset + scale * v)], ...more });
const square = drawn((x, y) => x >= 20 && x < 36 && y >= 20 && y < 36), [hole] = square.planes;

Deno.test("a field of any range comes back in its own units, with all its levels", async () => {
  const [picture] = (await synthesize(cells, QUICK)).image.planes;
  for (const [offset, scale, more] of [[-3, 6], [120, 900], [0, 1e-20, { depth: 32 }], [-0.5, 1, { depth: 8 }]]) {
    const { image } = await synthesize(field(offset, scale, more), QUICK);
    const back = image.planes[0].map((value) => (value - offset) / scale);
    assertClose([mean(back), deviation(back)], [mean(picture), deviation(picture)], 1e-3);
    assert.equal(image.depth, 32);
    assert.ok(new Set(image.planes[0]).size > 3000);
  }
});

Deno.test("a Gaussian field is not clipped to its reference's range", async () => {
  const steps = { ...SIZE, depth: 32, planes: [grey.map((value) => Number(value > mean(grey)))] };
  const [plane] = (await synthesize(steps, { ...QUICK, pipeline: "random-phase" })).image.planes;
  assert.ok(Math.min(...plane) < -0.6 && Math.max(...plane) > 1.6);
  assert.equal(plane.filter((value) => value === Math.min(...plane)).length, 1);
});

Deno.test("the shadows of a picture with a sun in it keep every bit", () => {
  const light = grey.map((value, at) => at === 9 ? 6e4 : 0.02 * value), units = unitsFor([light]);
  const there = fromUnits(light, units);
  assert.ok(there.every((value) => value >= 0 && value < 1));
  intoUnits(there, units);
  assert.deepEqual(there, light);
});

Deno.test("NaN is left out of a new texture, is filled when asked, and otherwise stays", async () => {
  const [whole] = field(120, 900).planes, gappy = { ...SIZE, planes: [whole.map((v, at) => hole[at] ? NaN : v)] };
  const known = (plane) => plane.filter((_, at) => !hole[at]);
  const [made] = (await synthesize(gappy, QUICK)).image.planes;
  assertClose([mean(made), deviation(made)], [mean(known(whole)), deviation(known(whole))], 0.05);

  const [filled] = (await synthesize(gappy, { ...QUICK, mask: "nan" })).image.planes;
  assert.deepEqual(known(filled), known(whole));
  assert.ok(filled.every((value) => value > 0 && value < 1200));

  const mask = drawn((x, y) => x > 40 && x < 50 && y > 30 && y < 40);
  const [other] = (await synthesize(gappy, { ...QUICK, mask })).image.planes;
  assert.deepEqual(other.map(Number.isNaN), hole);
  assert.match(await refusal(synthesize({ ...SIZE, planes: [grey.map(() => NaN)] }, QUICK)), /only 0 of its pixels/);
});

Deno.test("a start in the field's units is the start in the picture's", async () => {
  const pipeline = { stages: [{ use: "histogram-match", weight: 0 }], finish: [], schedule: [{ iterations: 1 }] };
  const reference = field(-40, 50), { image } = await synthesize(reference, { ...QUICK, pipeline, start: reference });
  assertClose(image.planes[0], reference.planes[0], 1e-5);
});

testInFolder("a model keeps the units of a map and the colour space of a picture", async (at) => {
  const picture = { ...cells, colourChunks: { gAMA: [0, 1, 134, 160] } }, maps = [{ image: field(-40, 50) }];
  await writeModel(at("m.safetensors"), await analyze(picture, { ...QUICK, maps }));
  const made = await synthesize(await readModel(at("m.safetensors")), { seed: 1, threads: 1 });
  assert.deepEqual(made.maps, (await synthesize(picture, { ...QUICK, maps })).maps);
  assertClose([mean(made.maps[0].planes[0])], [-40 + 50 * mean(made.image.planes[0])], 1e-3);
  assert.deepEqual(made.image.colourChunks, picture.colourChunks);
});

testInFolder("the command keeps floats unasked, and says when the format that it is given cannot", async (at) => {
  await writeImage(at("ground.npy"), field(120, 900));
  const flags = ["-p", at("tiny.json"), "--threads", "1"];
  const { stderr } = succeeded(await weft(at("ground.npy"), ...flags, "-o", at("a.png"), "--report", at("a.html")));
  assert.match(stderr, /a\.png: PNG holds no floats.* black for \d+/);
  succeeded(await weft(at("colour.png"), "--map", at("ground.npy"), ...flags, "-o", at("b.png")));
  assert.ok(mean((await readImage(at("b-ground.npy"))).planes[0]) > 120 && !existsSync(at("b-ground.png")));
});

testInFolder("a fill that would keep NaN is refused a PNG before any work", async (at) => {
  await writeImage(at("gappy.tif"), { ...SIZE, planes: [grey.map((value, i) => hole[i] ? NaN : value)] });
  const run = (...flags) => weft(at("gappy.tif"), "-p", at("tiny.json"), "--threads", "1", "-o", at("a.png"), ...flags);
  const { code, stderr } = await run("--tile", "--snapshots", "0");
  assert.ok(code === 2 && /a\.png: PNG cannot hold .*NaN/.test(stderr) && !/at-0/.test(stderr), stderr);
  succeeded(await run("--mask", "nan"));
});

Deno.test("a result in place of its picture is refused", async () => {
  assert.match(await refusal(writeImage("unwritten.png", { image: cells })), /result, not a picture.*\.image/);
});
