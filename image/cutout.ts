/** A cut-out's transparent pixels hold colours that nobody was meant to see. A packed map's alpha is data like the rest. */
import type { Image } from "./image.ts";
import { hasOpacity } from "./real.ts";
import { spreadInto } from "./spread.ts";

/** An opacity below this is none: it is under half of an 8-bit level. */
const CLEAR = 0.5 / 255;

/** In a cut-out, at least this share of the pixels is clear. Data such as a height reaches zero in few. */
const LEAST_CLEAR_SHARE = 0.02;

/** Hidden colours whose mean and deviation are within this many deviations of the visible ones' continue the picture. */
const ALIKE = 0.5;

/** A picture with no more colours than this is drawn with a palette. */
const MOST_IN_PALETTE = 256;

/** The mean and the standard deviation of a plane where `clear` has the given mark. */
function momentsWhere(plane: Float32Array, clear: Float32Array, mark: number): { mean: number; deviation: number } {
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let at = 0; at < plane.length; at++) {
    if (clear[at] !== mark) continue;
    count++;
    sum += plane[at];
    squares += plane[at] * plane[at];
  }
  const mean = sum / count;
  return { mean, deviation: Math.sqrt(Math.max(0, squares / count - mean * mean)) };
}

function hidesOtherColours(plane: Float32Array, clear: Float32Array): boolean {
  const visible = momentsWhere(plane, clear, 0);
  const hidden = momentsWhere(plane, clear, 1);
  const difference = Math.max(Math.abs(hidden.mean - visible.mean), Math.abs(hidden.deviation - visible.deviation));
  return difference > ALIKE * visible.deviation + CLEAR;
}

/** A cut-out with its visible colours spread under its clear pixels. Any other picture comes back itself. */
export function withoutHiddenColours(image: Image): Image {
  if (!hasOpacity(image)) return image;
  const colours = image.planes.slice(0, -1);
  const alpha = image.planes[colours.length];
  const clear = new Float32Array(alpha.length);
  let count = 0;
  for (let at = 0; at < alpha.length; at++) {
    clear[at] = Number(alpha[at] < CLEAR);
    count += clear[at];
  }
  const isCutOut = count >= LEAST_CLEAR_SHARE * alpha.length &&
    colours.some((plane) => hidesOtherColours(plane, clear));
  if (!isCutOut) return image;
  const spread = colours.map((plane) => spreadInto(plane, clear, image));
  keepToPalette(spread, clear);
  return { ...image, planes: [...spread, alpha] };
}

/** A pixel's colour as one number, with so many levels in each plane. */
function keyAt(planes: readonly Float32Array[], at: number, levels: number): number {
  let key = 0;
  for (const plane of planes) key = key * levels + Math.round(plane[at] * (levels - 1));
  return key;
}

/** Where few colours are visible, as in pixel art, gives each clear pixel the nearest of them, so that none is added. */
function keepToPalette(planes: readonly Float32Array[], clear: Float32Array): void {
  const palette = new Map<number, number>();
  for (let at = 0; at < clear.length; at++) {
    if (!clear[at] && palette.set(keyAt(planes, at, 65536), at).size > MOST_IN_PALETTE) return;
  }
  const visible = [...palette.values()];
  const nearest = new Map<number, number>();
  for (let at = 0; at < clear.length; at++) {
    if (!clear[at]) continue;
    const key = keyAt(planes, at, 32);
    if (!nearest.has(key)) {
      const distances = visible.map((other) => planes.reduce((sum, plane) => sum + (plane[other] - plane[at]) ** 2, 0));
      nearest.set(key, visible[distances.indexOf(Math.min(...distances))] ?? at);
    }
    for (const plane of planes) plane[at] = plane[nearest.get(key)!];
  }
}
