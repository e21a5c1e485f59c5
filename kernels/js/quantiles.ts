import { type Plane, type Range, spanOf } from "../kernels.ts";
import { QUANTILE_STEPS as STEPS } from "../wasm/protocol.ts";
import { valuesOf } from "./handles.ts";

/** Where a value lies when a range is cut into equal steps, from 0 up to `most`. */
function placeOf(value: number, [low, high]: Range, most: number): number {
  return Math.min(most, Math.max(0, (value - low) * (STEPS / (high - low))));
}

function histogram(values: Float32Array, weights: Float32Array | undefined, range: Range): Float64Array {
  const bins = new Float64Array(STEPS);
  for (let at = 0; at < values.length; at++) {
    bins[Math.floor(placeOf(values[at], range, STEPS - 1))] += weights?.[at] ?? 1;
  }
  return bins;
}

/** See `Kernels.quantiles`. */
export function quantiles(plane: Plane, weights: Plane | undefined, range: Range, count: number): Float64Array {
  const [low, high] = range;
  const bins = histogram(valuesOf(plane), weights && valuesOf(weights), range);
  const total = bins.reduce((sum, weight) => sum + weight);
  let bin = 0;
  let below = 0;
  return new Float64Array(count).map((_, i) => {
    const wanted = (i + 0.5) / count * total;
    while (below + bins[bin] < wanted) {
      below += bins[bin];
      bin++;
    }
    return low + (bin + (wanted - below) / bins[bin]) * (high - low) / STEPS;
  });
}

/** The change that takes the quantiles `from` to the quantiles `to`, at equal steps over a range. */
function changeCurve(from: Float64Array, to: Float64Array, [low, high]: Range, gain: number): Float64Array {
  let i = 0;
  return new Float64Array(STEPS + 1).map((_, at) => {
    const value = low + at * ((high - low) / STEPS);
    while (i < from.length - 2 && from[i + 1] < value) i++;
    const along = Math.min(1, (value - from[i]) / (from[i + 1] - from[i] || 1));
    return gain * ((1 - along) * (to[i] - from[i]) + along * (to[i + 1] - from[i + 1]));
  });
}

/** See `Kernels.moveQuantiles`. */
export function moveQuantiles(plane: Plane, from: Float64Array, to: Float64Array, gain: number): void {
  const values = valuesOf(plane);
  const range = spanOf(from);
  const curve = changeCurve(from, to, range, gain);
  for (let at = 0; at < values.length; at++) {
    const place = placeOf(values[at], range, STEPS);
    const step = Math.min(STEPS - 1, Math.floor(place));
    values[at] += curve[step] + (place - step) * (curve[step + 1] - curve[step]);
  }
}
