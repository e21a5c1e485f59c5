import assert from "node:assert/strict";
import { decodeImage, encodeImage } from "../../image/codecs/mod.ts";
import { legendOf } from "../../image/legend.ts";
import { resize } from "../../image/resize.ts";
import { directionOf } from "../../library/guides.ts";
import { analyze, decodeModel, defineStage, encodeModel, synthesize } from "../../mod.ts";
import { assertClose, noise } from "../helpers.ts";
import { deviation, drawn, mean, QUICK, SIDE, SIZE } from "./support.ts";

const grain = noise(SIDE * SIDE);
const isLeft = (x) => x < SIDE / 2;
const inDisc = (x, y) => Math.hypot(x - SIDE / 2, y - SIDE / 2) < 20;

/** Dark and smooth on the left, light and rough on the right. */
const halves = drawn((x, y) => isLeft(x) ? 0.25 + 0.02 * grain[y * SIDE + x] : 0.65 + 0.08 * grain[y * SIDE + x]);
const halvesGuide = drawn((x) => !isLeft(x));
const disc = drawn(inDisc);

/** A picture in which `label` chooses among some colours. */
function painted(label, colours, size = SIZE) {
  return { ...size, planes: [0, 1, 2].map((c) => drawn((x, y) => colours[+label(x, y)][c], size).planes[0]) };
}

/** The pixels well inside the disc, and those well outside it. */
function inAndOut({ width, planes: [plane] }) {
  const radius = (at) => Math.hypot(at % width - width / 2, at / width - width / 2) * SIDE / width;
  return [plane.filter((_, at) => radius(at) < 14), plane.filter((_, at) => radius(at) > 26)];
}

function assertDisc(image) {
  const [inside, outside] = inAndOut(image);
  assertClose([mean(inside), mean(outside)], [0.65, 0.25], 0.08, "the means");
  assert.ok(
    deviation(inside) > 2 * deviation(outside),
    `the grains are ${deviation(inside)} and ${deviation(outside)}`,
  );
}

Deno.test("a guide puts each of the reference's regions where it says, with its maps", async () => {
  const maps = [{ image: drawn((x, y) => (isLeft(x) ? 0.8 : 0.2) + 0.01 * grain[x * SIDE + y]) }];
  const result = await synthesize(halves, { ...QUICK, guide: disc, referenceGuide: halvesGuide, maps });
  assertDisc(result.image);
  assertClose(inAndOut(result.maps[0]).map(mean), [0.2, 0.8], 0.08);
});

for (const pipeline of ["photo", "hybrid"]) {
  Deno.test(`${pipeline} follows a guide`, async () => {
    const options = { ...QUICK, pipeline, iterations: 40, guide: disc, referenceGuide: halvesGuide };
    assertDisc((await synthesize(halves, options)).image);
  });
}

Deno.test("a guide alone follows the reference's own tones", async () => {
  const guide = drawn((x, y) => inDisc(x, y) ? 0.6 : 0.4);
  assertDisc((await synthesize(halves, { ...QUICK, guide })).image);
});

Deno.test("two references, each with a guide of one colour, become the two regions", async () => {
  const references = [0.25, 0.65].map((level, i) => drawn((x, y) => level + (i ? 0.08 : 0.02) * grain[y * SIDE + x]));
  const referenceGuide = [0, 1].map((label) => drawn(() => label));
  assertDisc((await synthesize(references, { ...QUICK, guide: disc, referenceGuide })).image);
});

Deno.test("a spectrum is matched in regions whose windows differ from the reference's", async () => {
  const pipeline = { stages: ["spectrum-match"], filters: { scales: 2 }, momentum: 0, schedule: [{ iterations: 12 }] };
  const size = { width: 96, height: 96 };
  assertDisc((await synthesize(halves, { ...QUICK, pipeline, size, guide: disc, referenceGuide: halvesGuide })).image);
});

Deno.test("labels give the same regions when they are anti-aliased, saved as JPEG, or of another size", async () => {
  const label = (x, y) => inDisc(x, y) ? 2 : Number(y < 8);
  const sets = [[[0.9, 0.1, 0.1], [0.1, 0.7, 0.2], [0.1, 0.2, 0.9]], [[0, 0, 0], [0.5, 0.5, 0.5], [1, 1, 1]]];
  for (const colours of sets) {
    const clean = painted(label, colours);
    const large = painted((x, y) => label(x / 4 - 0.375, y / 4 - 0.375), colours, { width: 256, height: 256 });
    const jpeg = await decodeImage(await encodeImage(large, "jpeg"), "guide.jpg");
    const expected = directionOf(clean, legendOf([clean]), SIZE).regions;
    for (const guide of [resize(large, SIZE), jpeg]) {
      const legend = legendOf([guide]);
      assert.deepEqual([legend.colours.length, legend.isPainted], [3, true]);
      const { regions } = directionOf(guide, legendOf([clean]), SIZE);
      regions.forEach((region, i) =>
        assert.ok(mean(region.map((share, at) => Math.abs(share - expected[i][at]))) < 0.015)
      );
      const strip = expected.findIndex((region) => region[0] > 0.99);
      assert.ok(regions[strip].every((share, at) => at < 11 * SIDE || share < 0.2), "the third label lines a border");
    }
  }
});

