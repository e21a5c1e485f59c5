import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { lightingOf } from "../../image/lighting.ts";
import { dilate, fillHole, shrink } from "../../image/masks.ts";
import { cut } from "../../image/window.ts";
import { synthesize } from "../../mod.ts";
import { refusal } from "../cli/support.ts";
import { assertClose, ROOT } from "../helpers.ts";
import { correlation, deviation, drawn, mean, meanStep, QUICK, sample, seam, SIDE, SIZE } from "./support.ts";

const cells = await sample("cells"), [truth] = cells.planes;
const square = drawn((x, y) => x >= 20 && x < 44 && y >= 20 && y < 44);
const painted = ({ planes: [hole] }, paint) => ({ ...SIZE, planes: [truth.map((own, at) => hole[at] ? paint : own)] });
const where = (plane, { planes: [hole] }, marked) => plane.filter((_, at) => hole[at] === marked);

const HOLES = {
  "a square": square,
  "a hole in a corner": drawn((x, y) => x < 24 && y < 24),
  "scratches": drawn((x, y) => x % 13 === 5 || (x + y) % 29 === 0),
};

for (const [name, mask] of Object.entries(HOLES)) {
  Deno.test(`the fill of ${name} keeps the known pixels, ignores the paint and has no join`, async () => {
    const { image } = await synthesize(painted(mask, 1), { ...QUICK, mask }), [hole] = mask.planes;
    assert.deepEqual(where(image.planes[0], mask, 0), where(truth, mask, 0));
    assert.deepEqual((await synthesize(painted(mask, 0), { ...QUICK, mask })).image.planes, image.planes);
    const contrast = deviation(where(image.planes[0], mask, 1)) / deviation(truth);
    // A scratch one pixel wide is mostly interpolated, which softens it.
    assert.ok(contrast > (name === "scratches" ? 0.5 : 0.6) && contrast < 1.4, `contrast ${contrast}`);
    const step = meanStep(image, (at, next) => next > at && hole[at] !== hole[next]) / meanStep(cells);
    assert.ok(step < 1.3, `the step at the join is ${step} times the usual`);
  });
}

Deno.test("thin scratches are mended close to what they hid", async () => {
  const mask = HOLES.scratches, { image } = await synthesize(painted(mask, 1), { ...QUICK, mask });
  const agreement = correlation(where(image.planes[0], mask, 1), where(truth, mask, 1));
  assert.ok(agreement > 0.8, `correlation ${agreement}`);
});

Deno.test("a mask, its inverse, greys either side of half and transparency mark the same hole", async () => {
  const [hole] = square.planes, options = { ...QUICK, iterations: 2 };
  const fill = async (image, more) => (await synthesize(image, { ...options, ...more })).image.planes;
  const expected = await fill(cells, { mask: square }), opposite = hole.map((marked) => 1 - marked);
  assert.deepEqual(await fill(cells, { mask: { ...SIZE, planes: [opposite] }, invertMask: true }), expected);
  assert.deepEqual(await fill(cells, { mask: { ...SIZE, planes: [hole.map((m) => m ? 0.51 : 0.49)] } }), expected);
  assert.deepEqual(await fill({ ...SIZE, planes: [truth, opposite] }, { mask: "alpha" }), expected);
});

Deno.test("a mask that cannot be used is refused with the facts", async () => {
  const said = (mask) => refusal(synthesize(cells, { ...QUICK, mask }));
  assert.match(await said(drawn(() => 0)), /empty.* 0 of 4096/);
  assert.match(await said(drawn(() => 1)), /full.* 4096 of 4096/);
  assert.match(await said(drawn(() => 1, { width: 20, height: 30 })), /20×30.*64×64/);
  assert.match(await said("alpha"), /no transparent pixel/);
});

