/** Real data: samples that are floats in their own units, where a picture's go from 0 to 1. */
import type { Image } from "./image.ts";

/** The least and the greatest of some samples. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

/** How far past black or white a picture's sample may be and still count as a rounding error. */
const SLACK = 1 / 255;

/** The range of the finite samples. With none, `low` is above `high`. */
export function rangeOf(planes: readonly Float32Array[]): Range {
  let low = Infinity;
  let high = -Infinity;
  for (const plane of planes) {
    for (let at = 0; at < plane.length; at++) {
      const value = plane[at];
      if (value < low && value > -Infinity) low = value;
      if (value > high && value < Infinity) high = value;
    }
  }
  return { low, high };
}

/** Whether a range lies between black and white. */
export function isWithinPicture({ low, high }: Range): boolean {
  return low >= -SLACK && high <= 1 + SLACK;
}

/** Whether a picture holds real data: it says so by its depth, or has samples that no picture has. */
export function isReal(image: Image): boolean {
  return image.depth === 32 || !image.planes.every(isAllWithinPicture);
}

function isAllWithinPicture(plane: Float32Array): boolean {
  for (let at = 0; at < plane.length; at++) if (!(plane[at] >= -SLACK && plane[at] <= 1 + SLACK)) return false;
  return true;
}

/** Marks the pixels at which any plane is NaN or infinite. Undefined if there is none. */
export function unknownPixels(planes: readonly Float32Array[]): Float32Array | undefined {
  let unknown: Float32Array | undefined;
  for (const plane of planes) {
    for (let at = 0; at < plane.length; at++) {
      if (Number.isFinite(plane[at])) continue;
      unknown ??= new Float32Array(plane.length);
      unknown[at] = 1;
    }
  }
  return unknown;
}

/** Whether the last plane is an opacity. In real data, a second or fourth plane may be a quantity like the others. */
export function hasOpacity({ planes, depth }: Image): boolean {
  return planes.length % 2 === 0 && (depth !== 32 || isWithinPicture(rangeOf(planes.slice(-1))));
}

/** The values that black and white stand for when a picture is shown, if they are not 0 and 1. */
export function shownRange(image: Image): Range | undefined {
  if (image.depth !== 32) return undefined;
  const range = rangeOf(hasOpacity(image) ? image.planes.slice(0, -1) : image.planes);
  return isWithinPicture(range) ? undefined : range;
}

/** Real data as a 16-bit picture, with `range` from black to white, and black where it is unknown. Any other as it is. */
export function viewable(image: Image, range: Range | undefined = shownRange(image)): Image {
  if (image.depth !== 32) return image;
  const opacity = hasOpacity(image) ? image.planes.length - 1 : -1;
  const planes = image.planes.map((plane, channel) => {
    const { low, high } = range && channel !== opacity ? range : { low: 0, high: 1 };
    return plane.map((value) => Math.min(1, Math.max(0, (value - low) / (high - low) || 0)));
  });
  return { ...image, planes, depth: 16 };
}
