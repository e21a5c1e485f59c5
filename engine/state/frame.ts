import { InputError } from "../../errors.ts";
import { cycles, type Filter, type Grid } from "../../kernels/kernels.ts";

/** A bank is no frame where its energy is under this share of its greatest: its duals would amplify rounding. */
export const LEAST_ENERGY = 1e-3;

/** Adds a response on a coarse grid, or its square, to the same frequencies of a fine one. */
export function addResponse(to: Float32Array, fine: Grid, values: Float32Array, coarse: Grid, squared = false): void {
  const { width, height } = coarse, upper = Math.ceil(width / 2), skip = fine.width - width;
  for (let y = 0; y < height; y++) {
    const row = (cycles(y, height) + fine.height) % fine.height * fine.width;
    for (let x = 0; x < width; x++) {
      const value = values[y * width + x];
      to[row + (x < upper ? x : x + skip)] += squared ? value * value : value;
    }
  }
}

/** Adds a filter's |response|² to the same frequencies of a grid that is no coarser. */
export function addPower(to: Float32Array, fine: Grid, response: Filter): void {
  for (const part of [response.re, response.im]) if (part) addResponse(to, fine, part, response, true);
}

/** The least and the greatest of a bank's energy, Σ|filter|². Refuses a bank that is no frame, naming what it misses. */
export function frameBounds(energy: Float32Array, { width, height }: Grid, what: string): [number, number] {
  let low = Infinity, high = 0, worst = 0;
  for (let at = 0; at < energy.length; at++) {
    if (!Number.isFinite(energy[at])) {
      throw new InputError(`${what} hold a NaN or an infinity. Check each family at ω = 0.`);
    }
    if (energy[at] < low) low = energy[worst = at];
    high = Math.max(high, energy[at]);
  }
  if (low > LEAST_ENERGY * high) return [low, high];

  const frequencyAt = (at: number): [number, number] => [
    2 * cycles(at % width, width) / width,
    2 * cycles(Math.floor(at / width), height) / height,
  ];
  let count = 0, nearest = Infinity, farthest = 0;
  energy.forEach((value, at) => {
    if (value > LEAST_ENERGY * high) return;
    const radius = Math.hypot(...frequencyAt(at));
    count++, nearest = Math.min(nearest, radius), farthest = Math.max(farthest, radius);
  });
  const [x, y] = frequencyAt(worst), degrees = Math.round(Math.atan2(y, x) * 180 / Math.PI + 180) % 180;
  throw new InputError(
    `${what} are no frame: they miss ${(100 * count / energy.length).toPrecision(2)}% of the frequencies, ` +
      `from |ω| = ${nearest.toFixed(2)}π to ${farthest.toFixed(2)}π, worst at ${Math.hypot(x, y).toFixed(2)}π ` +
      `in the direction ${degrees}°. Add angles, or a family that covers them.`,
  );
}
