import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gaussian, seededRandom } from "../image/random.ts";
import { BACKENDS, openKernels } from "../kernels/mod.ts";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const SHARED = fileURLToPath(new URL("../../shared/", import.meta.url));
export const noShared = !existsSync(SHARED);

/** Standard normal numbers, fixed by the seed. */
export function noise(length, seed = 1) {
  const random = seededRandom(seed);
  return Float32Array.from({ length }, () => gaussian(random));
}

/** ‖actual − expected‖ / ‖expected‖. */
export function relativeError(actual, expected) {
  assert.equal(actual.length, expected.length);
  let gap = 0, size = 0;
  for (let i = 0; i < expected.length; i++) {
    gap += (actual[i] - expected[i]) ** 2;
    size += expected[i] ** 2;
  }
  return Math.sqrt(gap / (size || 1));
}

export function assertClose(actual, expected, tolerance = 1e-5, what = "values") {
  const error = relativeError(actual, expected);
  assert.ok(error <= tolerance, `${what} differ by ${error}, more than ${tolerance}`);
}

export async function withKernels(backend, work, threads = 1) {
  const kernels = await openKernels(backend, threads);
  try {
    return await work(kernels);
  } finally {
    kernels.close();
  }
}

/** Declares one test for each backend. */
export function testBackends(name, test) {
  for (const backend of BACKENDS) Deno.test(`${name} (${backend})`, () => withKernels(backend, test));
}

export function noisePlane(kernels, grid, seed) {
  const plane = kernels.plane(grid);
  plane.write(noise(grid.width * grid.height, seed));
  return plane;
}