Deno.test("every shipped pipeline that can fills a hole", async () => {
  const small = { width: 32, height: 32 }, mask = drawn((x, y) => x >= 12 && x < 20 && y >= 12 && y < 20, small);
  const known = cut(truth, SIZE, { ...small, x: 0, y: 0 });
  const image = { ...small, planes: [known.map((value, at) => mask.planes[0][at] ? 1 : value)] };
  // One pools in windows, which a fill has no use for, and one needs a network.
  const canFill = (name) => /^[\w-]+\.json$/.test(name) && !/^(foveated|gatys)\b/.test(name);
  for (const pipeline of readdirSync(join(ROOT, "pipelines")).filter(canFill)) {
    const [plane] = (await synthesize(image, { ...QUICK, pipeline, mask, iterations: 4 })).image.planes;
    assert.deepEqual(where(plane, mask, 0), where(known, mask, 0), pipeline);
    const made = where(plane, mask, 1);
    assert.ok(Math.abs(mean(made) - mean(known)) < 2 * deviation(known) && deviation(made) > 0.01, pipeline);
  }
});

Deno.test("extending keeps the picture in the middle, and puts texture around it", async () => {
  const size = { width: 101, height: 70 }, { image } = await synthesize(cells, { ...QUICK, size, extend: true });
  assert.deepEqual(cut(image.planes[0], size, { ...SIZE, x: 18, y: 3 }), truth);
  const contrast = deviation(cut(image.planes[0], size, { x: 0, y: 0, width: 18, height: 70 })) / deviation(truth);
  assert.ok(contrast > 0.6 && contrast < 1.4, `contrast ${contrast}`);
});

Deno.test("tiling redoes only the borders, and removes the seam", async () => {
  const { image } = await synthesize(cells, { ...QUICK, tile: true }), middle = { x: 8, y: 8, width: 48, height: 48 };
  assert.deepEqual(cut(image.planes[0], SIZE, middle), cut(truth, SIZE, middle));
  assert.ok(seam(cells) > 1.5 && seam(image) < 1.3, `${seam(cells)} became ${seam(image)}`);
});

const light = drawn((x) => 0.5 + x / (SIDE - 1)).planes[0];
const lit = drawn((x, y) => light[x] * (0.4 + 0.1 * Math.sin(1.7 * x + Math.sin(y)) * Math.cos(1.3 * y)));
const tilt = ({ planes: [plane] }) =>
  mean(plane.filter((_, at) => at % SIDE >= SIDE / 2)) / mean(plane.filter((_, at) => at % SIDE < SIDE / 2));

Deno.test("the light that is found is the one that was put on", () => {
  assertClose(lightingOf(lit)[0], light, 0.02);
});

Deno.test("even lighting leaves a new texture and a tile even, and a filled picture lit as it was", async () => {
  const run = async (more) => (await synthesize(lit, { ...QUICK, evenLighting: true, ...more })).image;
  assert.ok(tilt(lit) > 1.6);
  assert.ok(deviation((await run({})).planes[0]) < 0.5 * deviation(lit.planes[0]));
  assert.ok(Math.abs(tilt(await run({ tile: true })) - 1) < 0.05);
  const mask = drawn((x, y) => x > 44 && y > 20 && y < 44), [filled] = (await run({ mask })).planes;
  assert.deepEqual(where(filled, mask, 0), where(lit.planes[0], mask, 0));
  assertClose([mean(where(filled, mask, 1))], [mean(where(lit.planes[0], mask, 1))], 0.05);
});

Deno.test("masks grow, shrink and fill as their definitions say", () => {
  const dot = drawn((x, y) => x === 1 && y === 30).planes[0];
  assert.deepEqual(dilate(dot, SIZE, 2), drawn((x, y) => (x <= 3 || x === 63) && Math.abs(y - 30) <= 2).planes[0]);
  assertClose([mean(shrink(square.planes[0], SIZE, { width: 16, height: 16 }))], [(24 / 64) ** 2]);
  const flat = square.planes[0].map((marked) => marked ? NaN : 0.3);
  assertClose(fillHole(flat, square.planes[0], SIZE), new Float32Array(SIDE ** 2).fill(0.3));
});
