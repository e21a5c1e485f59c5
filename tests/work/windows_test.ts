import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as fc from "npm:fast-check@5.0.1";
import { grainOf } from "../../image/grain.ts";
import { boxBlur } from "../../image/masks.ts";
import { gaussian, seededRandom } from "../../image/random.ts";
import { shadingOf } from "../../image/shading.ts";
import { scatter, sizeOf } from "../../image/view.ts";
import { cut } from "../../image/window.ts";
import { Light } from "../../library/fill/light.ts";
import { planFill } from "../../library/fill/windows.ts";
import { makePipeline } from "../../library/pipeline.ts";
import { prepareReferences } from "../../library/references.ts";
import { readImage, synthesize, writeImage } from "../../mod.ts";
import { refusal, succeeded, testInFolder, weft } from "../cli/support.ts";
import { deviation, drawn, mean, meanStep, QUICK, sample, SIZE } from "./support.ts";

const cells = await sample("cells");
const noisy = (value, size, spread = 0.01, random = seededRandom(1)) =>
  drawn((x, y) => value(x, y) + spread * gaussian(random), size);
const spots = (size, ...centres) =>
  drawn((x, y) => centres.some(([a, b, r = 6]) => Math.hypot(x - a, y - b) < r), size);
const inHole = (plane, mask) => plane.filter((_, at) => mask.planes[0][at]);
const pixels = (view) => view.columns.length * view.rows.length;
const METHODS = { statistics: QUICK.pipeline, photo: "photo", hybrid: "hybrid" };

function layOut(image, options, pipeline = "two-layer") {
  const prepared = prepareReferences([image], { ...options, referenceSize: "full" });
  return planFill(prepared, makePipeline(pipeline, {}).plan, options);
}

Deno.test("two far spots and four borders cost a small share of a large picture", () => {
  const size = { width: 3000, height: 2000 }, image = { ...size, planes: [new Float32Array(6e6)] };
  const mask = { ...size, planes: [new Float32Array(6e6)] };
  for (const at of [40 * 3000 + 50, 1900 * 3000 + 2900, 1903 * 3000 + 2920]) mask.planes[0][at] = 1;
  const { windows } = layOut(image, { mask });
  assert.equal(windows.length, 2);
  assert.ok(windows.every(({ canvas, studied }) => pixels(canvas) <= 160 ** 2 && pixels(studied) <= 512 ** 2));
  const borders = layOut(image, { tile: true }).windows;
  assert.ok(borders.reduce((sum, { canvas }) => sum + pixels(canvas), 0) < 0.25 * 6e6);
});

