import type { Image } from "../image.ts";
import { concat, Fields, packedSample } from "./bytes.ts";
import { checkSize, cutShort, damaged } from "./faults.ts";
import { interleave, type Raster } from "./raster.ts";

const FORMAT = "PGM/PPM";
const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const HASH = 35;
const ZERO = 48;

/** Reads decimal numbers between white space and comments. */
class Scanner {
  at = 2;

  constructor(readonly bytes: Uint8Array) {}

  skipComment(): void {
    if (this.bytes[this.at] !== HASH) return;
    while (this.at < this.bytes.length && this.bytes[this.at] !== LF && this.bytes[this.at] !== CR) this.at++;
  }

  next(maxDigits: number = Infinity): number {
    const { bytes } = this;
    for (this.skipComment(); isSpace(bytes[this.at]); this.skipComment()) this.at++;
    if (this.at >= bytes.length) throw cutShort(FORMAT);
    let value = 0;
    let digits = 0;
    for (; digits < maxDigits && bytes[this.at] >= ZERO && bytes[this.at] <= ZERO + 9; digits++) {
      value = 10 * value + bytes[this.at++] - ZERO;
    }
    if (digits === 0) throw damaged(FORMAT, `byte ${this.at} should start a number`);
    return value;
  }
}

function isSpace(byte: number): boolean {
  return byte === SPACE || byte >= TAB && byte <= CR;
}

/** Reads PBM, PGM and PPM, as text (P1 to P3) or binary (P4 to P6). */
export function decode(bytes: Uint8Array): Raster {
  const kind = bytes[1] - ZERO;
  const bitmap = kind % 3 === 1;
  const channels = kind % 3 === 0 ? 3 : 1;
  const scanner = new Scanner(bytes);
  const width = scanner.next();
  const height = scanner.next();
  const max = bitmap ? 1 : scanner.next();
  checkSize(FORMAT, width, height);
  if (max < 1 || max > 65535) throw damaged(FORMAT, `its white is ${max}, not from 1 to 65535`);
  const bits = bitmap ? 1 : max > 255 ? 16 : 8;
  const rowSamples = width * channels;
  const rowBytes = Math.ceil(rowSamples * bits / 8);
  if (kind <= 3 && bytes.length < rowSamples * height) throw cutShort(FORMAT);
  const body = kind > 3 ? binaryBody(scanner, rowBytes * height) : undefined;

  const samples = new (bits === 16 ? Uint16Array : Uint8Array)(rowSamples * height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let i = 0; i < rowSamples; i++) {
      const value = body ? packedSample(body, y * rowBytes, i, bits) : scanner.next(bitmap ? 1 : Infinity);
      if (value > max) throw damaged(FORMAT, `a sample of ${value} is above its white of ${max}`);
      samples[at++] = bitmap ? 1 - value : value;
    }
  }
  return { width, height, samples, channels, max };
}

function binaryBody(scanner: Scanner, length: number): Uint8Array {
  scanner.skipComment();
  const { bytes, at } = scanner;
  const file = new Fields(bytes, FORMAT);
  if (!isSpace(file.u8(at))) throw damaged(FORMAT, "its header does not end in white space");
  // One byte ends the header, but Windows programs write CR LF. Only the length tells that LF from a sample of 10.
  const crlf = bytes[at] === CR && bytes[at + 1] === LF && bytes.length >= at + 2 + length;
  return file.range(at + (crlf ? 2 : 1), length);
}

/** Writes a binary PGM for grey, or PPM for colour. */
export function encode({ width, height, planes, depth = 8 }: Image): Uint8Array {
  return concat([
    `P${planes.length === 1 ? 5 : 6}\n${width} ${height}\n${2 ** depth - 1}\n`,
    interleave(planes, depth),
  ]);
}
