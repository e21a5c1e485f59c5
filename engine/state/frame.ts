import { InputError } from "../../errors.ts";
import { allFinite, extremes } from "../../kernels/arrays.ts";
import { cycles, type Grid } from "../../kernels/kernels.ts";

/** A bank is no frame where its energy is under this share of its greatest: its duals would amplify rounding. */
export const LEAST_ENERGY = 1e-3;

/** The least and the greatest of a bank's energy, Σ|filter|². Refuses a bank that is no frame, naming what it misses. */
export function frameBounds(energy: Float32Array, { width, height }: Grid, what: string): [number, number] {
  if (!allFinite(energy)) throw new InputError(`${what} hold a NaN or an infinity. Check each family at ω = 0.`);
  const [low, high] = extremes(energy);
  if (low > LEAST_ENERGY * high) return [low, high];

  // As shares of π.
  const frequencyAt = (at: number): [number, number] => [
    2 * cycles(at % width, width) / width,
    2 * cycles(Math.floor(at / width), height) / height,
  ];
  let count = 0;
  let nearest = Infinity;
  let farthest = 0;
  energy.forEach((value, at) => {
    if (value > LEAST_ENERGY * high) return;
    const radius = Math.hypot(...frequencyAt(at));
    count++;
    nearest = Math.min(nearest, radius);
    farthest = Math.max(farthest, radius);
  });
  const [x, y] = frequencyAt(energy.indexOf(low));
  const degrees = Math.round(Math.atan2(y, x) * 180 / Math.PI + 180) % 180;
  throw new InputError(
    `${what} are no frame: they miss ${(100 * count / energy.length).toPrecision(2)}% of the frequencies, ` +
      `from |ω| = ${nearest.toFixed(2)}π to ${farthest.toFixed(2)}π, worst at ${Math.hypot(x, y).toFixed(2)}π ` +
      `in the direction ${degrees}°. Add angles, or a family that covers them.`,
  );
}
