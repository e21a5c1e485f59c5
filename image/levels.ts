/** The mean and the contrast of a picture's samples. */

type Planes = readonly Float32Array[];

/** A mean and a standard deviation, over all the samples of some planes together. */
export interface Levels {
  readonly mean: number;
  readonly rms: number;
}

/** A sample this far past black or white would have been rounded to it anyway. */
export const CLIPPING_SLACK = 0.5 / 255;

/** Contrast below this share of the mean is rounding error, and is not amplified. */
const FLAT = 1e-6;

/** How near a fit comes before it stops, and the most rounds that it takes, which only heavy clipping needs. */
const FITTED = 1e-5;
const MOST_ROUNDS = 300;

/** Plain rounding may move the mean or the contrast this far. */
const ROUNDING_SLACK = 4e-4;

/** The levels of some planes, leaving out unknown samples and the pixels that `hole` marks. */
export function levelsOf(planes: Planes, hole?: Float32Array): Levels {
  // Sums about a sample keep their precision where the mean is far from zero.
  const origin = planes[0].find(Number.isFinite) ?? 0;
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (const plane of planes) {
    for (let at = 0; at < plane.length; at++) {
      if (hole?.[at] || !Number.isFinite(plane[at])) continue;
      count++;
      sum += plane[at] - origin;
      squares += (plane[at] - origin) ** 2;
    }
  }
  return { mean: origin + sum / count, rms: Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2)) };
}

/** Planes under the one gain and offset that take them from some levels to others. A level that is not given stays. */
export function relevelled(planes: Planes, from: Levels, to: Partial<Levels>): Float32Array[] {
  const { mean = from.mean, rms = from.rms } = to;
  const gain = from.rms > FLAT * Math.abs(from.mean) ? rms / from.rms : 1;
  return planes.map((plane) => plane.map((value) => mean + gain * (value - from.mean)));
}

/** Planes cut off at black and white. */
export function clamped(planes: Planes): Float32Array[] {
  return planes.map((plane) => plane.map((value) => Math.min(1, Math.max(0, value))));
}

/** The share of the pixels at which any of up to three planes is past black or white. */
export function clippedShare(planes: Planes): number {
  const [red, green = red, blue = red] = planes;
  const isPast = (value: number): boolean => value < -CLIPPING_SLACK || value > 1 + CLIPPING_SLACK;
  let count = 0;
  for (let at = 0; at < red.length; at++) if (isPast(red[at]) || isPast(green[at]) || isPast(blue[at])) count++;
  return count / red.length;
}

/** By how much some levels miss those that are wanted. */
export function missOf(levels: Levels, { mean = levels.mean, rms = levels.rms }: Partial<Levels>): number {
  return Math.max(Math.abs(levels.mean - mean), Math.abs(levels.rms - rms));
}

/** Planes, not yet clamped, with the gain and the offset under which they have the wanted levels once they are. */
export function fittedForClamping(planes: Planes, wanted: Partial<Levels>): Float32Array[] {
  const own = levelsOf(planes);
  let aim: Levels = { mean: wanted.mean ?? own.mean, rms: wanted.rms ?? own.rms };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const reached = levelsOf(clamped(relevelled(planes, own, aim)));
    if (missOf(reached, wanted) < FITTED) break;
    const { mean = reached.mean, rms = reached.rms } = wanted;
    // Clamping only ever lessens the effect of a change, so neither of these steps overshoots.
    aim = { mean: aim.mean + mean - reached.mean, rms: aim.rms + rms - reached.rms };
  }
  return relevelled(planes, own, aim);
}

/**
 * Clamped planes as a file of `bits` a sample holds them. A picture of a few flat tones has all of each rounded the same
 * way, which moves its levels. Then each rounding error is carried to the next sample, so that they cancel.
 */
export function quantised(planes: Planes, bits: number): Float32Array[] {
  const white = 2 ** bits - 1;
  const rounded = planes.map((plane) => plane.map((value) => Math.round(white * value) / white));
  if (missOf(levelsOf(rounded), levelsOf(planes)) < ROUNDING_SLACK) return rounded;
  return planes.map((plane) => {
    let carried = 0;
    return plane.map((value) => {
      const exact = white * value + carried;
      const step = Math.min(white, Math.max(0, Math.round(exact)));
      carried = exact - step;
      return step / white;
    });
  });
}
