/** The controls, and Portilla and Simoncelli's method. */
import assert from "node:assert/strict";
import { type Image, synthesize } from "../../mod.ts";
import { autocovariance, matchAutocovariance } from "../../stages/portilla_simoncelli/autocovariance.ts";
import { doubledPhase, magnitude } from "../../stages/portilla_simoncelli/features.ts";
import { pairsByScale } from "../../stages/portilla_simoncelli/maps.ts";
import { assertClose, noise, relativeError } from "../helpers.ts";
import { centred, meanProduct, noiseImage, sample, withState } from "./support.ts";

const RUN = { seed: 1, threads: 1 }, PYRAMID = { scales: 2, families: ["steerable"] };

/** The mean of a(p)·b(p + lag), with both less their means. */
function covarianceAt(a: Float32Array, b: Float32Array, width: number, x: number, y: number): number {
  const moved = b.map((_, at) => b[(at - at % width + y * width + (at + x + width) % width) % b.length]);
  return meanProduct(centred(a), centred(moved));
}

function crossCovariances({ planes, width }: Image, lags: readonly number[][]): number[] {
  return planes.flatMap((a) => planes.flatMap((b) => lags.map(([x, y]) => covarianceAt(a, b, width, x, y))));
}

/** With a third of the contrast, so that no result is clamped. */
function faded(image: Image): Image {
  return { ...image, planes: image.planes.map((plane) => plane.map((value) => (1 + value) / 3)) };
}

Deno.test("random-phase keeps every covariance between channels and places, in a new picture", async () => {
  const reference = faded(await sample(45, 32, true)), lags = [[0, 0], [1, 0], [-3, 2], [17, 9]];
  const set = { "reference.periodic": false };
  const { image } = await synthesize(reference, { ...RUN, pipeline: "random-phase", set });
  assertClose(crossCovariances(image, lags), crossCovariances(reference, lags), 1e-3);
  assert.ok(relativeError(centred(image.planes[0]), centred(reference.planes[0])) > 1);
});

Deno.test("random-phase keeps the colours at another size, and under a margin", async () => {
  const reference = faded(await sample(96, 96, true));
  for (const margin of [0, 4]) {
    const set = { "reference.periodic": false, "reference.margin": margin }, size = { width: 130, height: 75 };
    const { image } = await synthesize(reference, { ...RUN, pipeline: "random-phase", set, size });
    assertClose(crossCovariances(image, [[0, 0]]), crossCovariances(reference, [[0, 0]]), 0.1);
  }
});

Deno.test("heeger-bergen gives the reference's histograms and colours", async () => {
  const reference = await sample(64, 64, true), set = { "reference.margin": 0 };
  const { image, loss } = await synthesize(reference, { ...RUN, pipeline: "heeger-bergen", set });
  image.planes.forEach((plane, c) => assertClose(plane.toSorted(), reference.planes[c].toSorted(), 0.01));
  assertClose(crossCovariances(image, [[0, 0]]), crossCovariances(reference, [[0, 0]]), 0.1);
  assert.ok(loss["band-histograms"] < 0.1);
});

Deno.test("the autocovariance is the direct sum, and a few steps reach another's", () =>
  withState(noiseImage(32, 24), PYRAMID, (state) => {
    const [map] = state.pixels, lags = { reach: 1, stride: 2 };
    const direct = (values: Float32Array): number[] =>
      [[0, 0], [2, 0], [-2, 2], [0, 2], [2, 2]].map(([x, y]) => covarianceAt(values, values, 32, x, y));
    assertClose(autocovariance(state, map, lags), direct(map.read()));
    const wanted = direct(noise(32 * 24, 2).map((value, at, all) => (value + all.at(at - 2)! / 2) / 10));
    for (let step = 0; step < 4; step++) matchAutocovariance(state, map, lags, Float64Array.from(wanted), 1);
    assertClose(direct(map.read()), wanted, 1e-3);
  }));

for (const featureOf of [magnitude, doubledPhase]) {
  Deno.test(`the way back from ${featureOf.name}, across grids, is its gradient`, () =>
    withState(noiseImage(32, 32), PYRAMID, (state) => {
      const [[[fine]], [pair]] = pairsByScale(state.get("bands"), "steerable"), bands = pair.map((map) => map.read());
      const feature = featureOf(state, pair, fine), values = feature.maps.map((map) => map.read());
      const pushes = values.map((own, i) => noise(own.length, i + 5).map((push) => push * 1e-5));
      feature.maps.forEach((map, i) => map.write(values[i].map((value, at) => value + pushes[i][at])));
      feature.back();
      // The derivative of ⟨push, feature⟩ along its gradient g is ⟨g, g⟩.
      const gradient = pair.map((map, i) => map.read().map((value, at) => value - bands[i][at]));
      const moved = featureOf(state, pair, fine).maps.map((map, i) => map.read().map((now, at) => now - values[i][at]));
      const rise = moved.reduce((sum, change, i) => sum + meanProduct(change, pushes[i]), 0);
      assertClose([rise], [gradient.reduce((sum, part) => sum + meanProduct(part, part), 0)], 0.02);
    }));
}

for (const [colour, size] of [[false, { width: 64, height: 64 }], [true, { width: 75, height: 59 }]] as const) {
  Deno.test(`portilla-simoncelli nears its statistics at ${size.width}×${size.height}`, async () => {
    const reference = await sample(64, 64, colour), set = { "filters.scales": 3 };
    const { loss } = await synthesize(reference, {
      ...RUN,
      pipeline: "portilla-simoncelli",
      set,
      size,
      iterations: 70,
    });
    assert.equal(Object.keys(loss).length, 8);
    assert.ok(Math.hypot(...Object.values(loss)) < (colour ? 0.4 : 0.15), JSON.stringify(loss));
  });
}

Deno.test("its stages name the family that they lack", async () => {
  for (
    const [families, message] of [
      [["steerable"], /needs the family "steerable-lowpass"/],
      [[{ use: "steerable", quadrature: false }, "steerable-lowpass"], /needs two bands for each direction/],
    ] as const
  ) {
    const pipeline = { extends: "portilla-simoncelli", filters: { families } };
    await assert.rejects(synthesize(noiseImage(32, 32), { ...RUN, pipeline }), { name: "InputError", message });
  }
});
