import assert from "node:assert/strict";
import { checkPlugin, defineForwardStage, groupMaps, synthesize } from "../../mod.ts";
import { assertClose, noise, ROOT } from "../helpers.ts";
import { meanProduct, noiseImage, sample, withState } from "./support.ts";

const filters = { scales: 3, families: ["even", "odd"] };
const all = (maps) => groupMaps(maps, "all");
const stageOf = (forward) => defineForwardStage({ name: "mine", description: "A test.", forward });
const layer = { size: 3, weights: noise(2 * 9, 1), biases: Float32Array.of(-0.1, 0.2) };
const finest = (ops, maps, family) =>
  ops.filter(maps, { wavelets: (_, wavelet) => wavelet.family === family && wavelet.scale === 0 });

/** A forward pass for each operation, and for the ways in which they meet. */
const PASSES = {
  filter: (maps, ops) => ops.gram(groupMaps(ops.filter(maps), "scale", ["scale"])),
  rectify: (maps, ops) => ops.mean(all(ops.rectify(ops.filter(maps)))),
  modulus: (maps, ops) => ops.mean(all(ops.modulus(finest(ops, maps, "even"), finest(ops, maps, "odd")))),
  "absolute value": (maps, ops) => ops.mean(all(ops.modulus(ops.filter(maps)))),
  "product and shift": (maps, ops) => ops.mean(all(ops.product(ops.product(maps, maps), ops.shift(maps, 2, -1)))),
  sum: (maps, ops) => ops.gram(all([ops.sum([maps[0], ...finest(ops, maps, "odd").slice(0, 1)], [0.2, -3])])),
  pool: (maps, ops) => ops.gram(all(ops.pool(ops.pool(ops.product(maps, maps))))),
  "filter of a pool": (maps, ops) => ops.mean(all(ops.modulus(ops.filter(ops.pool(maps))))),
  convolve: (maps, ops) => ops.gram(all(ops.rectify(ops.convolve(maps, layer)))),
};

function assertGradient(state, name, forward) {
  const [map] = state.pixels;
  const values = map.read();
  const pass = state.differentiate([map], forward);
  map.write(values.map((value) => 1.4 * value - 0.1));
  const target = pass.measure();
  map.write(values);
  const gradient = pass.gradient(target)[0].read();
  // Each of its samples must be right, those beside the seam too, so it is tried under several masks.
  for (const keep of [() => true, (at) => at % map.width < 2, (at) => at >= values.length - 2 * map.width]) {
    const direction = gradient.map((slope, at) => keep(at) ? Math.sign(slope) : 0);
    const lossAt = (distance) => {
      map.write(values.map((value, at) => value + distance * direction[at]));
      return pass.loss(target);
    };
    const found = (lossAt(1e-3) - lossAt(-1e-3)) / 2e-3;
    assertClose([values.length * meanProduct(gradient, direction)], [found], 0.01, `the slopes of ${name}`);
  }
  map.write(values);
}

for (const [width, height] of [[32, 32], [37, 35]]) {
  Deno.test(`every operation's gradient is its finite difference, at ${width}×${height}`, () =>
    withState(noiseImage(width, height), filters, (state) => {
      for (const [name, forward] of Object.entries(PASSES)) assertGradient(state, name, forward);
    }));
}

Deno.test("the operations give what their definitions do", () =>
  withState(noiseImage(32, 32), filters, (state) => {
    const x = state.pixels[0].read();
    const moved = x.map((_, at) => x[(at >> 5 << 5) + (at + 29) % 32]);
    const check = (maps, ops) => {
      const shifted = ops.shift(maps, 3, 0);
      const difference = [ops.sum([...maps, ...shifted], [1, -1])];
      assertClose(ops.product(maps, shifted)[0].read(), x.map((value, at) => value * moved[at]));
      assertClose(ops.modulus(maps, shifted)[0].read(), x.map((value, at) => Math.hypot(value, moved[at])));
      assertClose(ops.rectify(difference)[0].read(), x.map((value, at) => Math.max(0, value - moved[at])));
      assertClose([ops.pool(maps)[0].read()[1]], [(x[2] + x[3] + x[34] + x[35]) / 4]);
      ops.filter(maps).forEach((band, i) => assertClose(band.read(), state.get("bands").bands[i].read()));
      return ops.mean(all(ops.product(maps, shifted)));
    };
    assertClose(state.differentiate(state.pixels, check).measure().all.values, [meanProduct(x, moved)]);
  }));

