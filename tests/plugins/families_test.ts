import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { random } from "../../filters/random.ts";
import { steerable } from "../../filters/steerable.ts";
import { type Image, synthesize, type Wavelet } from "../../mod.ts";
import { assertClose } from "../helpers.ts";
import { meanProduct, noiseImage, sample, withState } from "./support.ts";

const omega = fc.double({ min: -Math.PI, max: Math.PI, noNaN: true });

function powerAt({ re, im }: Wavelet, x: number, y: number): number {
  return (re?.(x, y) ?? 0) ** 2 + (im?.(x, y) ?? 0) ** 2;
}

Deno.test("the squares of the steerable filters sum to 1 at every frequency", async () => {
  const options = fc.record({ angles: fc.integer({ min: 2, max: 16 }), quadrature: fc.boolean() });
  await fc.assert(
    fc.property(options, fc.integer({ min: 1, max: 6 }), omega, omega, fc.nat(6), (options, scales, u, v, octaves) => {
      const x = u / 2 ** octaves, y = v / 2 ** octaves;
      let energy = steerable.highpass!(options)(x, y) ** 2 + steerable.lowpass!(options, scales)(x, y) ** 2;
      for (let j = 0; j < scales; j++) {
        for (const wavelet of steerable.wavelets(options, j)) energy += powerAt(wavelet, 2 ** j * x, 2 ** j * y);
      }
      return Math.abs(energy - 1) < 1e-9;
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("the decimated pyramid keeps a picture's energy", () => {
  const image = noiseImage(64, 48);
  return withState(image, { scales: 3, families: ["steerable"] }, (state) => {
    const { bands, lowpass, highpass } = state.get("bands");
    const energy = [...bands, ...lowpass, ...highpass].reduce(
      (sum, map) => sum + meanProduct(map.read(), map.read()),
      0,
    );
    assertClose([energy], [meanProduct(image.planes[0], image.planes[0])], 1e-5);
  });
});

Deno.test("a quadrature pair has a flat magnitude on a grating", () => {
  const plane = new Float32Array(64 * 64).map((_, at) => 0.5 + 0.25 * Math.cos(Math.PI / 2 * at + 0.3));
  const grating: Image = { width: 64, height: 64, planes: [plane] };
  return withState(grating, { scales: 2, families: ["steerable"] }, (state) => {
    const [even, odd] = state.get("bands").bands.map((map) => map.read());
    // At its peak, the first of four directions has α² = 4/5, which the pair shares.
    assertClose(even.map((value, at) => Math.hypot(value, odd[at])), even.map(() => 0.25 * Math.sqrt(0.4)));
  });
});

Deno.test("a random filter is the DFT of its own zero-mean taps, fixed by the seed and the scale", () => {
  const first = (seed: number, scale: number): Wavelet => random.wavelets({ count: 1, size: 3, seed }, scale)[0];
  const { re, im } = first(0, 0), lags = [-1, 0, 1].flatMap((v) => [-1, 0, 1].map((u) => [u, v]));
  const window = (x: number, y: number): number => Math.exp(-((Math.hypot(x, y) / Math.PI) ** 4));
  const taps = lags.map(([u, v]) =>
    lags.reduce((sum, lag) => {
      const [x, y] = lag.map((k) => 2 * Math.PI * k / 3), phase = u * x + v * y;
      return sum + (re!(x, y) * Math.cos(phase) - im!(x, y) * Math.sin(phase)) / window(x, y) / 9;
    }, 0)
  );
  const direct = (wave: (phase: number) => number): number =>
    window(0.7, -1.9) * lags.reduce((sum, [u, v], i) => sum + taps[i] * wave(-0.7 * u + 1.9 * v), 0);
  assertClose([re!(0.7, -1.9), im!(0.7, -1.9)], [direct(Math.cos), direct(Math.sin)], 1e-9);
  assert.ok(Math.abs(re!(0, 0)) < 1e-12);
  assert.equal(new Set([first(0, 0), first(0, 0), first(1, 0), first(0, 1)].map(({ re }) => re!(1, 1))).size, 3);
});

for (
  const [parent, families] of [
    ["one-layer", ["random"]],
    ["two-layer", ["steerable"]],
    ["two-layer", ["even", "odd", "omni", "steerable"]],
  ] as const
) {
  Deno.test(`${parent} converges on ${families.join(", ")}`, async () => {
    const reference = await sample(48, 48, false), pipeline = { extends: parent, filters: { families } };
    const { loss } = await synthesize(reference, { pipeline, iterations: 60, seed: 1, threads: 1 });
    assert.ok(loss["layer1-gram"] < 0.15, JSON.stringify(loss));
  });
}
