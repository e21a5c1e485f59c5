import type { Image } from "../image.ts";
import { bigEndian, concat, type Piece } from "./bytes.ts";
import { TAG } from "./ifd.ts";
import { profileFor } from "./profile.ts";
import { interleaveInto } from "./raster.ts";
import { COMPRESSION, EXTRA, PHOTOMETRIC } from "./tiff_layout.ts";

interface Entry {
  readonly tag: number;
  readonly type: number;
  readonly count: number;
  readonly data: Uint8Array;
}

const SHORT = 3;
const LONG = 4;
const RATIONAL = 5;
const UNDEFINED = 7;
const HEADER_BYTES = 8;
const FLOAT_SAMPLES = 3;

/** The units of resolution. */
const NO_UNIT = 1;
const INCH = 2;

/** Writes an uncompressed big-endian TIFF of 8 or 16 bits, or of floats. */
export function encode(image: Image): Uint8Array {
  const { width, height, planes, depth = 8, resolution } = image;
  const pixelBytes = width * height * planes.length * depth / 8;
  const entries = [
    numbers(TAG.width, LONG, width),
    numbers(TAG.height, LONG, height),
    numbers(TAG.bitsPerSample, SHORT, ...planes.map(() => depth)),
    numbers(TAG.compression, SHORT, COMPRESSION.none),
    numbers(TAG.photometric, SHORT, planes.length < 3 ? PHOTOMETRIC.grey : PHOTOMETRIC.rgb),
    numbers(TAG.stripOffsets, LONG, HEADER_BYTES),
    numbers(TAG.samplesPerPixel, SHORT, planes.length),
    numbers(TAG.rowsPerStrip, LONG, height),
    numbers(TAG.stripByteCounts, LONG, pixelBytes),
    fraction(TAG.xResolution, resolution?.x ?? 1),
    fraction(TAG.yResolution, resolution?.y ?? 1),
    numbers(TAG.resolutionUnit, SHORT, resolution ? INCH : NO_UNIT),
  ];
  if (planes.length % 2 === 0) entries.push(numbers(TAG.extraSamples, SHORT, EXTRA.alpha));
  if (depth === 32) entries.push(numbers(TAG.sampleFormat, SHORT, ...planes.map(() => FLOAT_SAMPLES)));
  const profile = profileFor(image, planes.length);
  if (profile) entries.push({ tag: TAG.profile, type: UNDEFINED, count: profile.length, data: profile });

  const start = HEADER_BYTES + pixelBytes + pixelBytes % 2;
  const directory = concat(writeDirectory(entries, start));
  const file = new Uint8Array(start + directory.length);
  file.set(concat(["MM\0*", bigEndian(start, 4)]));
  interleaveInto(file.subarray(HEADER_BYTES), planes, depth);
  file.set(directory, start);
  return file;
}

/** The denominator is a power of ten that keeps the numerator under 10⁹. */
function fraction(tag: number, value: number): Entry {
  const denominator = Number.isInteger(value) ? 1 : 10 ** Math.max(0, 9 - String(Math.ceil(value)).length);
  return { ...numbers(tag, LONG, Math.round(value * denominator), denominator), type: RATIONAL, count: 1 };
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
  const directory: Piece[] = [bigEndian(entries.length, 2)];
  const overflow: Piece[] = [];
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
