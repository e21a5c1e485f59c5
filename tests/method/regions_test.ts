import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { guideShapes } from "../../engine/run/guide_regions.ts";
import { windowsOf } from "../../engine/run/windows.ts";
import { analyze, decodeModel, defineStage, encodeModel, loadPipeline, measure, synthesize } from "../../mod.ts";
import { assertClose, noise } from "../helpers.ts";
import { correlation, deviation, drawn, mean, QUICK, sample, SIDE } from "../work/support.ts";

const windowsFor = async (pooling) => (await loadPipeline({ stages: ["marginal-match"], pooling })).resolved.pooling;
const sumOf = (shapes) => shapes.map((shape) => shape.shares()).reduce((a, b) => a.map((share, at) => share + b[at]));
const grain = noise(SIDE * SIDE);

/** Dark and smooth at the top left, light at the right, and rough at the bottom. */
const scene = drawn((x, y) => 0.3 + 0.4 * x / SIDE + (y < SIDE / 2 ? 0.01 : 0.08) * grain[y * SIDE + x]);

function quarter({ width, height, planes: [plane] }, right, down) {
  const isInside = (at, side, half) => Math.abs(at / side - (half ? 0.75 : 0.25)) < 0.12;
  return plane.filter((_, at) => isInside(at % width, width, right) && isInside(at / width, height, down));
}

Deno.test("windows, and the cores and rims of a guide, sum to one", async () => {
  const side = fc.integer({ min: 16, max: 60 });
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const overlap = between(0.05, 1);
  const count = fc.integer({ min: 1, max: 5 });
  const pooling = fc.oneof(
    fc.record({ windows: fc.constant("grid"), columns: count, rows: count, overlap }),
    fc.record({
      windows: fc.constant("log-polar"),
      fixation: fc.tuple(between(0, 1), between(0, 1)),
      scaling: between(0.4, 2),
      aspect: between(0.5, 2),
      overlap,
    }),
  );
  const sumsToOne = async (width, height, given) => {
    const size = { width, height };
    const { regions, fovea } = windowsOf(await windowsFor({ ...given }), size);
    const ones = new Float32Array(width * height).fill(1);
    assertClose(sumOf(fovea ? [...regions, fovea] : regions), ones);
    const labels = [0, 1, 2].map((label) => ones.map((_, at) => Number(Math.floor(at / 7) % 3 === label)));
    for (const on of ["reference", "canvas"]) assertClose(sumOf(guideShapes(labels, size, 2, on)), ones);
  };
  await fc.assert(fc.asyncProperty(side, side, pooling, sumsToOne), { seed: 1, numRuns: 20 });
});

Deno.test("a log-polar window is as deep as its scaling says, and half as wide", async () => {
  const size = { width: 400, height: 400 };
  const { regions } = windowsOf(await windowsFor({ windows: "log-polar", scaling: 0.5, fovea: 0.1 }), size);
  const shares = regions.find(({ name }) => name === "ring 3 sector 1").shares();
  const radii = [...Array(200).keys()].filter((x) => shares[200 * 400 + 200 + x] >= 0.5);
  const centre = Math.sqrt(radii[0] * (radii.at(-1) + 1));
  const across = [...Array(400).keys()].filter((y) => shares[y * 400 + 200 + Math.round(centre)] >= 0.5);
  assertClose([radii.length / centre, radii.length / across.length], [0.5, 2], 0.06);
});

Deno.test("a window's statistics are the means of the whole picture's bands, under its weights", async () => {
  const pooling = await windowsFor({ windows: "grid", columns: 3, rows: 4 });
  const seen = {};
  const energy = defineStage({
    name: "energy",
    description: "The variance of the finest band.",
    reads: ["bands"],
    writes: ["bands"],
    measure(state) {
      const [band] = state.get("bands").bands;
      seen.values ??= band.read();
      seen.samples = Math.min(seen.samples ?? Infinity, band.width * band.height);
      return { power: { kind: "mean", values: Float64Array.of(state.moments(band, 2)[2]) } };
    },
  });
  const pipeline = {
    reference: { periodic: false },
    filters: { scales: 2 },
    stages: ["wavelet-transform", "energy", "frame-inverse"],
  };
  await analyze(scene, { pipeline, plugins: [energy], threads: 1 });
  const { targets } = await analyze(scene, { pipeline: { ...pipeline, pooling }, plugins: [energy], threads: 1 });
  for (const { name, shares } of windowsOf(pooling, scene).regions) {
    const weights = shares();
    const expected = mean(weights.map((weight, at) => weight * seen.values[at] ** 2)) / mean(weights);
    assertClose(targets[0].energy[`power in ${name}`].values, [expected], 2e-3, name);
  }
  assert.ok(seen.samples < SIDE * SIDE / 4, `a window of a twelfth of the picture has ${seen.samples} samples`);
});