Deno.test("strokes on a transparent layer lie on the other label, or on a label of their own", () => {
  const strokesOf = (colour) => ({ ...SIZE, planes: [...painted(() => 0, [colour]).planes, disc.planes[0]] });
  for (const [stroke, other] of [[[0, 0, 0], [1, 1, 1]], [[1, 1, 0], [0, 0, 1]]]) {
    for (const reference of [painted(isLeft, [stroke, other]), strokesOf(stroke)]) {
      const legend = legendOf([reference]);
      const label = legend.colours.findIndex((colour) => `${colour}` === `${[...stroke, 1]}`);
      assertClose(directionOf(strokesOf(stroke), legend, SIZE).regions[label], disc.planes[0]);
    }
  }
});

Deno.test("soft greys become steps that blend, in order", () => {
  const ramp = drawn((x) => x / (SIDE - 1));
  const legend = legendOf([ramp]);
  assert.equal(legend.isPainted, false);
  const { regions } = directionOf(ramp, legend, SIZE);
  for (let x = 12; x < SIDE - 12; x++) {
    const grey = regions.reduce((sum, region, i) => sum + region[x] * legend.colours[i][0], 0);
    assertClose([grey], [x / (SIDE - 1)], 0.03);
    assert.ok(regions.filter((region) => region[x] > 0).length <= 2);
  }
});

Deno.test("a sprite keeps its outline, however its alpha is given, and takes another's", async () => {
  const sprite = { ...SIZE, planes: [halves.planes[0], disc.planes[0]] };
  const ways = [{ guide: "alpha" }, { guide: disc }, { guide: sprite }, { guide: disc, referenceGuide: disc }];
  for (const way of ways) {
    const { image } = await synthesize(sprite, { ...QUICK, iterations: 2, ...way });
    assert.deepEqual(image.planes[1], disc.planes[0]);
    assert.notDeepEqual(inAndOut(image)[0], inAndOut(sprite)[0]);
  }
  const { image } = await synthesize(sprite, { ...QUICK, iterations: 2, guide: halvesGuide, referenceGuide: "alpha" });
  assert.deepEqual(image.planes[1], halvesGuide.planes[0]);
});

Deno.test("the canvas takes the guide's shape, and a stage with fullSize gets the regions once", async () => {
  const seen = [];
  const spy = defineStage({
    name: "spy",
    description: "Notes what it is given.",
    reads: ["pixels"],
    writes: ["pixels"],
    fullSize: true,
    measure: ({ pixels, size }) => ({
      samples: { kind: "samples", values: Float64Array.of(1), samples: [{ ...size, planes: [pixels[0].read()] }] },
    }),
    project: (state, { samples }) => void seen.push([samples.samples[0].regions, state.regions]),
  });
  const plugins = [spy];
  const pipeline = { stages: ["spy"], schedule: [{ iterations: 1 }] };
  const model = await analyze(halves, { pipeline, plugins, referenceGuide: halvesGuide, threads: 1 });
  const guide = drawn((_, y) => y < 50, { width: 300, height: 100 });
  const { image } = await synthesize(decodeModel(encodeModel(model), { plugins }), { guide, threads: 1 });
  assert.deepEqual([image.width, image.height, seen.length], [192, 64, 1]);
  const [[own, canvas]] = seen;
  assert.deepEqual(own[1], halvesGuide.planes[0]);
  assertClose(canvas[1], drawn((_, y) => y < 32, image).planes[0], 0.03);
});

Deno.test("a model and a checkpoint repeat a guided run, and a checkpoint knows its guide", async () => {
  const run = { seed: 1, threads: 1, guide: disc };
  const saved = [];
  const onProgress = ({ iteration, checkpoint }) => void (iteration === 13 && saved.push(checkpoint()));
  const options = { ...QUICK, ...run, referenceGuide: halvesGuide };
  const { image } = await synthesize(halves, { ...options, onProgress });
  const model = decodeModel(encodeModel(await analyze(halves, options)));
  assert.deepEqual((await synthesize(model, run)).image, image);
  assert.deepEqual((await synthesize(halves, { ...options, resume: saved[0] })).image, image);
  await assert.rejects(synthesize(halves, { ...options, guide: halvesGuide, resume: saved[0] }), /another job/);
  await assert.rejects(synthesize(model, { seed: 1 }), /needs a picture of where they go/);
});

Deno.test("a guide that cannot be followed is refused, with a cure", async () => {
  const refuses = (options, message) => assert.rejects(synthesize(halves, { ...QUICK, ...options }), message);
  const [red, green, blue] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const referenceGuide = painted(isLeft, [red, blue]);
  await refuses({ referenceGuide, guide: painted(inDisc, [red, green]) }, /#00ff00.*lacks.*#(0000ff|ff0000), #/);
  await refuses({ referenceGuide: drawn(() => 1), guide: disc }, /only one colour/);
  const twelve = Array.from({ length: 12 }, (_, i) => [i % 2, (i >> 1) % 2, (i >> 2) / 2]);
  await refuses({ referenceGuide: painted((x) => Math.floor(x * 12 / SIDE), twelve) }, /12 colours/);
  await refuses({ referenceGuide: [disc, disc] }, /one reference, and 2/);
  await refuses({ guide: "alpha" }, /no transparent pixel/);
  await refuses({ guide: "guide.png" }, /The guide is not a picture/);
  await assert.rejects(synthesize(await analyze(halves, QUICK), { guide: disc }), /no regions.*referenceGuide/);
});
