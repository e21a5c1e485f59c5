import type { Image } from "./image.ts";

/** About this many pairs of pixels are compared at each distance. */
const PAIRS = 20_000;

/** Two pixels have nothing to do with each other once they differ by this share of the most that any pairs do. */
const UNRELATED = 0.85;

/** The distance over which the first plane stays like itself, along the axis where that is longer. At most `most`. */
export function grainOf({ width, height, planes: [plane] }: Image, most: number): number {
  const stride = Math.ceil(Math.sqrt(width * height / PAIRS));
  const along = (dx: number, dy: number): number => {
    // The mean squared difference at each distance.
    const differences = Array.from({ length: most }, (_, i) => {
      const offset = (i + 1) * (dy * width + dx);
      let sum = 0;
      for (let y = 0; y < height - dy * most; y += stride) {
        for (let x = 0, at = y * width; x < width - dx * most; x += stride, at += stride) {
          sum += (plane[at + offset] - plane[at]) ** 2;
        }
      }
      return sum;
    });
    const highest = Math.max(...differences);
    return 1 + differences.findIndex((difference) => difference >= UNRELATED * highest);
  };
  return Math.max(along(1, 0), along(0, 1));
}