Deno.test("a user's stage that knows nothing of regions moves each by its shares", async () => {
  const level = defineStage({
    name: "level",
    description: "Sets every pixel to the mean.",
    reads: ["pixels"],
    writes: ["pixels"],
    measure({ pixels: [map] }) {
      const weights = map.weights();
      return { mean: { kind: "mean", values: Float64Array.of(mean(map.read().map((v, at) => v * weights[at]))) } };
    },
    project: ({ pixels: [map] }, target) => map.write(map.read().fill(target.mean.values[0])),
  });
  const pooling = await windowsFor({ windows: "grid", columns: 4, rows: 2 });
  const pipeline = { stages: ["level"], reference: { periodic: false }, pooling, schedule: [{ iterations: 1 }] };
  const { image } = await synthesize(scene, { ...QUICK, pipeline, plugins: [level] });
  const levelled = windowsOf(pooling, scene).regions.map(({ shares }) => {
    const own = mean(shares().map((share, at) => share * scene.planes[0][at])) / mean(shares());
    return { shares: () => shares().map((share) => share * own) };
  });
  assertClose(image.planes[0], sumOf(levelled), 5e-3);
});

const GRID = { windows: "grid", columns: 2, rows: 2 };
const withStages = (...middle) => ["histogram-match", "wavelet-transform", "highpass", ...middle, "frame-inverse"];

for (
  const [what, stages, reference] of [
    ["two layers", withStages("layer1-gram", { use: "layer2-gram", halvings: 1 }), scene],
    ["the paper's ways back", withStages({ use: "layer1-gram", back: "difference" }), scene],
    ["Theorem 2", withStages("layer1-gram", { use: "layer2-gram", back: "theorem2", weight: 0.3 }), scene],
    ["a spectrum", ["histogram-match", "spectrum-match"], scene],
    [
      "a padded size",
      withStages("layer1-gram"),
      drawn((x, y) => scene.planes[0][y * SIDE + x], { width: 61, height: 59 }),
    ],
  ]
) {
  Deno.test(`pooled statistics keep a scene's tones and grain in their places, with ${what}`, async () => {
    const pipeline = { ...QUICK.pipeline, stages, pooling: GRID, schedule: [{ iterations: 8 }] };
    const { image } = await synthesize(reference, { ...QUICK, pipeline });
    assert.ok(mean(quarter(image, 1, 0)) - mean(quarter(image, 0, 0)) > 0.12, "the right is lighter");
    const roughness = (values) => deviation(values.subarray(1).map((value, at) => value - values[at]));
    assert.ok(roughness(quarter(image, 0, 1)) > 2 * roughness(quarter(image, 0, 0)), "the bottom is rougher");
  });
}

Deno.test("regions give the same bytes on two threads, and about the same picture on the plain kernels", async () => {
  const pipeline = { ...QUICK.pipeline, pooling: { ...GRID, columns: 3 }, schedule: [{ iterations: 2 }] };
  const planeWith = async (options) => (await synthesize(scene, { ...QUICK, pipeline, ...options })).image.planes[0];
  const expected = await planeWith({});
  assert.deepEqual(await planeWith({ threads: 2 }), expected);
  assertClose(await planeWith({ backend: "js" }), expected, 1e-2);
});

Deno.test("foveated keeps the pixels at the fixation point, and only the statistics far from it", async () => {
  const whole = await sample("pebbles");
  const reference = { ...whole, planes: [whole.planes[0]] };
  const set = { "pooling.fixation": [0.25, 0.25], "pooling.scaling": 1.5, "pooling.fovea": 0.2 };
  const model = await analyze(reference, { pipeline: "foveated", set, iterations: 4, threads: 1 });
  const { image } = await synthesize(decodeModel(encodeModel(model)), { seed: 1, threads: 1, lossEvery: 0 });
  const centre = ({ planes: [plane] }) => plane.filter((_, at) => Math.hypot(at % SIDE - 16, at / SIDE - 16) < 7);
  assertClose(centre(image), centre(reference), 1e-4);
  assert.ok(correlation(quarter(image, 1, 1), quarter(reference, 1, 1)) < 0.8);
});

Deno.test("pooling.stages pools only those, measure gives each window, and null turns pooling off", async () => {
  const pipeline = { ...QUICK.pipeline, pooling: { ...GRID, stages: ["highpass"] } };
  const { labels } = await measure([scene], { pipeline, threads: 1 });
  assert.equal(labels.filter((label) => label.startsWith("highpass")).length, 4);
  assert.equal(labels.filter((label) => label.startsWith("lowpass")).length, 1);
  assert.equal((await loadPipeline("foveated", { set: { pooling: null } })).resolved.pooling, undefined);
});

Deno.test("windows refuse another size, a guide, a fill and an unknown stage", async () => {
  const options = { ...QUICK, pipeline: { ...QUICK.pipeline, pooling: GRID } };
  await assert.rejects(synthesize(scene, { ...options, size: { width: 96, height: 64 } }), /64×64, and not 96×64/);
  await assert.rejects(synthesize(scene, { ...options, guide: scene }), /takes no guide/);
  await assert.rejects(synthesize(scene, { ...options, tile: true }), /whole pictures only/);
  await assert.rejects(windowsFor({ ...GRID, stages: ["marginal"] }), /pooling.stages names "marginal"/);
});

Deno.test("a grid replaces the log-polar windows of a pipeline that it extends", async () => {
  const { resolved } = await loadPipeline({ extends: "foveated", pooling: { windows: "grid", rows: 2 } });
  assert.deepEqual([resolved.pooling.rows, resolved.pooling.fixation], [2, undefined]);
});
