/**
 * This reader is our own because no library that was tried reads all of these: the 12-byte header, 2 bits a pixel,
 * run lengths, and masks of 5 or 10 bits with white kept white.
 */
import type { Size } from "../image.ts";
import { Fields, packedSample, spells } from "./bytes.ts";
import { checkSize, damaged, unsupported } from "./faults.ts";
import { INCHES_IN_A_METRE } from "./png_chunks.ts";
import { applyPalette } from "./palette.ts";
import { type Raster, UPSIDE_DOWN } from "./raster.ts";

interface Header extends Size {
  /** The length of the header, which tells its version. */
  readonly length: number;
  readonly topDown: boolean;
  readonly bits: number;
  readonly compression: number;
  readonly dataStart: number;
}

type Pixels = Pick<Raster, "samples" | "channels" | "max">;

const RAW = 0;
const RLE8 = 1;
const RLE4 = 2;
const MASKS = 3;
const ALPHA_MASKS = 6;
const DEPTHS: Record<number, number[] | undefined> = {
  [RAW]: [1, 2, 4, 8, 16, 24, 32],
  [RLE8]: [8],
  [RLE4]: [4],
  [MASKS]: [16, 32],
  [ALPHA_MASKS]: [16, 32],
};
const FILE_HEADER = 14;
const CORE_HEADER = 12;
const V5_HEADER = 124;

/** Reads a Windows bitmap: paletted, run-length coded, or of 16, 24 or 32 bits. */
export function decode(bytes: Uint8Array): Raster {
  const file = new Fields(bytes, "BMP", true);
  const header = readHeader(file);
  const { width, height } = header;
  const embedsProfile = header.length === V5_HEADER && spells(bytes, "DEBM", 70);
  const profile = embedsProfile ? bytes.subarray(FILE_HEADER + file.u32(126)).subarray(0, file.u32(130)) : undefined;
  const pixels = header.bits <= 8 ? readPaletted(file, header, profile) : readMasked(file, header);
  const [x, y] = header.length === CORE_HEADER ? [0, 0] : [38, 42].map((at) => file.u32(at) / INCHES_IN_A_METRE);
  const resolution = x > 0 && y > 0 ? { x, y } : undefined;
  return { width, height, ...pixels, profile, resolution, orientation: header.topDown ? 1 : UPSIDE_DOWN };
}

function readHeader(file: Fields): Header {
  const length = file.u32(FILE_HEADER);
  const dataStart = file.u32(10);
  const core = length === CORE_HEADER;
  if (![CORE_HEADER, 40, 52, 56, 108, V5_HEADER].includes(length)) throw unsupported("an OS/2 or unknown kind of BMP");
  const [width, signedHeight, bits, compression] = core
    ? [file.u16(18), file.u16(20), file.u16(24), RAW]
    : [file.u32(18) | 0, file.u32(22) | 0, file.u16(28), file.u32(30)];
  const height = Math.abs(signedHeight);
  checkSize("BMP", width, height);
  if (!DEPTHS[compression]?.includes(bits)) throw unsupported(`a ${bits}-bit BMP with compression ${compression}`);
  if (dataStart < FILE_HEADER + length) throw damaged("BMP", "its pixels start inside its header");
  return { length, width, height, topDown: signedHeight < 0, bits, compression, dataStart };
}

/** The uncompressed rows, each padded to four bytes. Some programs leave out the last one's padding. */
function readRows(file: Fields, { width, height, bits, dataStart }: Header): { data: Uint8Array; rowBytes: number } {
  const rowBytes = 4 * Math.ceil(width * bits / 32);
  return { data: file.range(dataStart, rowBytes * (height - 1) + Math.ceil(width * bits / 8)), rowBytes };
}

function readPaletted(file: Fields, header: Header, profile?: Uint8Array): Pixels {
  const { width, height, bits, length } = header;
  const entryBytes = length === CORE_HEADER ? 3 : 4;
  const rgba: number[] = [];
  for (
    let at = FILE_HEADER + length;
    at + entryBytes <= header.dataStart && rgba.length < 4 << bits;
    at += entryBytes
  ) {
    rgba.push(file.u8(at + 2), file.u8(at + 1), file.u8(at), 255);
  }
  if (header.compression !== RAW) return applyPalette("BMP", expandRuns(file, header), rgba, profile);
  const { data, rowBytes } = readRows(file, header);
  const indices = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) indices[y * width + x] = packedSample(data, y * rowBytes, x, bits);
  }
  return applyPalette("BMP", indices, rgba, profile);
}

/** Expands run-length coding. Pixels that it skips take the palette's first colour. */
function expandRuns(file: Fields, { width, height, bits, dataStart }: Header): Uint8Array {
  const END_OF_ROW = 0;
  const END = 1;
  const JUMP = 2;
  const indices = new Uint8Array(width * height);
  let x = 0;
  let y = 0;
  let at = dataStart;
  const put = (index: number): void => {
    // Encoders may code a row's padding too.
    if (x >= width + 32 / bits) throw damaged("BMP", "a run goes past the end of its row");
    if (x < width) indices[y * width + x] = index;
    x++;
  };
  while (y < height) {
    const count = file.u8(at);
    const code = file.u8(at + 1);
    at += 2;
    if (count > 0) {
      for (let i = 0; i < count; i++) put(packedSample(file.bytes, at - 1, i % (8 / bits), bits));
    } else if (code === END) break;
    else if (code === END_OF_ROW) [x, y] = [0, y + 1];
    else if (code === JUMP) [x, y, at] = [x + file.u8(at), y + file.u8(at + 1), at + 2];
    else {
      const literal = file.range(at, 2 * Math.ceil(code * bits / 16));
      for (let i = 0; i < code; i++) put(packedSample(literal, 0, i, bits));
      at += literal.length;
    }
  }
  return indices;
}

/** The bits of a pixel that hold red, green, blue and, if there is any, alpha. */
function readMasks(file: Fields, { bits, compression, length }: Header): number[] {
  if (compression === RAW) {
    return bits === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff, 0xff000000].slice(0, bits / 8);
  }
  const colours = [54, 58, 62].map((at) => file.u32(at));
  const alpha = length >= 56 || compression === ALPHA_MASKS ? file.u32(66) : 0;
  return alpha ? [...colours, alpha] : colours;
}

function readMasked(file: Fields, header: Header): Pixels {
  const { width, height } = header;
  const size = header.bits / 8;
  const { data, rowBytes } = readRows(file, header);
  const fields = readMasks(file, header).map((mask) => {
    const shift = 31 - Math.clz32(mask & -mask);
    const top = mask >>> shift;
    if (top === 0 || top & top + 1 || top > 65535) throw damaged("BMP", "a colour's mask is not a run of bits");
    return { shift, top };
  });
  const channels = fields.length;
  const max = fields.some(({ top }) => top > 255) ? 65535 : 255;
  const samples = new (max > 255 ? Uint16Array : Uint8Array)(width * height * channels);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0, from = y * rowBytes; x < width; x++) {
      let pixel = 0;
      for (let i = 0; i < size; i++) pixel |= data[from++] << 8 * i;
      for (const { shift, top } of fields) samples[to++] = Math.round((pixel >>> shift & top) * max / top);
    }
  }
  // Many programs leave a pixel's fourth byte at zero, and mean nothing by it.
  if (channels === 4 && samples.every((value, i) => i % 4 < 3 || value === 0)) {
    for (let i = 3; i < samples.length; i += 4) samples[i] = max;
  }
  return { samples, channels, max };
}
