/** Sums of row-major frequency responses. */
import { cycles, type Filter, type Grid } from "./kernels.ts";

/** Adds a response on a coarse grid, or its square, to the same frequencies of a fine one. */
export function addResponse(to: Float32Array, fine: Grid, values: Float32Array, coarse: Grid, squared = false): void {
  const { width, height } = coarse;
  const upper = Math.ceil(width / 2);
  const skip = fine.width - width;
  for (let y = 0; y < height; y++) {
    const row = (cycles(y, height) + fine.height) % fine.height * fine.width;
    for (let x = 0; x < width; x++) {
      const value = values[y * width + x];
      to[row + (x < upper ? x : x + skip)] += squared ? value * value : value;
    }
  }
}

/** See `Kernels.power`. */
export function power(responses: readonly Filter[], grid: Grid): Float32Array {
  const sums = new Float32Array(grid.width * grid.height);
  for (const response of responses) {
    for (const part of [response.re, response.im]) if (part) addResponse(sums, grid, part, response, true);
  }
  return sums;
}
