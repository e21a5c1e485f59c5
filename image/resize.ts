import type { Image, Size } from "./image.ts";
import { type Range, rangeOf, unknownPixels } from "./real.ts";
import type { Interleaved, Samples } from "./samples.ts";
import { spreadInto } from "./spread.ts";

/** The lobes of the Lanczos filter on each side. */
const LOBES = 3;

/** The source samples that make one output sample: `weights[i]` belongs to sample `first + i`. */
interface Taps {
  readonly first: number;
  readonly weights: Float64Array;
}

/** The size with the same shape whose short side is `side`. It never enlarges. */
export function fitShortSide({ width, height }: Size, side: number): Size {
  const scale = Math.min(1, side / Math.min(width, height));
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** A pixel is marked in a resized mask if over this share of it was. */
const MARKED_SHARE = 0.1;

/**
 * Resamples with a Lanczos filter, widened when shrinking so that fine detail does not alias. It clamps a picture to
 * 0..1, and real data to its own range. Alpha is filtered like any other plane. The resolution no longer holds, and goes.
 */
export function resize({ resolution: _, ...image }: Image, { width, height }: Size): Image {
  const size = { width, height };
  const scale = image.depth === 32 ? resizeReal : resizePlane;
  return { ...image, ...size, planes: image.planes.map((plane) => scale(plane, image, size)) };
}

/** A mask at another size, in which every pixel that is partly marked counts. */
export function resizeMask(mask: Float32Array, from: Size, to: Size): Float32Array {
  return resizePlane(mask, from, to).map((share) => Number(share > MARKED_SHARE));
}

function resizePlane(samples: Float32Array, { width, height }: Size, to: Size, range?: Range): Float32Array {
  return resample({ width, height, samples, channels: 1, max: 1 }, to, range);
}

/** What is unknown stays so, and does not spoil its neighbours. */
function resizeReal(plane: Float32Array, from: Size, to: Size): Float32Array {
  const unknown = unknownPixels([plane]);
  const resized = resizePlane(unknown ? spreadInto(plane, unknown, from) : plane, from, to, rangeOf([plane]));
  if (!unknown) return resized;
  return resizeMask(unknown, from, to).map((marked, at) => marked ? NaN : resized[at]);
}

/** The filter of `resize`, on samples as a file stores them. The result is interleaved too, with white at 1. */
export function resample(
  source: Interleaved,
  { width, height }: Size,
  { low, high }: Range = { low: 0, high: 1 },
): Float32Array {
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    throw new RangeError(`Cannot resize to ${width}×${height}: the sides must be whole numbers from 1 up.`);
  }
  const { samples, channels, stride = channels, max } = source;
  const padded = stride === 4 && channels < 4 && samples.BYTES_PER_ELEMENT === 1 && samples.byteOffset % 4 === 0;
  const words = padded ? new Int32Array(samples.buffer, samples.byteOffset, samples.length / 4) : undefined;
  const across = lanczosTaps(source.width, width);
  const down = lanczosTaps(source.height, height);
  const row = new Float64Array(source.width * stride);
  const output = new Float32Array(width * height * channels);
  for (let y = 0, at = 0; y < height; y++) {
    if (words) blendWords(words, down[y], row);
    else blendRows(samples, down[y], row);
    for (const { first, weights } of across) {
      for (let c = 0; c < channels; c++) {
        output[at++] = Math.min(Math.max(weightedSum(row, first * stride + c, stride, weights) / max, low), high);
      }
    }
  }
  return output;
}

/** L(x) = sinc(x) · sinc(x / LOBES), for |x| ≤ LOBES. */
function lanczos(x: number): number {
  const angle = Math.PI * x;
  return x === 0 ? 1 : LOBES * Math.sin(angle) * Math.sin(angle / LOBES) / angle ** 2;
}

/** Taps beyond an edge are left out, and the rest are scaled to sum to one. */
function lanczosTaps(from: number, to: number): Taps[] {
  const ratio = from / to;
  const stretch = Math.max(1, ratio);
  const reach = from === to ? 0 : LOBES * stretch;
  return Array.from({ length: to }, (_, i) => {
    const centre = (i + 0.5) * ratio - 0.5;
    const first = Math.max(0, Math.ceil(centre - reach));
    const last = Math.min(from - 1, Math.floor(centre + reach));
    const weights = new Float64Array(last - first + 1).map((_, k) => lanczos((first + k - centre) / stretch));
    const sum = weights.reduce((a, b) => a + b);
    return { first, weights: weights.map((weight) => weight / sum) };
  });
}

/** Sets `row` to a weighted sum of the source's rows. Most of the time goes here, so it adds four rows a pass. */
function blendRows(source: Samples, { first, weights }: Taps, row: Float64Array): void {
  const width = row.length;
  const line = (k: number): Samples => source.subarray((first + k) * width, (first + k + 1) * width);
  row.fill(0);
  let k = 0;
  for (; k + 4 <= weights.length; k += 4) {
    const a = line(k);
    const b = line(k + 1);
    const c = line(k + 2);
    const d = line(k + 3);
    const wa = weights[k];
    const wb = weights[k + 1];
    const wc = weights[k + 2];
    const wd = weights[k + 3];
    for (let x = 0; x < width; x++) row[x] += wa * a[x] + wb * b[x] + (wc * c[x] + wd * d[x]);
  }
  for (; k < weights.length; k++) {
    const a = line(k);
    const weight = weights[k];
    for (let x = 0; x < width; x++) row[x] += weight * a[x];
  }
}

/**
 * `blendRows` for pixels of three bytes and an unused fourth, as a JPEG gives. Loading a pixel at a time and using
 * whole-number weights is faster, and four products of 8 and 22 bits still fit into 32.
 */
function blendWords(source: Int32Array, { first, weights }: Taps, row: Float64Array): void {
  const ONE = 1 << 22;
  const width = row.length >> 2;
  const { imul } = Math;
  const line = (k: number): Int32Array => source.subarray((first + Math.min(k, weights.length - 1)) * width);
  const weight = (k: number): number => k < weights.length ? Math.round(weights[k] * ONE) : 0;
  row.fill(0);
  for (let k = 0; k < weights.length; k += 4) {
    const a = line(k);
    const b = line(k + 1);
    const c = line(k + 2);
    const d = line(k + 3);
    const wa = weight(k) | 0;
    const wb = weight(k + 1) | 0;
    const wc = weight(k + 2) | 0;
    const wd = weight(k + 3) | 0;
    const sum = (p: number, q: number, r: number, s: number): number =>
      (imul(wa, p & 255) + imul(wb, q & 255) + imul(wc, r & 255) + imul(wd, s & 255) | 0) * (1 / ONE);
    for (let x = 0; x < width; x++) {
      const p = a[x];
      const q = b[x];
      const r = c[x];
      const s = d[x];
      row[4 * x] += sum(p, q, r, s);
      row[4 * x + 1] += sum(p >> 8, q >> 8, r >> 8, s >> 8);
      row[4 * x + 2] += sum(p >> 16, q >> 16, r >> 16, s >> 16);
    }
  }
}

function weightedSum(row: Float64Array, start: number, step: number, weights: Float64Array): number {
  let sum = 0;
  for (let k = 0, at = start; k < weights.length; k++, at += step) sum += weights[k] * row[at];
  return sum;
}
