import type { Plane, Range } from "../kernels.ts";
import { Hash } from "../wasm/protocol.ts";
import { valuesOf } from "./handles.ts";

/** See `Kernels.moments`. */
export function moments(
  plane: Plane,
  weightPlane: Plane | undefined,
  centre: number,
  scale: number,
  order: number,
): number[] {
  const values = valuesOf(plane);
  const weights = weightPlane && valuesOf(weightPlane);
  const sums = new Float64Array(order + 1);
  for (let at = 0; at < values.length; at++) {
    const t = (values[at] - centre) / scale;
    let term = weights?.[at] ?? 1;
    for (let power = 0; power <= order; power++) {
      sums[power] += term;
      term *= t;
    }
  }
  return [...sums].map((sum) => sum / sums[0]);
}

/** See `Kernels.applyCubic`. */
export function applyCubic(plane: Plane, [a = 0, b = 0, c = 0, d = 0]: readonly number[], [low, high]: Range): void {
  const values = valuesOf(plane);
  for (let at = 0; at < values.length; at++) {
    const t = values[at];
    values[at] = Math.min(high, Math.max(low, a + t * (b + t * (c + t * d))));
  }
}

/** See `Kernels.combine`. */
export function combine(out: Plane, p: number, a: Plane, q: number, b: Plane): void {
  const [sums, first, second] = [out, a, b].map(valuesOf);
  for (let at = 0; at < sums.length; at++) sums[at] = p * first[at] + q * second[at];
}

/** MurmurHash3's last step. */
function scramble(word: number): number {
  word = Math.imul(word ^ word >>> 16, Hash.First);
  word = Math.imul(word ^ word >>> 13, Hash.Second);
  return word ^ word >>> 16;
}

/** See `Kernels.fillNoise`. Each value is a hash of its place. The key enters twice, so no two give a shifted copy. */
export function fillNoise(plane: Plane, key: number): void {
  const values = valuesOf(plane);
  for (let at = 0; at < values.length; at++) {
    values[at] = scramble(scramble(Math.imul(at, Hash.Spread) + key) ^ key) / 2 ** 32;
  }
}
