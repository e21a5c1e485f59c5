/** Loops over one map's values. They are a small share of a run, so both backends use these. */

/** The weighted means of t⁰, t¹ … t^order, for t = (value − centre) / scale. The order is at most 12. */
export function powerMeans(
  values: Float32Array,
  weights: Float32Array | undefined,
  centre: number,
  scale: number,
  order: number,
): number[] {
  let s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0, s7 = 0, s8 = 0, s9 = 0, s10 = 0, s11 = 0, s12 = 0;
  const factor = 1 / scale;
  for (let i = 0; i < values.length; i++) {
    const weight = weights === undefined ? 1 : weights[i];
    const t = (values[i] - centre) * factor, t2 = t * t;
    s0 += weight, s1 += weight * t, s2 += weight * t2;
    if (order <= 2) continue;
    const t3 = t2 * t, weighted = weight * t3;
    s3 += weighted, s4 += weighted * t, s5 += weighted * t2, s6 += weighted * t3;
    if (order <= 6) continue;
    const sixth = weighted * t3, ninth = sixth * t3;
    s7 += sixth * t, s8 += sixth * t2, s9 += ninth, s10 += ninth * t, s11 += ninth * t2, s12 += ninth * t3;
  }
  return [s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, s12].slice(0, order + 1).map((sum) => sum / s0);
}

/** The least and the greatest of the values that have weight. */
export function extremes(values: Float32Array, weights?: Float32Array): [number, number] {
  let low = Infinity, high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (weights !== undefined && weights[i] === 0) continue;
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** Replaces each value with a cubic of it, clamped. The coefficients start with the constant. */
export function applyCubic(
  values: Float32Array,
  [a = 0, b = 0, c = 0, d = 0]: readonly number[],
  low: number,
  high: number,
): void {
  for (let i = 0; i < values.length; i++) {
    const t = values[i], y = a + t * (b + t * (c + t * d));
    values[i] = y < low ? low : y > high ? high : y;
  }
}

const BINS = 4096;

/** The weighted quantiles at (i + ½) / count, from a fine histogram. */
export function quantiles(values: Float32Array, weights: Float32Array | undefined, count: number): Float64Array {
  const [low, high] = extremes(values, weights), result = new Float64Array(count).fill(low);
  if (!(high > low)) return result;
  const bins = new Float64Array(BINS), density = (BINS - 1e-3) / (high - low);
  for (let i = 0; i < values.length; i++) {
    const weight = weights === undefined ? 1 : weights[i];
    if (weight > 0) bins[(values[i] - low) * density | 0] += weight;
  }
  const total = bins.reduce((sum, weight) => sum + weight);
  for (let i = 0, bin = 0, below = 0; i < count; i++) {
    const wanted = (i + 0.5) / count * total;
    while (below + bins[bin] < wanted) below += bins[bin++];
    result[i] = low + (bin + (wanted - below) / bins[bin]) / density;
  }
  return result;
}

/** Moves values by `gain` times the piecewise linear change that takes the quantiles `from` to the quantiles `to`. */
export function moveQuantiles(values: Float32Array, from: Float64Array, to: Float64Array, gain: number): void {
  const last = from.length - 1, low = from[0], density = BINS / Math.max(from[last] - low, 1e-20);
  const changes = new Float64Array(BINS + 2);
  for (let bin = 0, i = 0; bin < changes.length; bin++) {
    const value = low + bin / density;
    while (i < last - 1 && from[i + 1] < value) i++;
    const along = Math.min(1, (value - from[i]) / (from[i + 1] - from[i] || 1));
    changes[bin] = gain * ((1 - along) * (to[i] - from[i]) + along * (to[i + 1] - from[i + 1]));
  }
  for (let i = 0; i < values.length; i++) {
    const place = Math.min(BINS, Math.max(0, (values[i] - low) * density)), bin = place | 0;
    values[i] += changes[bin] + (place - bin) * (changes[bin + 1] - changes[bin]);
  }
}

/** to += factor · from. */
export function addScaled(to: Float32Array, from: Float32Array, factor: number): void {
  for (let i = 0; i < to.length; i++) to[i] += factor * from[i];
}

/** Whether there is no NaN and no infinity. */
export function allFinite(values: ArrayLike<number>): boolean {
  for (let i = 0; i < values.length; i++) if (0 * values[i] !== 0) return false;
  return true;
}
