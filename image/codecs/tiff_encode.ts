import type { Image } from "../image.ts";
import { bigEndian, concat, type Piece } from "./bytes.ts";
import { TAG } from "./ifd.ts";
import { interleave, profileFor } from "./raster.ts";
import { COMPRESSION, EXTRA, PHOTOMETRIC } from "./tiff_layout.ts";

interface Entry {
  readonly tag: number;
  readonly type: number;
  readonly count: number;
  readonly data: Uint8Array;
}

const SHORT = 3, LONG = 4, UNDEFINED = 7;
const HEADER_BYTES = 8;

/** Writes an uncompressed big-endian TIFF of 8 or 16 bits. */
export function encode(image: Image): Uint8Array {
  const { width, height, planes, depth = 8 } = image, pixels = interleave(planes, depth);
  const entries = [
    numbers(TAG.width, LONG, width),
    numbers(TAG.height, LONG, height),
    numbers(TAG.bitsPerSample, SHORT, ...planes.map(() => depth)),
    numbers(TAG.compression, SHORT, COMPRESSION.none),
    numbers(TAG.photometric, SHORT, planes.length < 3 ? PHOTOMETRIC.grey : PHOTOMETRIC.rgb),
    numbers(TAG.stripOffsets, LONG, HEADER_BYTES),
    numbers(TAG.samplesPerPixel, SHORT, planes.length),
    numbers(TAG.rowsPerStrip, LONG, height),
    numbers(TAG.stripByteCounts, LONG, pixels.length),
  ];
  if (planes.length % 2 === 0) entries.push(numbers(TAG.extraSamples, SHORT, EXTRA.alpha));
  const profile = profileFor(image.profile, planes.length);
  if (profile) entries.push({ tag: TAG.profile, type: UNDEFINED, count: profile.length, data: profile });
  const padding = new Uint8Array(pixels.length % 2), start = HEADER_BYTES + pixels.length + padding.length;
  return concat(["MM\0*", bigEndian(start, 4), pixels, padding, ...writeDirectory(entries, start)]);
}

function numbers(tag: number, type: number, ...values: number[]): Entry {
  return {
    tag,
    type,
    count: values.length,
    data: concat(values.map((value) => bigEndian(value, type === LONG ? 4 : 2))),
  };
}

/** Values of up to four bytes stand in their entries. Longer ones follow the directory. */
function writeDirectory(entries: readonly Entry[], start: number): Piece[] {
  const directory: Piece[] = [bigEndian(entries.length, 2)], overflow: Piece[] = [];
  let at = start + 2 + 12 * entries.length + 4;
  for (const { tag, type, count, data } of entries) {
    directory.push(bigEndian(tag, 2), bigEndian(type, 2), bigEndian(count, 4));
    if (data.length <= 4) directory.push(data, new Uint8Array(4 - data.length));
    else {
      directory.push(bigEndian(at, 4));
      overflow.push(data);
      at += data.length;
    }
  }
  return [...directory, bigEndian(0, 4), ...overflow];
}
