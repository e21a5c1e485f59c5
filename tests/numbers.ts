// Helpers that run in a browser too.
import { gaussian, seededRandom } from "../image/random.ts";

/** Standard normal numbers, fixed by the seed. */
export function noise(length, seed = 1) {
  const random = seededRandom(seed);
  return Float32Array.from({ length }, () => gaussian(random));
}

/** ‖actual − expected‖ / ‖expected‖. */
export function relativeError(actual, expected) {
  if (actual.length !== expected.length) throw new Error(`${actual.length} values, not ${expected.length}`);
  let gap = 0, size = 0;
  for (let i = 0; i < expected.length; i++) {
    gap += (actual[i] - expected[i]) ** 2;
    size += expected[i] ** 2;
  }
  return Math.sqrt(gap / (size || 1));
}

export function noisePlane(kernels, grid, seed) {
  const plane = kernels.plane(grid);
  plane.write(noise(grid.width * grid.height, seed));
  return plane;
}
