import type { StoredMap } from "./feature_map.ts";

/** The steps of a histogram or a curve. */
const STEPS = 4096;

/** A map's weighted quantiles at (i + ½) / count, from a fine histogram. */
export function quantilesOf(map: StoredMap, count: number): Float64Array {
  const { plane, domain: { kernels } } = map, weights = map.weightPlane();
  const [low, high] = kernels.extremes(plane, weights), result = new Float64Array(count).fill(low);
  if (!(high > low)) return result;
  kernels.scope(() => readQuantiles(kernels.histogram(plane, weights, [low, high], STEPS), low, high, result));
  return result;
}

function readQuantiles(bins: Float64Array, low: number, high: number, result: Float64Array): void {
  const step = (high - low) / bins.length;
  let total = 0;
  for (let bin = 0; bin < bins.length; bin++) total += bins[bin];
  for (let i = 0, bin = 0, below = 0; i < result.length; i++) {
    const wanted = (i + 0.5) / result.length * total;
    while (below + bins[bin] < wanted) below += bins[bin++];
    result[i] = low + (bin + (wanted - below) / bins[bin]) * step;
  }
}

/** Moves a map by `gain` times the piecewise linear change that takes the quantiles `from` to the quantiles `to`. */
export function moveQuantiles(map: StoredMap, from: Float64Array, to: Float64Array, gain: number): void {
  const last = from.length - 1, low = from[0], high = Math.max(from[last], low + 1e-12 * (1 + Math.abs(low)));
  const curve = new Float64Array(STEPS + 1), step = (high - low) / STEPS;
  for (let at = 0, i = 0; at < curve.length; at++) {
    const value = low + at * step;
    while (i < last - 1 && from[i + 1] < value) i++;
    const along = Math.min(1, (value - from[i]) / (from[i + 1] - from[i] || 1));
    curve[at] = gain * ((1 - along) * (to[i] - from[i]) + along * (to[i + 1] - from[i + 1]));
  }
  map.domain.kernels.addCurve(map.plane, [low, high], curve);
}
