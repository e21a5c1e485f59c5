import { type Plane, type Range, spanOf } from "../kernels.ts";
import { QUANTILE_STEPS as STEPS } from "../wasm/protocol.ts";

/** Where a value lies when a range is cut into equal steps, from 0 up to `most`. */
function placeOf(value: number, [low, high]: Range, most: number): number {
  return Math.min(most, Math.max(0, (value - low) * (STEPS / (high - low))));
}

/** See `Kernels.quantiles`. */
export function quantiles({ values }: Plane, weights: Plane | undefined, range: Range, count: number): Float64Array {
  const bins = new Float64Array(STEPS), [low, high] = range;
  values.forEach((value, at) => bins[Math.floor(placeOf(value, range, STEPS - 1))] += weights?.values[at] ?? 1);
  const total = bins.reduce((sum, weight) => sum + weight);
  let bin = 0, below = 0;
  return new Float64Array(count).map((_, i) => {
    const wanted = (i + 0.5) / count * total;
    while (below + bins[bin] < wanted) below += bins[bin++];
    return low + (bin + (wanted - below) / bins[bin]) * (high - low) / STEPS;
  });
}

/** See `Kernels.moveQuantiles`. */
export function moveQuantiles({ values }: Plane, from: Float64Array, to: Float64Array, gain: number): void {
  const range = spanOf(from), [low, high] = range;
  let i = 0;
  const curve = new Float64Array(STEPS + 1).map((_, at) => {
    const value = low + at * ((high - low) / STEPS);
    while (i < from.length - 2 && from[i + 1] < value) i++;
    const along = Math.min(1, (value - from[i]) / (from[i + 1] - from[i] || 1));
    return gain * ((1 - along) * (to[i] - from[i]) + along * (to[i + 1] - from[i + 1]));
  });
  values.forEach((value, at) => {
    const place = placeOf(value, range, STEPS), step = Math.min(STEPS - 1, Math.floor(place));
    values[at] += curve[step] + (place - step) * (curve[step + 1] - curve[step]);
  });
}
