/** The engine works between 0 and 1. Real data is mapped into that range, with room to spare, and back. */
import { rangeOf } from "./real.ts";

/** A value in its own units is `offset + scale ×` the engine's. */
export interface Units {
  readonly offset: number;
  readonly scale: number;
}

/** The units of a picture's plane. */
export const PICTURE_UNITS: Units = { offset: 0, scale: 1 };

/** A result may go this many deviations from the mean. A Gaussian sample does so once in 10¹⁵. */
const DEVIATIONS = 8;

/** With an offset, a value keeps 24 bits of the whole scale. One this many times smaller would keep under 12 of its own. */
const MOST_CONTRAST = 2 ** 12;

/** The mean and deviation of the finite samples, and the geometric mean of the positive ones among a share of them. */
function summarise(planes: readonly Float32Array[], origin: number): Record<"mean" | "deviation" | "typical", number> {
  const LOGARITHM_EVERY = 7;
  let count = 0;
  let sum = 0;
  let squares = 0;
  let positives = 0;
  let logarithms = 0;
  for (const plane of planes) {
    for (let at = 0; at < plane.length; at++) {
      const value = plane[at];
      if (!Number.isFinite(value)) continue;
      count++;
      sum += value - origin;
      squares += (value - origin) ** 2;
      if (at % LOGARITHM_EVERY || value <= 0) continue;
      positives++;
      logarithms += Math.log(value);
    }
  }
  const deviation = Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2));
  return { mean: origin + sum / count, deviation, typical: Math.exp(logarithms / positives) };
}

/** Units for some planes of one quantity. They leave half the range free on each side, and `DEVIATIONS` around the mean. */
export function unitsFor(planes: readonly Float32Array[]): Units {
  const { low, high } = rangeOf(planes);
  if (!(high > low)) return { offset: high === low ? low : 0, scale: 1 };
  const { mean, deviation, typical } = summarise(planes, low);
  const room = (high - low) / 2;
  const bottom = Math.min(low - room, mean - DEVIATIONS * deviation);
  const top = Math.max(high + room, mean + DEVIATIONS * deviation);
  // Light with a sun in it: zero stays zero and the scale is a power of two, so the shadows keep every bit.
  if (low >= 0 && top - bottom > MOST_CONTRAST * typical) return { offset: 0, scale: 2 ** Math.ceil(Math.log2(top)) };
  return { offset: bottom, scale: top - bottom };
}

function isPicture({ offset, scale }: Units): boolean {
  return offset === 0 && scale === 1;
}

/** A plane for the engine. It is the plane itself if that needs no mapping. */
export function fromUnits(plane: Float32Array, units: Units): Float32Array {
  return isPicture(units) ? plane : plane.map((value) => (value - units.offset) / units.scale);
}

/** Puts a plane of the engine's into its own units, in place. */
export function intoUnits(plane: Float32Array, units: Units): void {
  if (isPicture(units)) return;
  for (let at = 0; at < plane.length; at++) plane[at] = units.offset + units.scale * plane[at];
}
