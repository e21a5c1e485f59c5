/** What patches are compared by: a few principal components and the grain, each in a byte. */

/** The bytes of a texel. */
const BYTES = 4;

/** The most pixels that the components are estimated from. */
const MOST_STUDIED = 1 << 12;

/** The deviations of the strongest component that half a byte's range holds, at least and at most. */
const LEAST_REACH = 2.5;
const MOST_REACH = 5;

/** Weak components are raised by this power of how much weaker they are, and at most by `MOST_RAISE`. */
const WHITENING = 0.3;
const MOST_RAISE = 3;

/** What a step between neighbouring pixels counts for, against a difference of tone. */
const GRAIN_WEIGHT = 0.6;

/** The least difference that is told apart. A level may be flat, as a fine texture's coarse ones are. */
const LEAST_STEP = 1 / 65535;

/** Enough steps of the power method. Components that are too alike to part by then serve as well mixed. */
const POWER_STEPS = 40;

/** How planes become texels. */
export interface TexelRule {
  /** See `PatchPicture.projection`. */
  readonly projection: Float32Array;
  /** The variance of a texel, summed over its bytes. */
  readonly variance: number;
}

/** Some values less their mean. */
interface Centred {
  readonly mean: number;
  readonly values: readonly number[];
  readonly deviation: number;
}

function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}

function centred(raw: readonly number[]): Centred {
  const mean = raw.reduce((sum, value) => sum + value) / raw.length;
  const values = raw.map((value) => value - mean);
  return { mean, values, deviation: Math.sqrt(dot(values, values) / values.length) };
}

/** The strongest eigenvectors of a covariance, by the power method. */
function strongest(covariance: readonly (readonly number[])[], count: number): number[][] {
  const found: number[][] = [];
  while (found.length < count) {
    let vector = covariance.map((_, i) => 1 / (1 + (i + found.length) % covariance.length));
    for (let step = 0; step < POWER_STEPS; step++) {
      vector = covariance.map((row) => dot(row, vector));
      for (const earlier of found) {
        const along = dot(vector, earlier);
        vector = vector.map((value, i) => value - along * earlier[i]);
      }
      const length = Math.hypot(...vector) || 1;
      vector = vector.map((value) => value / length);
    }
    found.push(vector);
  }
  return found;
}

/**
 * Each component's factor for each channel. Where there are too many channels for all to count, as in a material, a
 * smooth one counts for more: a seam that is lost in a colour's grain is a cliff in a height map.
 */
function componentsOf(channels: readonly Float32Array[], places: readonly number[], count: number): number[][] {
  const all = channels.map((plane) => centred(places.map((place) => plane[place])));
  const scales = channels.map((plane, c) => {
    const step = centred(places.map((place) => plane[place + 1] - plane[place])).deviation;
    return channels.length < BYTES ? 1 : 1 / Math.sqrt((all[c].deviation + LEAST_STEP) * (step + LEAST_STEP));
  });
  const covariance = all.map((a, i) => all.map((b, j) => dot(a.values, b.values) * scales[i] * scales[j]));
  const typical = Math.min(...scales);
  return strongest(covariance, Math.min(count, channels.length)).map((row) =>
    row.map((factor, c) => factor * scales[c] / typical)
  );
}

/** The rule for an atlas's planes: some channels, and then the grain if it has one. `usable` are places to study. */
export function texelRule(planes: readonly Float32Array[], channels: number, usable: Int32Array): TexelRule {
  const step = Math.ceil(usable.length / MOST_STUDIED);
  const places = Array.from({ length: Math.ceil(usable.length / step) }, (_, i) => usable[i * step]);
  const hasGrain = planes.length > channels;
  const components = componentsOf(planes.slice(0, channels), places, BYTES - Number(hasGrain));
  const rows = hasGrain ? [...components, [...new Array(channels).fill(0), 1]] : components;
  const spreads = rows.map((factors) =>
    centred(places.map((place) => dot(factors, planes.map((plane) => plane[place]))))
  );

  const [{ deviation: first, values }] = spreads;
  const farthest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const reach = Math.min(MOST_REACH * first, Math.max(LEAST_REACH * first, farthest));
  const unit = Math.min(127 / reach, 1 / LEAST_STEP);
  const projection = new Float32Array(BYTES * (planes.length + 1));
  let variance = 0;
  rows.forEach((factors, byte) => {
    const { mean, deviation } = spreads[byte];
    const raise = byte < components.length ? Math.min(MOST_RAISE, (first / deviation) ** WHITENING || 1) : GRAIN_WEIGHT;
    const scale = Math.min(unit * raise, 127 / (LEAST_REACH * deviation));
    projection.set(factors.map((factor) => factor * scale), byte * (planes.length + 1));
    projection[byte * (planes.length + 1) + planes.length] = 128 - mean * scale;
    variance += (deviation * scale) ** 2;
  });
  return { projection, variance: Math.max(1, variance) };
}
