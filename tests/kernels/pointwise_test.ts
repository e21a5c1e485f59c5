import assert from "node:assert/strict";
import { assertClose, noisePlane, testBackends } from "../helpers.ts";

/** Large enough to be cut into several parts, the last of them odd. */
const GRID = { width: 301, height: 231 };

testBackends("quantiles are those of the sorted values, and moving them gives the wanted ones", (kernels) => {
  const plane = noisePlane(kernels, GRID, 1),
    count = 64,
    places = Array.from({ length: count }, (_, i) => (i + 0.5) / count);
  const sortedAt = () => {
    const sorted = plane.read().toSorted();
    return places.map((place) => sorted[Math.floor(place * sorted.length)]);
  };
  const from = kernels.quantiles(plane, undefined, kernels.extremes(plane), count).slice();
  assertClose(from, sortedAt(), 1e-3);
  const to = Float64Array.from(places, (place) => place + place * place);
  kernels.moveQuantiles(plane, from, to, 1);
  assertClose(sortedAt(), to, 2e-3);
});

testBackends("noise is uniform and white, and that of two keys is unrelated", (kernels) => {
  const [a, b] = [7, 8].map((key) => {
    const plane = kernels.plane(GRID);
    kernels.fillNoise(plane, key);
    return plane.read();
  });
  const n = a.length, sorted = a.toSorted();
  // Kolmogorov and Smirnov's bound at 0.1%, and four standard errors.
  assert.ok(sorted.every((value, i) => Math.abs(value + 0.5 - i / n) < 1.95 / Math.sqrt(n)));
  const correlation = (other, lag) => 12 * a.reduce((sum, value, i) => sum + value * other[(i + lag) % n], 0) / n;
  for (const lag of [1, 2, 4, GRID.width, 16384]) {
    assert.ok(Math.abs(correlation(a, lag)) < 4 / Math.sqrt(n), `lag ${lag}`);
  }
  for (const lag of [0, 1, n - 1]) assert.ok(Math.abs(correlation(b, lag)) < 4 / Math.sqrt(n), `other key, lag ${lag}`);
});

testBackends("a combination reaches every sample, in place too", (kernels) => {
  const [a, b] = [1, 2].map((seed) => noisePlane(kernels, GRID, seed));
  const before = b.read();
  const expected = a.read().map((value, at) => 3 * value - before[at] / 2);
  kernels.combine(b, 3, a, -0.5, b);
  assertClose(b.read(), expected, 1e-6);
});
