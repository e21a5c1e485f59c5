import assert from "node:assert/strict";
import { defineStage, type FeatureMap, groupMaps, type Label, nameOf, type Stage, type State } from "weft";
import { type Statistics, synthesize, type Transform, z } from "weft";
import { assertNear, colour, grey, hole, meanOf } from "./support.ts";

const filters = { scales: 2, families: [{ use: "even", angles: 2 }, { use: "odd", angles: 2 }] };
const once = { reference: { periodic: false }, filters, momentum: 0, schedule: [{ iterations: 1 }] };

/** Declares a test, on each backend, of the state that a stage sees when the picture is the colour reference. */
function testState(name: string, inspect: (state: State) => void): void {
  for (const backend of ["wasm", "js"] as const) {
    Deno.test(`${name} (${backend})`, async () => {
      let calls = 0;
      const probe: Stage = {
        name: "probe",
        description: "Shows the state to a test.",
        reads: ["pixels"],
        writes: ["pixels"],
        measure: () => ({}),
        project(state): void {
          calls++;
          inspect(state);
        },
      };
      const pipeline = { ...once, stages: ["probe"] };
      await synthesize(colour, { pipeline, plugins: [probe], start: colour, backend, threads: 1 });
      assert.equal(calls, 1);
    });
  }
}

function rectified(map: FeatureMap): Float32Array {
  return map.read().map((value) => Math.max(0, value));
}

testState("maps are read, written, made, moved and mixed", (state) => {
  const [red, green] = state.pixels;
  const [reds, greens] = colour.planes;
  assert.deepEqual([state.scales, state.resolution, red.width, red.height, red.weights()], [2, 1, 32, 32, undefined]);
  for (const share of [state.progress, state.random()]) assert.ok(share >= 0 && share <= 1);
  red.read().fill(0);
  assertNear(red.read(), reds);

  const label: Label = { channel: 1, family: "f", scale: 2, angle: 3, direction: Math.PI, sign: -1, parent: "p" };
  const map: FeatureMap = state.createMap(label, red);
  assert.deepEqual([nameOf(map.label), nameOf(label, ["direction"])], ["(p) c1 f s2 a3 -", "d180"]);
  assert.ok(map.read().every((value) => value === 0));
  map.write([...reds]);
  state.shift(map, 1, 2);
  assert.equal(map.read()[2 * 32 + 1], reds[0]);

  const matrix = Float64Array.of(0, 1, 0.5, 0);
  state.recombine([red, green], matrix);
  assertNear(red.read(), greens);
  state.recombine([red, green], matrix, true);
  assertNear(red.read(), reds.map((value) => value / 4));
});

testState("maps are reduced, and changed point by point", (state) => {
  const [red, green] = state.pixels;
  const [reds] = colour.planes;
  assertNear(state.moments(red, 1), [1, meanOf(reds)]);
  assertNear([state.moments(red, 2, 0.5, 2)[2]], [meanOf(reds.map((value) => ((value - 0.5) / 2) ** 2))]);
  assertNear(state.extremes(red), [Math.min(...reds), Math.max(...reds)]);
  assertNear(state.quantiles([red], 1), [reds.toSorted()[512]], 0.01);
  const quantiles: Float64Array = state.quantiles([red], 64);
  state.matchQuantiles([green], quantiles, 0);
  assertNear(green.read(), colour.planes[1]);
  state.matchQuantiles([green], quantiles);
  assertNear(state.quantiles([green], 64), quantiles, 0.03);

  state.applyPolynomial(red, [1, -1]);
  state.applyPolynomial(red, [0, 0, 1], 0.2, 0.6);
  assertNear(red.read(), reds.map((value) => Math.min(0.6, Math.max(0.2, (1 - value) ** 2))));

  const re = Float32Array.of(1, 2, 3);
  const im = new Float32Array(3);
  state.fft(re, im, { width: 3, height: 1 });
  assertNear(re, [6, -1.5, -1.5]);
  state.fft(re, im, { width: 3, height: 1 }, true);
  assertNear(re, [3, 6, 9]);
});

testState("Gram matrices are measured and matched", (state) => {
  const groups = groupMaps(state.pixels, "all");
  const [reds, greens] = colour.planes;
  assertNear([state.gram(groups).all.values[1]], [meanOf(reds.map((value, at) => value * greens[at]))]);
  assert.equal(state.gram(groups, { rectified: true, means: "ignore" }).all.values.length, 36);
  assert.deepEqual(Object.keys(state.gram(groups, { means: "match" })).sort(), ["all", "all means"]);

  const values = state.gram(groups, { means: "keep" }).all.values.map((value) => 1.21 * value);
  const target: Statistics = { all: { kind: "gram", values } };
  state.matchGram(groups, target, { means: "keep", solver: "exact", weight: 1 });
  assertNear(state.gram(groups, { means: "keep" }).all.values, values);

  const batched: number[] = [];
  state.inBatches(groupMaps(state.pixels, "each", ["channel"]), 2, (maps) => {
    batched.push(...maps.map(({ label }) => label.channel));
  });
  assert.deepEqual(batched, [0, 1, 2]);
});

