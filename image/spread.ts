import type { Size } from "./image.ts";

/**
 * A plane whose marked pixels are filled smoothly from the others, and are never read. It averages the known pixels
 * down a pyramid and interpolates back up (pull and push), so it takes time in proportion to the area.
 */
export function spreadInto(plane: Float32Array, marked: Float32Array, size: Size, periodic?: "periodic"): Float32Array {
  const { width, height } = size;
  if (width === 1 && height === 1) return marked[0] ? new Float32Array(1) : plane.slice();
  const half = { width: width + 1 >> 1, height: height + 1 >> 1 };
  const means = new Float32Array(half.width * half.height);
  const counts = new Float32Array(means.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      if (marked[at]) continue;
      const cell = (y >> 1) * half.width + (x >> 1);
      counts[cell]++;
      means[cell] += (plane[at] - means[cell]) / counts[cell];
    }
  }
  const coarse = spreadInto(means, counts.map((count) => count ? 0 : 1), half, periodic);

  const farColumns = new Int32Array(width).map((_, x) => secondNearestCell(x, half.width, periodic));
  const filled = plane.slice();
  for (let y = 0, at = 0; y < height; y++) {
    const nearRow = (y >> 1) * half.width;
    const farRow = secondNearestCell(y, half.height, periodic) * half.width;
    for (let x = 0; x < width; x++, at++) {
      if (!marked[at]) continue;
      const near = x >> 1;
      const far = farColumns[x];
      // Bilinear weights, for a pixel that lies a quarter of a cell from its own cell's centre.
      const sides = coarse[nearRow + far] + coarse[farRow + near];
      filled[at] = (9 * coarse[nearRow + near] + 3 * sides + coarse[farRow + far]) / 16;
    }
  }
  return filled;
}

function secondNearestCell(pixel: number, cells: number, periodic?: "periodic"): number {
  const cell = (pixel >> 1) + (pixel & 1 ? 1 : -1);
  return periodic ? (cell + cells) % cells : Math.max(0, Math.min(cells - 1, cell));
}
