import type { Plane, Range } from "../kernels.ts";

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

/** Where a value lies when a range is cut into equal steps, from 0 up to `most`. */
function placeOf(value: number, [low, high]: Range, steps: number, most: number): number {
  return Math.min(most, Math.max(0, (value - low) * (steps / (high - low))));
}

/** See `Kernels.histogram`. */
export function histogram({ values }: Plane, weights: Plane | undefined, range: Range, bins: number): Float64Array {
  const counts = new Float64Array(bins);
  values.forEach((value, at) => counts[Math.floor(placeOf(value, range, bins, bins - 1))] += weights?.values[at] ?? 1);
  return counts;
}

/** See `Kernels.addCurve`. */
export function addCurve({ values }: Plane, range: Range, curve: Float64Array): void {
  const steps = curve.length - 1;
  values.forEach((value, at) => {
    const place = placeOf(value, range, steps, steps), step = Math.min(steps - 1, Math.floor(place));
    values[at] += curve[step] + (place - step) * (curve[step + 1] - curve[step]);
  });
}
