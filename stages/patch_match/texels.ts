/** What patches are compared by: three principal components and the grain, each in a byte. */

/** The most pixels that the components' spread is estimated from. */
const MOST_STUDIED = 1 << 14;

/** The deviations of the strongest component that half a byte's range holds, at least and at most. */
const LEAST_REACH = 2.5;
const MOST_REACH = 5;

/** Weak components are raised by this power of how much weaker they are, and at most by `MOST_RAISE`. */
const WHITENING = 0.3;
const MOST_RAISE = 3;

/** What a step between neighbouring pixels counts for, against a difference of tone. */
const GRAIN_WEIGHT = 0.6;

/** How planes become texels. */
export interface TexelRule {
  /** See `PatchSource.projection`. */
  readonly projection: Float32Array;
  /** The variance of a texel, summed over its bytes. */
  readonly variance: number;
}

/** The mean of a sum of planes over some places, its deviation, and the greatest distance from the mean. */
function spreadOf(planes: readonly Float32Array[], factors: readonly number[], places: readonly number[]): number[] {
  const values = places.map((place) => factors.reduce((sum, factor, i) => sum + factor * planes[i][place], 0));
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
  const reach = values.reduce((most, value) => Math.max(most, Math.abs(value - mean)), 0);
  return [mean, Math.sqrt(variance), reach];
}

/** The rule for an atlas's planes: its channels, and then the grain if it has one. `basis` has a component in each row. */
export function texelRule(planes: readonly Float32Array[], basis: Float64Array, usable: Int32Array): TexelRule {
  const channels = Math.sqrt(basis.length);
  const step = Math.ceil(usable.length / MOST_STUDIED);
  const places = Array.from({ length: Math.ceil(usable.length / step) }, (_, i) => usable[i * step]).filter(Boolean);
  const hasGrain = planes.length > channels;
  const components = Array.from(
    { length: Math.min(channels, hasGrain ? 3 : 4) },
    (_, k) => [...basis.subarray(k * channels, (k + 1) * channels)],
  );
  const rows = hasGrain ? [...components, [...new Array(channels).fill(0), 1]] : components;
  const spreads = rows.map((factors) => spreadOf(planes, factors, places.length ? places : [0]));

  const strongest = Math.max(...spreads.slice(0, components.length).map(([, deviation]) => deviation));
  const reach = Math.min(MOST_REACH * strongest, Math.max(LEAST_REACH * strongest, spreads[0][2]));
  // A level may be flat, as a fine texture's coarse ones are. A 16-bit step is then the least that is told apart.
  const unit = 127 / Math.max(reach, 127 / 65535);
  const projection = new Float32Array(4 * (planes.length + 1));
  let variance = 0;
  rows.forEach((factors, byte) => {
    const [mean, deviation] = spreads[byte];
    const raise = byte < components.length
      ? Math.min(MOST_RAISE, (strongest / deviation) ** WHITENING || 1)
      : GRAIN_WEIGHT;
    const scale = Math.min(unit * raise, 127 / (LEAST_REACH * deviation));
    projection.set(factors.map((factor) => factor * scale), byte * (planes.length + 1));
    projection[byte * (planes.length + 1) + planes.length] = 128 - mean * scale;
    variance += (deviation * scale) ** 2;
  });
  return { projection, variance: Math.max(1, variance) };
}
