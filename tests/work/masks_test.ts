import assert from "node:assert/strict";
import { grow } from "../../image/masks.ts";
import { seededRandom } from "../../image/random.ts";
import { resize } from "../../image/resize.ts";
import { applyMasks } from "../../library/mask.ts";
import { synthesize } from "../../mod.ts";
import { refusal } from "../cli/support.ts";
import { assertClose } from "../helpers.ts";
import { correlation, deviation, drawn, QUICK, sample, SIZE } from "./support.ts";

const cells = await sample("cells"), [grey] = cells.planes;
const [stroke] = drawn((x, y) => Math.hypot(x - 30, y - 25) < 9).planes;
const painted = (inside, outside) => ({
  ...SIZE,
  planes: inside.map((value, c) => stroke.map((marked) => marked ? value : outside[c])),
});

Deno.test("the stroke is the hole, whatever its colour and whatever hides under a clear layer", () => {
  const masks = {
    "red on black": painted([1, 0, 0], [0, 0, 0]),
    "navy on black": painted([0, 0, 0.3], [0, 0, 0]),
    "one on zero": painted([1 / 255], [0]),
    "red on clear white": painted([1, 0, 0, 1], [1, 1, 1, 0]),
    "black on clear red": painted([0, 0, 0, 1], [1, 0, 0, 0]),
    "faint on clear": painted([0, 1, 0, 0.3], [0, 0, 0, 0]),
    "white on red": painted([1, 1, 1], [1, 0, 0]),
    "white on opaque black": painted([1, 1], [0, 1]),
  };
  for (const [name, mask] of Object.entries(masks)) {
    assert.deepEqual(applyMasks(cells, { mask }, { image: "a" }).hole, stroke, name);
  }
});

Deno.test("a mask grows by a circle, and not across the borders", () => {
  const random = seededRandom(1), size = { width: 23, height: 17 };
  const [marks] = drawn(() => random() < 0.02, size).planes;
  for (const radius of [1, 4, 30]) {
    const near = (x, y) => marks.some((marked, at) => marked && Math.hypot(at % 23 - x, (at / 23 | 0) - y) <= radius);
    assert.deepEqual(grow(marks, size, radius), drawn(near, size).planes[0]);
  }
});

Deno.test("growing a mask covers a halo, and the record remembers it", async () => {
  const halo = grow(stroke, SIZE, 3), mask = { ...SIZE, planes: [stroke] };
  const withHalo = { ...SIZE, planes: [grey.map((value, at) => halo[at] ? 1 : value)] };
  const { image, text } = await synthesize(withHalo, { ...QUICK, mask, growMask: 3 });
  assert.deepEqual(
    image.planes,
    (await synthesize(cells, { ...QUICK, mask: { ...SIZE, planes: [halo] } })).image.planes,
  );
  assert.equal(JSON.parse(text.weft).growMask, 3);
  assert.match(await refusal(synthesize(cells, { ...QUICK, growMask: 3 })), /no mask to grow/);
});

for (const pipeline of [QUICK.pipeline, "photo", "hybrid"]) {
  Deno.test(`a sample mask keeps the rest out, under ${typeof pipeline === "string" ? pipeline : "statistics"}`, async () => {
    const halves = drawn((x, y) => (x < 36 ? 0 : 0.6) + 0.4 * grey[64 * y + x]), sampleMask = drawn((x) => x < 34);
    const options = { ...QUICK, pipeline, sampleMask, iterations: 12 };
    const [made] = (await synthesize(halves, options)).image.planes;
    assert.ok(Math.max(...made) < 0.45 && deviation(made) > 0.2 * deviation(grey));
    assert.match(
      await refusal(synthesize(halves, { ...options, sampleMask: drawn((x) => x < 2) })),
      /leaves 128 pixels/,
    );
  });
}

Deno.test("no visible pixel takes the colours that a cut-out hides", async () => {
  const random = seededRandom(2), alpha = grey.map((value) => Number(value > 0.5));
  const over = async (hidden) => {
    const colour = (level) => alpha.map((opaque, at) => opaque ? level + 0.1 * grey[at] : hidden());
    return (await synthesize({ ...SIZE, planes: [colour(0.1), colour(0.7), colour(0.2), alpha] }, QUICK)).image.planes;
  };
  const planes = await over(random);
  assert.deepEqual(planes, await over(() => 0));
  assert.ok(planes[3].some((opacity) => opacity > 0.5) && planes[1].every((green, at) => green > 2 * planes[0][at]));
});

Deno.test("normals with an empty blue keep the spread of X and Y, and their blue", async () => {
  const planes = [grey, grey.toReversed(), new Float32Array(grey.length)], notices = [];
  const options = {
    ...QUICK,
    maps: [{ image: { ...SIZE, planes }, normal: true }],
    onNotice: (text) => notices.push(text),
  };
  const [made] = (await synthesize(cells, options)).maps;
  assertClose(made.planes.slice(0, 2).map(deviation), [deviation(grey), deviation(grey)], 0.05);
  assert.deepEqual(made.planes[2], planes[2]);
  assert.match(notices.join(), /empty blue/);
});

Deno.test("a map of the same shape is rescaled with a notice, and one of another is refused", async () => {
  const notices = [], mapOf = (width, height) => [{ image: resize(cells, { width, height }) }];
  const { image, maps } = await synthesize(cells, {
    ...QUICK,
    maps: mapOf(32, 32),
    onNotice: (text) => notices.push(text),
  });
  assert.ok(correlation(image.planes[0], maps[0].planes[0]) > 0.8);
  assert.match(notices.join(), /rescaled from 32×32 to 64×64/);
  assert.match(await refusal(synthesize(cells, { ...QUICK, maps: mapOf(32, 33) })), /32×33.*64×64.*shape/);
});
