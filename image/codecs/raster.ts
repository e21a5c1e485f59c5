import type { Image, Size } from "../image.ts";
import { fitShortSide, resample } from "../resize.ts";
import type { Interleaved, Samples } from "../samples.ts";
import { spells } from "./bytes.ts";
import { MAX_PROFILE_BYTES } from "./faults.ts";

/** A picture as its file stores it. Every decoder gives one. */
export interface Raster extends Interleaved {
  /** The EXIF orientation, 1 to 8. */
  readonly orientation?: number;
  readonly profile?: Uint8Array;
}

/** The upright pixel (x, y) is stored at origin + x·across + y·down. */
interface Walk extends Size {
  readonly origin: number;
  readonly across: number;
  readonly down: number;
}

/** The side of the squares in which a picture is transposed, so that reading and writing both stay in the cache. */
const TILE = 64;

/** Turns a raster upright and splits it into planes, dropping alpha that is opaque everywhere. */
export function toImage(raster: Raster): Image {
  const { samples, max, channels, stride = channels, orientation = 1 } = raster;
  const transposed = orientation >= 5;
  const [width, height] = transposed ? [raster.height, raster.width] : [raster.width, raster.height];

  let [across, down] = transposed ? [raster.width * stride, stride] : [stride, raster.width * stride];
  let origin = 0;
  if ([2, 3, 6, 7].includes(orientation)) [origin, across] = [origin + (width - 1) * across, -across];
  if ([3, 4, 7, 8].includes(orientation)) [origin, down] = [origin + (height - 1) * down, -down];

  const count = channels % 2 === 0 && isOpaque(samples, channels - 1, stride, max) ? channels - 1 : channels;
  const planes = Array.from({ length: count }, () => new Float32Array(width * height));
  const walk = { width, height, origin, across, down };
  planes.forEach((plane, channel) => fillPlane(plane, samples, channel, walk, 1 / max));
  const profile = profileFor(raster.profile, count);
  return { width, height, planes, depth: depthOf(raster), ...profile && { profile: new Uint8Array(profile) } };
}

/** A picture scaled down, and the upright size that it had in its file. */
export interface ScaledImage {
  readonly image: Image;
  readonly original: Size;
}

/** Like `toImage`, but shrinks first, so that a large picture is never held as floats. */
export function toScaledImage(raster: Raster, shortSide: number): ScaledImage {
  const { width, height, channels, orientation = 1 } = raster, size = fitShortSide(raster, shortSide);
  const original = orientation >= 5 ? { width: height, height: width } : { width, height };
  if (size.width === width && size.height === height) return { image: toImage(raster), original };
  const small = { ...raster, ...size, samples: resample(raster, size), stride: channels, max: 1 };
  return { image: { ...toImage(small), depth: depthOf(raster) }, original };
}

function depthOf({ max, samples }: Raster): 8 | 16 {
  return max > 255 || samples instanceof Float32Array ? 16 : 8;
}

/** "| 0" tells the compiler that an index is a small integer, which halves the time. */
function fillPlane(plane: Float32Array, samples: Samples, channel: number, walk: Walk, scale: number): void {
  const width = walk.width | 0, height = walk.height | 0, across = walk.across | 0, down = walk.down | 0;
  for (let top = 0; top < height; top += TILE) {
    for (let left = 0; left < width; left += TILE) {
      const length = Math.min(TILE, width - left), bottom = Math.min(top + TILE, height);
      for (let y = top; y < bottom; y++) {
        let from = walk.origin + channel + left * across + y * down | 0, to = y * width + left | 0;
        for (const end = to + length; to < end; to++, from += across) plane[to] = samples[from] * scale;
      }
    }
  }
}

function isOpaque(samples: Samples, first: number, stride: number, max: number): boolean {
  for (let i = first; i < samples.length; i += stride) if (samples[i] !== max) return false;
  return true;
}

/** The profile, if it describes this many planes: a CMYK profile, say, does not describe RGB. */
export function profileFor(profile: Uint8Array | undefined, channels: number): Uint8Array | undefined {
  if (!profile || profile.length > MAX_PROFILE_BYTES || !spells(profile, "acsp", 36)) return undefined;
  return spells(profile, channels < 3 ? "GRAY" : "RGB ", 16) ? profile : undefined;
}

/** Planes as interleaved samples, clamped and rounded. Sixteen bits are big-endian, and NaN is black. */
export function interleave(planes: readonly Float32Array[], depth: 8 | 16): Uint8Array<ArrayBuffer> {
  const max = 2 ** depth - 1, size = depth / 8, step = planes.length * size;
  const bytes = new Uint8Array(planes[0].length * step);
  planes.forEach((plane, channel) => {
    for (let i = 0, at = channel * size; i < plane.length; i++, at += step) {
      const level = Math.min(Math.max(plane[i], 0), 1) * max + 0.5 | 0;
      if (depth === 16) bytes[at] = level >> 8;
      bytes[at + size - 1] = level;
    }
  });
  return bytes;
}

/** A picture as 8-bit RGBA, which the WebAssembly encoders take. */
export function toRgba({ planes }: Image): Uint8Array<ArrayBuffer> {
  const colour = planes.length < 3 ? [planes[0], planes[0], planes[0]] : planes.slice(0, 3);
  const alpha = planes.length % 2 === 0 ? planes[planes.length - 1] : new Float32Array(planes[0].length).fill(1);
  return interleave([...colour, alpha], 8);
}
