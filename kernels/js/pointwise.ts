import type { Plane, Range } from "../kernels.ts";
import { Hash } from "../wasm/protocol.ts";

/** See `Kernels.moments`. */
export function moments(
  { values }: Plane,
  weights: Plane | undefined,
  centre: number,
  scale: number,
  order: number,
): number[] {
  const sums = new Float64Array(order + 1);
  for (let at = 0; at < values.length; at++) {
    const t = (values[at] - centre) / scale;
    for (let power = 0, term = weights?.values[at] ?? 1; power <= order; power++, term *= t) sums[power] += term;
  }
  return [...sums].map((sum) => sum / sums[0]);
}

/** See `Kernels.applyCubic`. */
export function applyCubic(
  { values }: Plane,
  [a = 0, b = 0, c = 0, d = 0]: readonly number[],
  [low, high]: Range,
): void {
  values.forEach((t, at) => values[at] = Math.min(high, Math.max(low, a + t * (b + t * (c + t * d)))));
}

/** See `Kernels.combine`. */
export function combine({ values }: Plane, p: number, a: Plane, q: number, b: Plane): void {
  for (let at = 0; at < values.length; at++) values[at] = p * a.values[at] + q * b.values[at];
}

function scramble(word: number): number {
  word = Math.imul(word ^ word >>> 16, Hash.First);
  word = Math.imul(word ^ word >>> 13, Hash.Second);
  return word ^ word >>> 16;
}

/** See `Kernels.fillNoise`. Each value is a hash of its place. The key enters twice, so no two give a shifted copy. */
export function fillNoise({ values }: Plane, key: number): void {
  for (let at = 0; at < values.length; at++) {
    values[at] = scramble(scramble(Math.imul(at, Hash.Spread) + key) ^ key) / 2 ** 32;
  }
}
