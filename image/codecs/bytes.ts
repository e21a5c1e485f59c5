import { cutShort } from "./faults.ts";

/** Reads a file's fields by offset. Reading past the end is the file's fault, and is reported as such. */
export class Fields {
  readonly #view: DataView;

  constructor(readonly bytes: Uint8Array, readonly format: string, readonly littleEndian: boolean = false) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  u8(at: number): number {
    return this.#view.getUint8(this.#within(at, 1));
  }

  u16(at: number): number {
    return this.#view.getUint16(this.#within(at, 2), this.littleEndian);
  }

  u32(at: number): number {
    return this.#view.getUint32(this.#within(at, 4), this.littleEndian);
  }

  /** A view, not a copy. */
  range(at: number, length: number): Uint8Array {
    return this.bytes.subarray(this.#within(at, length), at + length);
  }

  #within(at: number, length: number): number {
    if (!(at >= 0 && length >= 0 && at + length <= this.bytes.length)) throw cutShort(this.format);
    return at;
  }
}

/** Bytes as text, one character each. */
export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += String.fromCharCode(byte);
  return text;
}

/** Whether the bytes at an offset spell `text`, one character each. */
export function spells(bytes: Uint8Array, text: string, at: number = 0): boolean {
  return latin1(bytes.subarray(at, at + text.length)) === text;
}

/** A piece of a file. A string stands for one byte a character. */
export type Piece = Uint8Array | readonly number[] | string;

/** Joins pieces into one array. */
export function concat(pieces: readonly Piece[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(typeof piece === "string" ? Array.from(piece, (letter) => letter.charCodeAt(0)) : piece, at);
    at += piece.length;
  }
  return joined;
}

/** A whole number as `count` bytes, the least significant first. */
export function littleEndian(value: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => value >>> 8 * i & 255);
}

/** A whole number as `count` bytes, the most significant first. */
export function bigEndian(value: number, count: number): number[] {
  return littleEndian(value, count).reverse();
}

/** Sample `index` of a row that starts at byte `start` and packs up to 16 bits a sample, high bits first. */
export function packedSample(bytes: Uint8Array, start: number, index: number, bits: number): number {
  if (bits === 8) return bytes[start + index];
  const bit = index * bits;
  const at = start + (bit >> 3);
  if (bits === 16) return bytes[at] << 8 | bytes[at + 1];
  const window = bytes[at] << 16 | (bytes[at + 1] ?? 0) << 8 | (bytes[at + 2] ?? 0);
  return window >> 24 - (bit & 7) - bits & (1 << bits) - 1;
}

/** Turns each number of `size` bytes from one byte order to the other, in place. */
export function swapBytes(bytes: Uint8Array, size: number): void {
  for (let low = 0, high = size - 1; low < high; low++, high--) {
    for (let at = 0; at + size <= bytes.length; at += size) {
      const byte = bytes[at + low];
      bytes[at + low] = bytes[at + high];
      bytes[at + high] = byte;
    }
  }
}
