import { defineFamily, type Family, type Response, seededRandom, type Wavelet, z } from "../engine/plugin_api.ts";

/** The window exp(−(|ω|/π)⁴) falls to 10⁻³ about here. */
const REACH = 1.6 * Math.PI;

/** Σ tap(u, v) · exp(−i(ux + vy) − i·phase)'s real part, for a square of taps about its centre. */
function response(taps: readonly number[], size: number, phase: number): Response {
  const centre = (size - 1) / 2;
  const cosines = new Float64Array(size);
  const sines = new Float64Array(size);
  let summedAt = NaN;
  return (x, y) => {
    // A bank is sampled row by row, so the sums down the columns of taps serve many calls.
    if (y !== summedAt) {
      summedAt = y;
      cosines.fill(0);
      sines.fill(0);
      for (let v = 0; v < size; v++) {
        const cos = Math.cos(phase + (v - centre) * y);
        const sin = Math.sin(phase + (v - centre) * y);
        for (let u = 0; u < size; u++) {
          cosines[u] += taps[v * size + u] * cos;
          sines[u] += taps[v * size + u] * sin;
        }
      }
    }
    let sum = 0;
    // Columns that mirror each other share a cosine and a sine.
    for (let u = 0; u <= centre; u++) {
      const mirror = size - 1 - u;
      const angle = (u - centre) * x;
      if (u === mirror) sum += cosines[u];
      else sum += (cosines[u] + cosines[mirror]) * Math.cos(angle) - (sines[u] - sines[mirror]) * Math.sin(angle);
    }
    // The window interpolates between the taps, which are 2^scale pixels apart.
    return sum * Math.exp(-(((x * x + y * y) / Math.PI ** 2) ** 2));
  };
}

/** Uniform taps, less their mean. */
function randomWavelet(size: number, random: () => number): Wavelet {
  const drawn = Array.from({ length: size * size }, random);
  const mean = drawn.reduce((a, b) => a + b) / drawn.length;
  const taps = drawn.map((tap) => tap - mean);
  return { re: response(taps, size, 0), im: response(taps, size, Math.PI / 2), reach: REACH };
}

/** After Ustyuzhaninov, Brendel, Gatys and Bethge (2017), who found that random filters of many sizes make good textures. */
export const random: Family = defineFamily({
  name: "random",
  description: "Filters of random taps, drawn anew for each scale.",
  options: {
    count: z.int().min(1).max(128).default(12).describe("How many filters each scale has."),
    size: z.int().min(2).max(15).default(3).describe("The taps along each side of a filter."),
    seed: z.int().min(0).default(0).describe("What fixes the taps. The seed of a run does not."),
  },
  wavelets: ({ count, size, seed }, scale) =>
    Array.from({ length: count }, (_, index) => randomWavelet(size, seededRandom(seed, scale, index))),
});