testState("a transform is changed and inverted", (state) => {
  const [red] = state.pixels;
  const transform: Transform = state.transform([red]);
  const { bands, lowpass, highpass, residual } = transform;
  assert.deepEqual([bands, lowpass, highpass, residual].map(({ length }) => length), [8, 1, 1, 0]);
  const first = bands[0].read();
  for (const map of [...bands, ...lowpass, ...highpass]) state.applyPolynomial(map, [0, 0.5]);
  assertNear(transform.original([bands[0]])[0].read(), first);
  assertNear(transform.change()[0].read(), colour.planes[0].map((value) => -value / 2));
  transform.invert();
  assertNear(red.read(), colour.planes[0].map((value) => value / 2));

  const some = state.transform(state.pixels, {
    principal: true,
    wavelets: (source, wavelet) => source.channel === 0 && wavelet.family === "odd",
  });
  assert.deepEqual([some.bands.length, some.residual.length], [4, 3]);
  assert.equal(state.transform([red], { passes: false }).lowpass.length, 0);
});

testState("bands are summed over scales, and changed through the sums", (state) => {
  const transform = state.transform([state.pixels[0]]);
  const { bands } = transform;
  const own = bands.filter(({ label }) => label.family === "even" && label.angle === 0);
  const plusOf = (sums: FeatureMap[]): FeatureMap => sums.find(({ label }) => nameOf(label) === "c0 even a0 +")!;
  const sums = state.sumScales(bands);
  const [fine, coarse] = own.map(rectified);
  assertNear(plusOf(sums).read(), fine.map((value, at) => value + coarse[at]));
  assert.equal(state.sumScales(bands, 1).length, sums.length);

  const before = own[0].read();
  for (const sum of sums) state.applyPolynomial(sum, [0, 2]);
  for (const pass of [...transform.lowpass, ...transform.highpass]) state.applyPolynomial(pass, [0, 2]);
  transform.invertSums(sums);
  assertNear(own[0].read(), before.map((value) => 2 * value), 1e-3);

  const gates = transform.original(bands);
  for (const sum of sums) state.applyPolynomial(sum, [sum === plusOf(sums) ? 1 : 0]);
  state.spreadScales(sums, bands, 0.5, gates);
  state.spreadScales(sums, bands, 0.25);
  assertNear([Math.max(...own[0].read())], [2 * Math.max(...before) + 0.75], 1e-3);
});

testState("a Gram step keeps its rectified maps for the sums", (state) => {
  const sumAfter = (keep: boolean): Float32Array => {
    const { bands } = state.transform([state.pixels[0]]);
    const groups = groupMaps(bands, "gram");
    const target = state.gram(groupMaps(state.transform([state.pixels[2]]).bands, "gram"), { rectified: true });
    state.matchGram(groups, target, { rectified: true, back: "difference", solver: "first-order", keep });
    return state.sumScales(bands)[0].read();
  };
  // The moved V₊ can be negative, which a sum of freshly rectified bands never is.
  assert.ok(Math.min(...sumAfter(true)) < 0 && Math.min(...sumAfter(false)) >= 0);
});

Deno.test("stages hand parts on, see a mask's weights, and give every kind of statistic", async () => {
  const weights: (Float32Array | undefined)[] = [];
  const maker = defineStage({
    name: "maker",
    description: "Makes a part.",
    options: { part: z.string().default("note").describe("Its name.") },
    reads: () => ["pixels"],
    writes: ({ part }) => [part],
    apply: (state, { part }) => state.set(part, { answer: 42 }),
  });
  const user = defineStage({
    name: "user",
    description: "Uses it up.",
    reads: ["pixels", "note", "bands"],
    writes: ["pixels"],
    ends: ["note"],
    masks: true,
    measure(state): Statistics {
      weights.push(state.pixels[0].weights()?.slice());
      const values = Float64Array.of(state.get<{ answer: number }>("note").answer, state.get("bands").bands.length);
      return {
        mean: { kind: "mean", values, labels: ["answer", "bands"] },
        gram: { kind: "gram", values: Float64Array.of(1) },
        range: { kind: "extreme", values: Float64Array.of(0, 1) },
        quantiles: { kind: "quantiles", values: Float64Array.of(0, 1), shape: [1, 2] },
      };
    },
    project: (_state, target) => assert.deepEqual([...target.mean.values], [42, 8]),
  });
  const pipeline = { ...once, stages: ["maker", "wavelet-transform", "user"] };
  const options = { pipeline, mask: hole, threads: 1 };
  assert.equal((await synthesize(grey, { ...options, plugins: [maker, user] })).counts.user, 7);
  assertNear([meanOf(weights[0]!), weights[0]![16 * 32 + 16]], [1, 0]);
  await assert.rejects(synthesize(grey, { ...options, plugins: [maker, { ...user, masks: false }] }), /mask/);
});