Deno.test("the parts of any fill hold each pixel of its hole once, and each lies on its canvas", async () => {
  const side = fc.integer({ min: 64, max: 900 }), share = fc.double({ min: 0, max: 1, noNaN: true });
  const job = fc.record({
    width: side,
    height: side,
    holes: fc.array(fc.tuple(share, share, fc.integer({ min: 2, max: 12 })), { minLength: 1, maxLength: 4 }),
    wrap: fc.constantFrom(undefined, "x", "y", "xy"),
    more: fc.constantFrom(0, 0, 9, 60),
    pipeline: fc.constantFrom("two-layer", "photo", "hybrid"),
  });
  const property = fc.property(job, ({ width, height, holes, wrap, more, pipeline }) => {
    const picture = { width, height }, size = { width: width + more, height };
    const mask = spots(picture, ...holes.map(([x, y, radius]) => [x * width, y * height, radius]));
    const { frame, windows } = layOut(
      drawn(() => 0, picture),
      { mask, tile: !!wrap, wrap, size, extend: more > 0 },
      pipeline,
    );
    const counts = new Float32Array(frame.hole.length);
    for (const { part, canvas } of windows) {
      const covered = new Float32Array(counts.length), ones = new Float32Array(pixels(part)).fill(1);
      scatter(ones, ones, part, covered, size.width);
      covered.forEach((one, at) => counts[at] += one);
      for (const axis of ["columns", "rows"]) assert.ok(part[axis].every((place) => canvas[axis].includes(place)));
      assert.ok(sizeOf(canvas).width >= 16 && sizeOf(canvas).height >= 16);
    }
    assert.ok(frame.hole.every((marked, at) => !marked || counts[at] === 1));
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

Deno.test("shading follows a gradient through a hole and up to the borders", () => {
  const size = { width: 120, height: 90 }, ramp = (x, y) => 0.1 + x / 400 + y / 200;
  const [hole] = spots(size, [60, 45, 30]).planes, [plane] = drawn(ramp, size).planes;
  const shading = shadingOf(plane.map((value, at) => hole[at] ? NaN : value), hole, size, 8);
  assert.ok(drawn((x, y) => Math.abs(shading(x, y) - ramp(x, y)), size).planes[0].every((error) => error < 1e-3));
});

Deno.test("light counts as shading, and two materials or a few colours do not", () => {
  const size = { width: 128, height: 128 }, mask = spots(size, [60, 60]), options = { mask, referenceSize: "full" };
  const isShaded = (image) => {
    const { frame, windows } = layOut(image, options);
    return new Light(prepareReferences([image], options), frame).shadesIn(windows[0].studied).some(Boolean);
  };
  const isPaint = (x, y) => Math.sin(x / 5) + Math.sin(y / 6) > (x - 64) / 40;
  assert.ok(isShaded(noisy((x, y) => 0.3 + x / 500 + 0.05 * isPaint(64 + x % 9, y), size)));
  assert.ok(!isShaded(noisy((x, y) => isPaint(x, y) ? 0.8 : 0.2, size)));
  assert.ok(!isShaded(drawn(isPaint, size)) && !isShaded(noisy(() => 0.5, size)));
});

Deno.test("the grain of blurred noise is about the blur's width", () => {
  const size = { width: 256, height: 256 }, [noise] = noisy(() => 0.5, size).planes;
  // The mean squared difference of a box blur rises in a straight line, to its most at the box's side.
  for (const radius of [2, 6]) {
    const grain = grainOf({ ...size, planes: [boxBlur(noise, size, radius)] }, 40);
    assert.ok(Math.abs(grain / (2 * radius + 1) - 0.9) < 0.2, `${grain} for a radius of ${radius}`);
  }
});

for (const [method, pipeline] of Object.entries(METHODS)) {
  const options = { ...QUICK, pipeline, iterations: 18 };

  Deno.test(`a fill by ${method} follows the light with no flag, and keeps the resolution`, async () => {
    const ramps = [(_, y) => 0.2 + y / 100, (x, y) => 0.9 - x / 150 - y / 400], resolution = { x: 600, y: 600 };
    const [sky, height] = ramps.map((ramp) => noisy(ramp, SIZE)), mask = spots(SIZE, [30, 34, 14]);
    const { image, maps } = await synthesize({ ...sky, resolution }, { ...options, mask, maps: [{ image: height }] });
    [image, ...maps].forEach(({ planes: [plane] }, i) => {
      const [clean] = drawn(ramps[i]).planes, errors = inHole(plane.map((value, at) => value - clean[at]), mask);
      assert.ok(Math.abs(mean(errors)) < 0.005 && deviation(errors) < 0.015, `${mean(errors)} ± ${deviation(errors)}`);
    });
    assert.deepEqual(image.resolution, resolution);
  });

  Deno.test(`a fill by ${method} from a sample of plain sky has no star`, async () => {
    const isStar = (x, y) => x % 16 < 3 && y % 16 < 3;
    const night = noisy((x, y) => isStar(x, y) ? 0.9 : 0.1, SIZE), mask = spots(SIZE, [32, 32, 12]);
    const { image } = await synthesize(night, { ...options, mask, sampleMask: drawn((x, y) => !isStar(x, y)) });
    assert.ok(Math.max(...inHole(image.planes[0], mask)) < 0.2);
  });

  Deno.test(`under ${method}, a tile that wraps sideways keeps its top and bottom, and has no seam`, async () => {
    const { image } = await synthesize(cells, { ...options, tile: true, wrap: "x", tileWidth: 10 });
    const middle = { x: 10, y: 0, width: 44, height: 64 }, band = { ...middle, x: 9, width: 1 };
    assert.deepEqual(cut(image.planes[0], SIZE, middle), cut(cells.planes[0], SIZE, middle));
    assert.notDeepEqual(cut(image.planes[0], SIZE, band), cut(cells.planes[0], SIZE, band));
    assert.ok(meanStep(image, (at, next) => next === at - 63) < 1.5 * meanStep(cells));
  });

  Deno.test(`under ${method}, a new texture repeats only the ways that are asked`, async () => {
    const { image, text } = await synthesize(cells, { ...options, wrap: "y" });
    const usual = meanStep(image, (at, next) => next > at);
    assert.deepEqual([image.width, image.height, JSON.parse(text.weft).wrap], [64, 64, "y"]);
    assert.ok(meanStep(image, (at, next) => next === at - 63) > 1.5 * usual);
    assert.ok(meanStep(image, (at, next) => next === at - 63 * 64) < 1.5 * usual);
  });
}

Deno.test("patches put no sky among the stones of a horizon that is made to tile, and no stones in its sky", async () => {
  const random = seededRandom(3), isSky = (y) => y < 32;
  const horizon = drawn((x, y) => isSky(y) ? 0.6 + y / 200 + 0.004 * random() : 0.7 * cells.planes[0][64 * y + x]);
  const { image } = await synthesize(horizon, { ...QUICK, pipeline: "photo", tile: true, wrap: "x" });
  const stepIn = (picture, top) =>
    meanStep(picture, (at, next) => next === at + 64 && at % 64 < 8 && at >> 6 >= top && at >> 6 < top + 20);
  assert.ok(stepIn(image, 0) < 0.02 && stepIn(image, 42) > 0.5 * stepIn(horizon, 42));
});

for (const method of ["statistics", "photo"]) {
  Deno.test(`a fill of two windows by ${method} counts on, and resumes in the second to the same pixels`, async () => {
    const size = { width: 3600, height: method === "photo" ? 160 : 32 },
      image = noisy(() => 0.5, size, 0.1),
      mask = spots(size, [20, 16], [3580, 16]);
    const options = { ...QUICK, pipeline: METHODS[method], mask, iterations: 6 }, seen = [];
    let resume;
    const onProgress = ({ iteration, iterations, done, checkpoint }) => {
      seen.push([iteration, iterations, done]);
      if (iteration === 9) resume = checkpoint();
    };
    const whole = await synthesize(image, { ...options, onProgress });
    assert.deepEqual([seen.at(-1), whole.iterations], [[12, 12, 1], 12]);
    assert.ok(seen.every(([, , done], i) => i === 0 || done >= seen[i - 1][2]));
    assert.ok(inHole(whole.image.planes[0].map((value, at) => value - image.planes[0][at]), mask).every(Boolean));
    const resumed = await synthesize(image, { ...options, resume });
    assert.deepEqual([resumed.image, resumed.history], [whole.image, whole.history]);
    assert.match(
      await refusal(synthesize(image, { ...options, resume, mask: spots(size, [3580, 16]) })),
      /another job/,
    );
  });
}

Deno.test("a fill that release 0.1.0 saved goes on, in its one window", async () => {
  const size = { width: 48, height: 48 }, picture = drawn((x, y) => ((x * 7 + y * 13 + x * y) % 32 + y) / 128, size);
  const square = (side) => drawn((x, y) => x >= 20 && x < 20 + side && y >= 20 && y < 20 + side, size);
  const resume = readFileSync(new URL("./fixtures/fill-v1.safetensors", import.meta.url)), seen = [];
  const onProgress = ({ iteration }) => void seen.push(iteration);
  const { image } = await synthesize(picture, { ...QUICK, mask: square(8), resume, onProgress });
  assert.deepEqual([seen[0], seen.at(-1)], [3, 18]);
  assert.ok(Math.abs(mean(inHole(image.planes[0], square(8))) - mean(picture.planes[0])) < 0.1);
  assert.match(await refusal(synthesize(picture, { ...QUICK, mask: square(9), resume })), /another job/);
});

Deno.test("the size that is advised for a canvas with a gutter fits", async () => {
  const options = { ...QUICK, wrap: "none" };
  const advice = await refusal(synthesize(cells, { ...options, size: { width: 9000, height: 9000 } }));
  const [width, height] = /width: (\d+), height: (\d+)/.exec(advice).slice(1).map(Number);
  assert.match(advice, /canvas of 9000×9000/);
  const onPrepare = () => {
    throw new RangeError("The analysis has begun.");
  };
  await assert.rejects(synthesize(cells, { ...options, size: { width, height }, onPrepare }), /analysis has begun/);
});

Deno.test("border options that cannot be met are refused with their cure", async () => {
  const said = (options) => refusal(synthesize(cells, { ...QUICK, ...options }));
  assert.match(await said({ wrap: "z" }), /"xy", "x", "y" or "none"/);
  assert.match(await said({ tileWidth: 4 }), /`tile`/);
  assert.match(await said({ tile: true, wrap: "none" }), /no border/);
  assert.match(await said({ tile: true, tileWidth: 40 }), /tileWidth: 31/);
  assert.match(await said({ mask: spots(SIZE, [9, 9]), wrap: "x" }), /only with `tile`/);
  await synthesize(cells, { ...QUICK, tile: true, tileWidth: 31, iterations: 2 });
});

testInFolder("a PNG repeats its borders", async (at) => {
  await writeImage(at("cells.png"), cells);
  const flags = ["--tile", "--wrap", "x", "--tile-width", "5", "-p", at("tiny.json"), "--threads", "1"];
  succeeded(await weft(at("cells.png"), ...flags, "-o", at("a.png")));
  succeeded(await weft(at("cells.png"), "-p", at("a.png"), "--threads", "1", "-o", at("b.png")));
  assert.deepEqual(await readImage(at("b.png")), await readImage(at("a.png")));
});
