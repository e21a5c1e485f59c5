/** From the interleaved samples of a file to the planes of a picture, and back. */
import { withoutHiddenColours } from "../cutout.ts";
import type { Image, Size } from "../image.ts";
import { fitShortSide, resample, resize } from "../resize.ts";
import type { Interleaved, Samples } from "../samples.ts";
import { describes } from "./profile.ts";

/** A picture as its file stores it. Every decoder gives one. Floats are real data, in their own units. */
export interface Raster extends Interleaved, Pick<Image, "profile" | "colourChunks" | "resolution"> {
  /** The EXIF orientation, 1 to 8. */
  readonly orientation?: number;
}

/** The EXIF orientations of rows that are stored bottom up, and of columns that are stored as rows. */
export const UPSIDE_DOWN = 4;
export const TRANSPOSED = 5;

/** The upright pixel (x, y) is stored at origin + x·across + y·down. */
interface Walk extends Size {
  readonly origin: number;
  readonly across: number;
  readonly down: number;
}

/** The side of the squares in which a picture is transposed, so that reading and writing both stay in the cache. */
const TILE = 64;

function walkOf({ width, height, channels, stride = channels, orientation = 1 }: Raster): Walk {
  const stored = { width, height, across: stride, down: width * stride };
  const turned = { width: height, height: width, across: stored.down, down: stored.across };
  const walk = { ...orientation >= TRANSPOSED ? turned : stored, origin: 0 };
  if ([2, 3, 6, 7].includes(orientation)) {
    walk.origin += (walk.width - 1) * walk.across;
    walk.across = -walk.across;
  }
  if ([3, 4, 7, 8].includes(orientation)) {
    walk.origin += (walk.height - 1) * walk.down;
    walk.down = -walk.down;
  }
  return walk;
}

/** Turns a raster upright and splits it into planes, dropping alpha that is opaque everywhere. */
export function toImage(raster: Raster): Image {
  const { samples, max, channels, profile, colourChunks, resolution, orientation = 1 } = raster;
  const walk = walkOf(raster);
  const count = channels % 2 === 0 && !hasTransparency(raster) ? channels - 1 : channels;
  const planes = Array.from({ length: count }, () => new Float32Array(walk.width * walk.height));
  const tileWidth = orientation >= TRANSPOSED ? TILE : walk.width;
  planes.forEach((plane, channel) => fillPlane(plane, samples, channel, walk, tileWidth, 1 / max));
  const upright = resolution && orientation >= TRANSPOSED ? { x: resolution.y, y: resolution.x } : resolution;
  return {
    width: walk.width,
    height: walk.height,
    planes,
    depth: depthOf(raster),
    ...describes(profile, count) && { profile: new Uint8Array(profile) },
    ...colourChunks && { colourChunks },
    ...upright && { resolution: upright },
  };
}

/** A picture scaled down, and the upright size that it had in its file. */
export interface ScaledImage {
  readonly image: Image;
  readonly original: Size;
}

/** Like `toImage`, but an opaque picture shrinks first, so that it is never held whole as floats. */
export function toScaledImage(raster: Raster, shortSide: number): ScaledImage {
  const { width, height } = walkOf(raster);
  const original = { width, height };
  const size = fitShortSide(raster, shortSide);
  if (size.width === raster.width && size.height === raster.height) return { image: toImage(raster), original };
  if (depthOf(raster) === 32 || hasTransparency(raster)) {
    return { image: resize(withoutHiddenColours(toImage(raster)), fitShortSide(original, shortSide)), original };
  }
  const samples = resample(raster, size);
  const small = { ...raster, ...size, samples, stride: raster.channels, max: 1, resolution: undefined };
  return { image: { ...toImage(small), depth: depthOf(raster) }, original };
}

function depthOf({ max, samples }: Raster): 8 | 16 | 32 {
  if (samples instanceof Float32Array) return 32;
  return max > 255 ? 16 : 8;
}

/** "| 0" tells the compiler that an index is a small integer, which halves the time. */
function fillPlane(
  plane: Float32Array,
  samples: Samples,
  channel: number,
  walk: Walk,
  tileWidth: number,
  scale: number,
): void {
  const width = walk.width | 0;
  const across = walk.across | 0;
  for (let top = 0; top < walk.height; top += TILE) {
    const bottom = Math.min(top + TILE, walk.height);
    for (let left = 0; left < width; left += tileWidth) {
      const length = Math.min(tileWidth, width - left);
      for (let y = top; y < bottom; y++) {
        let from = walk.origin + channel + left * across + y * walk.down | 0;
        let to = y * width + left | 0;
        for (const end = to + length; to < end; to++, from += across) plane[to] = samples[from] * scale;
      }
    }
  }
}

function hasTransparency({ samples, channels, stride = channels, max }: Raster): boolean {
  if (channels % 2 === 1) return false;
  for (let at = channels - 1; at < samples.length; at += stride) if (samples[at] !== max) return true;
  return false;
}

/** Planes as interleaved big-endian samples. Whole numbers are clamped and rounded. */
export function interleave(planes: readonly Float32Array[], depth: 8 | 16 | 32): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(planes[0].length * planes.length * depth / 8);
  interleaveInto(bytes, planes, depth);
  return bytes;
}

/** `interleave`, into bytes that exist, with room for `stride` samples in each pixel. */
export function interleaveInto(
  bytes: Uint8Array,
  planes: readonly Float32Array[],
  depth: 8 | 16 | 32,
  stride: number = planes.length,
): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const size = depth >> 3;
  planes.forEach((plane, channel) => STORE[depth](view, plane, channel * size, stride * size));
}

type Store = (view: DataView, plane: Float32Array, first: number, step: number) => void;

/** A loop for each depth, so that none tests the depth at every sample. */
const STORE: Record<8 | 16 | 32, Store> = {
  8(view, plane, first, step): void {
    for (let i = 0, at = first; i < plane.length; i++, at += step) view.setUint8(at, levelOf(plane[i], 255));
  },
  16(view, plane, first, step): void {
    for (let i = 0, at = first; i < plane.length; i++, at += step) view.setUint16(at, levelOf(plane[i], 65535));
  },
  32(view, plane, first, step): void {
    for (let i = 0, at = first; i < plane.length; i++, at += step) view.setFloat32(at, plane[i]);
  },
};

/** Comparisons are several times as fast as Math.min and Math.max. */
function levelOf(value: number, max: number): number {
  if (value >= 1) return max;
  return value > 0 ? value * max + 0.5 | 0 : 0;
}

/** A picture as 8-bit RGBA, which the libraries' encoders take. */
export function toRgba({ planes }: Image): Uint8Array<ArrayBuffer> {
  const colours = planes.length < 3 ? [planes[0], planes[0], planes[0]] : planes.slice(0, 3);
  const alpha = planes.length % 2 === 0 ? planes.slice(-1) : [];
  const bytes = new Uint8Array(4 * planes[0].length).fill(255);
  interleaveInto(bytes, [...colours, ...alpha], 8, 4);
  return bytes;
}

/** RGBA whose colours are all grey, as grey and alpha. It works in place. */
export function greyFromRgba(samples: Uint8Array): Pick<Raster, "samples" | "channels" | "stride" | "max"> {
  for (let at = 0; at < samples.length; at += 4) samples[at + 1] = samples[at + 3];
  return { samples, channels: 2, stride: 4, max: 255 };
}
