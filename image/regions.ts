/** Regions are planes of weights that sum to one at each pixel. */
import type { Image, Size } from "./image.ts";
import { type Legend, nearestMix } from "./legend.ts";
import { boxBlur, dilate } from "./masks.ts";
import { resize } from "./resize.ts";

/** The regions that a range of tones is cut into. */
const TONES = 4;

/** A reference's tones are means over about this share of its short side, each way. */
const TONE_REACH = 1 / 40;

/** The bins in which tones are ranked. */
const RANK_BINS = 4096;

/** The share of a guide's pixels that may lie beyond each end of its range, and the least range that is stretched. */
const OUTLIERS = 0.01;
const LEAST_RANGE = 0.1;

/** A label this near a mix of two others could be their anti-aliased border, which is at most this many pixels wide. */
const LIKE_A_MIX = 0.15;
const BORDER_WIDTH = 3;

/** A 3×3 square lies within a label if this much of it does. */
const SOLID = 0.9;

/** The Rec. 601 weights of red, green and blue. */
const LUMA = [0.299, 0.587, 0.114];

/** Scales some planes, in place, so that they sum to one. */
function normalised(planes: Float32Array[]): Float32Array[] {
  for (let at = 0; at < planes[0].length; at++) {
    let sum = 0;
    for (const plane of planes) sum += plane[at];
    for (const plane of planes) plane[at] /= sum;
  }
  return planes;
}

/** Regions at another size. */
export function regionsAt(regions: Float32Array[], { width, height }: Size, size: Size): Float32Array[] {
  if (width === size.width && height === size.height) return regions;
  return normalised([...resize({ width, height, planes: regions }, size).planes]);
}

/** Where black meets white, anti-aliasing draws a line of grey. If grey is a label too, this takes that line away. */
export function withoutSlivers(regions: Float32Array[], size: Size, { colours }: Legend): Float32Array[] {
  const isLikeAMix = (label: number): boolean =>
    colours.length > 2 && nearestMix(colours.toSpliced(label, 1), colours[label]).miss < LIKE_A_MIX;
  const isTiny = Math.min(size.width, size.height) < (2 * BORDER_WIDTH) ** 2;
  if (isTiny || !colours.some((_, label) => isLikeAMix(label))) return regions;
  // A border pixel that loses its label goes to the labels that lie solid beside it. If none does, it keeps its own.
  const [own, beside] = [1e-6, 1e-3];
  return normalised(regions.map((region) => {
    const solid = boxBlur(region, size, 1).map((share) => Number(share > SOLID));
    const near = dilate(solid, size, BORDER_WIDTH);
    return region.map((share, at) => near[at] ? share + beside : own * share);
  }));
}

/** How light each pixel is. What is transparent is black, or white if all the rest is black. */
export function tonesOf({ planes }: Image): Float32Array {
  const [red, green, blue] = planes;
  const tones = planes.length < 3
    ? red
    : red.map((_, at) => LUMA[0] * red[at] + LUMA[1] * green[at] + LUMA[2] * blue[at]);
  if (planes.length % 2) return tones;
  const alpha = planes[planes.length - 1];
  const overBlack = tones.map((tone, at) => tone * alpha[at]);
  return overBlack.some((tone) => tone > LEAST_RANGE) ? overBlack : alpha.map((opacity) => 1 - opacity);
}

function binOf(tone: number): number {
  return Math.min(RANK_BINS - 1, Math.max(0, Math.floor(tone * RANK_BINS)));
}

/** For each bin, the share of the tones that lie below it. One more entry follows, which is 1. */
function sharesBelow(tones: Float32Array): Float64Array {
  const below = new Float64Array(RANK_BINS + 1);
  for (const tone of tones) below[binOf(tone) + 1] += 1 / tones.length;
  for (let bin = 1; bin <= RANK_BINS; bin++) below[bin] += below[bin - 1];
  return below;
}

/** Tones that reach from 0 to 1, unless they are nearly flat. */
export function stretched(tones: Float32Array): Float32Array {
  const below = sharesBelow(tones);
  const [low, high] = [OUTLIERS, 1 - OUTLIERS].map((wanted) => below.findIndex((share) => share > wanted) / RANK_BINS);
  return high - low < LEAST_RANGE ? tones : tones.map((tone) => (tone - low) / (high - low));
}

/** The rank of each pixel's surroundings, from 0 for the darkest to 1 for the lightest. */
export function tonesOfReference(image: Image): Float32Array {
  const radius = Math.ceil(TONE_REACH * Math.min(image.width, image.height));
  const tones = boxBlur(boxBlur(tonesOf(image), image, radius), image, radius);
  const below = sharesBelow(tones);
  return tones.map((tone) => (below[binOf(tone)] + below[binOf(tone) + 1]) / 2);
}

/** Regions that overlap, and that would have equal areas if all tones were as common. */
export function toneRegions(tones: Float32Array): Float32Array[] {
  const places = tones.map((tone) => Math.min(TONES - 1, Math.max(0, TONES * tone - 0.5)));
  return Array.from({ length: TONES }, (_, region) => places.map((place) => Math.max(0, 1 - Math.abs(place - region))));
}
