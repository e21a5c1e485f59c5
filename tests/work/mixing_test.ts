import assert from "node:assert/strict";
import { mixTargets, resizeTargets } from "../../engine/run/mixing.ts";
import { analyze, synthesize, synthesizeSeries } from "../../mod.ts";
import { refusal } from "../cli/support.ts";
import { assertClose, withKernels } from "../helpers.ts";
import { correlation, deviation, drawn, mean, QUICK, sample, seam } from "./support.ts";

const cells = await sample("cells"), weave = await sample("weave");
const greyWeave = { ...weave, planes: [weave.planes[1]] };

const targetsOf = (kind, values, shape) => ({ stage: { it: { kind, values: Float64Array.from(values), shape } } });
const mixed = (how, kind, all, shares) =>
  withKernels(
    "js",
    (kernels) => mixTargets(kernels, all.map((values) => targetsOf(kind, values)), shares, how).stage.it.values,
  );

Deno.test("pooling averages Gram matrices and joins ranges", async () => {
  assertClose(await mixed("pool", "gram", [[4, 0, 0, 1], [8, 4, 4, 5]], [0.75, 0.25]), [5, 1, 1, 2]);
  assertClose(await mixed("pool", "extreme", [[0.1, 0.5], [0.3, 0.9]], [0.5, 0.5]), [0.1, 0.9]);
});

Deno.test("blending follows optimal transport: deviations along shared axes, and quantiles, are averaged", async () => {
  // Deviations of (3, 1) and (1, 5) along the diagonals become (2.5, 2).
  const turned = (a, b) => [a * a + b * b, a * a - b * b, a * a - b * b, a * a + b * b].map((value) => value / 2);
  assertClose(await mixed("blend", "gram", [turned(3, 1), turned(1, 5)], [0.75, 0.25]), turned(2.5, 2), 1e-4);
  assertClose(await mixed("blend", "gram", [[0, 0, 0, 0], turned(4, 2)], [0.5, 0.5]), turned(2, 1), 1e-4);
  assertClose(await mixed("blend", "quantiles", [[0, 1, 2], [4, 5, 10]], [0.5, 0.5]), [2, 3, 6]);
});

Deno.test("a spectrum keeps its power, and its peaks their frequency, at another size", () => {
  const from = { width: 8, height: 4 }, wave = drawn((x, y) => y === 0 && (x === 2 || x === 6), from).planes[0];
  const resized = (to) => resizeTargets(targetsOf("spectrum", wave, [1, 4, 8]), from, to).stage.it;
  const wide = { width: 24, height: 4 };
  assertClose(resized(wide).values, drawn((x, y) => y === 0 && Math.abs(Math.abs(x - 12) - 6) <= 1, wide).planes[0]);
  for (const to of [{ width: 5, height: 3 }, { width: 13, height: 10 }]) {
    assert.deepEqual(resized(to).shape, [1, to.height, to.width]);
    assertClose([mean(resized(to).values)], [mean(wave)]);
  }
});

Deno.test("weights of 1 and 0 give the first reference's texture, and pooling one with itself changes nothing", async () => {
  const { image } = await synthesize(cells, QUICK);
  assert.deepEqual((await synthesize([cells, greyWeave], { ...QUICK, weights: [1, 0] })).image.planes, image.planes);
  const [alone, twice] = [await analyze(cells, QUICK), await analyze([cells, cells], QUICK)];
  for (const [stage, name] of [["layer1-gram", "gram"], ["histogram-match", "quantiles"]]) {
    assertClose(twice.targets[1][stage][name].values, alone.targets[1][stage][name].values);
  }
});

Deno.test("a dark and a light texture mix into one tone between them, not into patches of each", async () => {
  const toned = (tone) => ({ ...cells, planes: [cells.planes[0].map((value) => tone + 0.2 * value)] });
  const references = [toned(0.1), toned(0.7)], [dark] = references[0].planes;
  for (const weights of [undefined, [1, 1]]) {
    const [plane] = (await synthesize(references, { ...QUICK, weights })).image.planes;
    assertClose([mean(plane)], [mean(dark) + 0.3], 0.02);
    assertClose([deviation(plane)], [deviation(dark)], 0.1);
  }
});

Deno.test("grey, colour and flat references of different sizes mix, to their weighted mean colour", async () => {
  const references = [cells, weave, drawn(() => 0.9, { width: 40, height: 50 })], weights = [1, 2, 1];
  const { image } = await synthesize(references, { ...QUICK, weights, iterations: 6 });
  const expected = weave.planes.map((plane) => (mean(cells.planes[0]) + 2 * mean(plane) + 0.9) / 4);
  assertClose(image.planes.map(mean), expected, 0.02);
});

async function morph(more) {
  const frames = [], onResult = ({ image }, i) => void (frames[i] = image.planes[0]);
  await synthesizeSeries([cells, greyWeave], { ...QUICK, morph: 5, onResult, ...more });
  return frames;
}

Deno.test("a morph's frames follow one another, and it resumes to the same frames", async () => {
  const checkpoints = [];
  const frames = await morph({ onProgress: (at) => void (at.iteration === 3 && checkpoints.push(at.checkpoint())) });
  for (let i = 1; i < 5; i++) assert.ok(correlation(frames[i - 1], frames[i]) > 0.6, `frame ${i}`);
  assertClose([mean(frames[0]), mean(frames[4])], [mean(cells.planes[0]), mean(greyWeave.planes[0])], 0.03);
  const resumed = await morph({ resume: checkpoints[2] });
  assert.deepEqual(Object.keys(resumed), ["2", "3", "4"]);
  assert.deepEqual(resumed.slice(2), frames.slice(2));
});

Deno.test("odd, prime and long canvases tile", async () => {
  for (const size of [{ width: 75, height: 57 }, { width: 67, height: 67 }, { width: 160, height: 40 }]) {
    const { image } = await synthesize(cells, { ...QUICK, size });
    assert.deepEqual([image.width, image.height], [size.width, size.height]);
    assert.ok(seam(image) < 1.3, `${size.width}×${size.height}: ${seam(image)}`);
  }
});

Deno.test("scales are lowered to what the reference holds, and a canvas too small for them is refused", async () => {
  const notices = [], options = { ...QUICK, set: { "filters.scales": 6 }, onNotice: (notice) => notices.push(notice) };
  await analyze(cells, options);
  assert.match(notices.join(), /about 32 pixels \(4 scales, not 6\)/);
  assert.match(await refusal(synthesize(cells, { ...options, size: { width: 64, height: 20 } })), /at least 32×32/);
});

Deno.test("headroom lowers the scales further, down to one", async () => {
  for (const [headroom, scales] of [[1, 3], [9, 1]]) {
    const notices = [], set = { "filters.scales": 6, "filters.headroom": headroom };
    await analyze(cells, { ...QUICK, set, onNotice: (notice) => notices.push(notice) });
    assert.match(notices.join(), new RegExp(`${scales} scales, not 6`));
  }
});