Deno.test("checkPlugin passes a sound forward pass, and finds a gradient that is not the loss's", async () => {
  await checkPlugin(stageOf(PASSES.modulus));
  const normalised = stageOf((maps, ops) => {
    const bands = finest(ops, maps, "even");
    const values = bands[0].read();
    const gain = 1 / Math.sqrt(meanProduct(values, values));
    return ops.mean(all(ops.modulus(bands.map((band) => ops.sum([band], [gain])))));
  });
  await assert.rejects(checkPlugin(normalised), /finite differences give/);
});

Deno.test("a forward pass that goes wrong is told how to mend it", async () => {
  const cases = [
    [() => ({ own: { kind: "mean", values: Float64Array.of(1) } }), /"own" has no gradient/],
    [() => undefined, /must return an object/],
    [(maps, ops) => ops.gram(all([...maps, ...ops.pool(maps)])), /different grids/],
    [(maps, ops) => ops.product(maps, []), /product of 1 and 0 maps/],
    [(maps, ops) => ops.convolve(maps, { size: 2, weights: noise(4) }), /Give an odd one/],
    [(maps, ops) => ops.convolve(maps, { size: 3, weights: noise(10) }), /10 weights of size 3/],
    [(maps, ops) => ops.shift(maps, 0.5, 0), /whole numbers/],
    [(maps, ops) => ops.sum(maps, [NaN]), /a finite one for each/],
  ];
  for (const [forward, pattern] of cases) await assert.rejects(checkPlugin(stageOf(forward)), pattern);
});

Deno.test("scattering brings its loss down, in colour and at a size that needs padding", async () => {
  const options = { pipeline: "scattering", seed: 1, threads: 1, set: { schedule: [{ iterations: 30 }] } };
  const { history } = await synthesize(await sample(37, 34, true), options);
  const [first, last] = [history[0], history.at(-1)].map(({ loss }) => loss.scattering);
  assert.ok(last < first / 20, `it went from ${first} to ${last}`);
});

Deno.test("the manual's example is the built-in stage", async () => {
  const stage = await Deno.readTextFile(`${ROOT}stages/scattering.ts`);
  const body = stage.slice(stage.indexOf("defineForwardStage({"));
  assert.ok((await Deno.readTextFile(`${ROOT}docs/plugins.md`)).includes(body));
});

Deno.test("a run that is resumed from a checkpoint has its trail, and so ends in the same bytes", async () => {
  const reference = await sample(32, 32, false);
  const options = { pipeline: "scattering", seed: 1, threads: 1, set: { schedule: [{ iterations: 6 }] } };
  let resume;
  const onProgress = ({ iteration, checkpoint }) => {
    if (iteration === 3) resume = checkpoint();
  };
  const whole = await synthesize(reference, { ...options, onProgress });
  assert.deepEqual((await synthesize(reference, { ...options, resume })).image, whole.image);
});

Deno.test("a step gives an enlarged picture the finest octave, which it lacks", async () => {
  const set = {
    stages: ["scattering"],
    finish: [],
    schedule: [{ resolution: 0.5, iterations: 20 }, { iterations: 20 }],
  };
  const { loss } = await synthesize(await sample(32, 32, false), { pipeline: "scattering", seed: 1, threads: 1, set });
  assert.ok(loss.scattering < 0.0015, `it ends at ${loss.scattering}`);
});
