/**
 * Truevision TGA. It is our own because tga-js misreads 16-bit blue and takes a file that is cut short for whole, and
 * @lunapaint/tga-codec either drops the last pixel of some files (0.1) or installs 289 MB of tests (0.2).
 */
import type { Image } from "../image.ts";
import { concat, Fields, littleEndian, spells } from "./bytes.ts";
import { checkSize, damaged } from "./faults.ts";
import { applyPalette } from "./palette.ts";
import { interleaveInto, type Raster } from "./raster.ts";

const HEADER_BYTES = 18;

/** The kinds of picture. Run lengths add 8. */
const PALETTED = 1;
const COLOUR = 2;
const GREY = 3;
const RUN_LENGTHS = 8;

/** The EXIF orientation of a file that starts at the bottom left, the bottom right, the top left and the top right. */
const ORIENTATIONS = [4, 3, 1, 2];
const FROM_TOP_LEFT = 2;

/** The footer of version 2 points to an extension, whose last byte is under 3 if the fourth channel means nothing. */
const FOOTER_BYTES = 26;
const ALPHA_MEANING_AT = 494;
const MEANT_ALPHA = 3;

/** Reads a TGA: paletted, grey or colour, with or without run lengths. */
export function decode(bytes: Uint8Array): Raster {
  const file = new Fields(bytes, "TGA", true);
  const [width, height] = [file.u16(12), file.u16(14)];
  checkSize("TGA", width, height);
  const kind = file.u8(2) % RUN_LENGTHS;
  const size = Math.ceil(file.u8(16) / 8);
  if (!(kind === COLOUR ? size >= 2 : size <= (kind === GREY ? 2 : 1))) {
    throw damaged("TGA", `it declares ${file.u8(16)} bits a pixel`);
  }
  const entrySize = Math.ceil(file.u8(7) / 8);
  const palette = file.range(HEADER_BYTES + file.u8(0), file.u8(1) ? file.u16(5) * entrySize : 0);
  const start = HEADER_BYTES + file.u8(0) + palette.length;
  const length = width * height * size;
  const stored = file.u8(2) & RUN_LENGTHS ? expandRuns(file, start, length, size) : file.range(start, length);

  const shape = { width, height, orientation: ORIENTATIONS[file.u8(17) >> 4 & 3] };
  if (kind === GREY) return { ...shape, samples: stored, channels: size, max: 255 };
  const rgba = kind === PALETTED ? rgbaOf(palette, entrySize) : rgbaOf(stored, size);
  if (!isAlphaMeant(file, rgba)) { for (let at = 3; at < rgba.length; at += 4) rgba[at] = 255; }
  if (kind === COLOUR) return { ...shape, samples: rgba, channels: 4, max: 255 };
  // A palette may leave out its first entries.
  return { ...shape, ...applyPalette("TGA", stored, [...new Uint8Array(4 * file.u16(3)).fill(255), ...rgba]) };
}

/** Each packet has a count, and then that many pixels or, if its top bit is set, one to repeat. */
function expandRuns(file: Fields, start: number, length: number, size: number): Uint8Array {
  const expanded = new Uint8Array(length);
  for (let at = start, to = 0; to < length;) {
    const packet = file.u8(at++);
    const count = Math.min(length - to, size * ((packet & 127) + 1));
    const source = file.range(at, packet & 128 ? size : count);
    for (let i = 0; i < count; i++) expanded[to++] = source[i % source.length];
    at += source.length;
  }
  return expanded;
}

/** Pixels of blue, green, red and perhaps alpha, as RGBA. Two bytes hold five bits of each colour. */
function rgbaOf(stored: Uint8Array, size: number): Uint8Array {
  const rgba = new Uint8Array(4 * stored.length / size).fill(255);
  for (let from = 0, to = 0; to < rgba.length; from += size, to += 4) {
    const word = stored[from] | stored[from + 1] << 8;
    for (let c = 0; c < 3; c++) {
      rgba[to + 2 - c] = size === 2 ? Math.round((word >> 5 * c & 31) * 255 / 31) : stored[from + c];
    }
    if (size === 4) rgba[to + 3] = stored[from + 3];
  }
  return rgba;
}

/** Without an extension to say, a fourth byte is alpha unless it is zero everywhere, as many programs leave it. */
function isAlphaMeant(file: Fields, rgba: Uint8Array): boolean {
  const footer = file.bytes.length - FOOTER_BYTES;
  const extension = footer > 0 && spells(file.bytes, "TRUEVISION-XFILE.", footer + 8) ? file.u32(footer) : 0;
  if (extension && file.bytes[extension + ALPHA_MEANING_AT] < MEANT_ALPHA) return false;
  return rgba.some((value, at) => at % 4 === 3 && value > 0);
}

/** Writes a TGA with no run lengths, which texture has few of: 8 bits for grey, 24 for colour and 32 with alpha. */
export function encode({ width, height, planes }: Image): Uint8Array {
  const alpha = planes.length % 2 === 0 ? planes.slice(-1) : [];
  const colours = planes.length < 3 ? [planes[0], planes[0], planes[0]] : planes.slice(0, 3).reverse();
  const stored = planes.length === 1 ? planes : [...colours, ...alpha];
  const header = concat([
    [0, 0, planes.length === 1 ? GREY : COLOUR],
    new Uint8Array(9),
    littleEndian(width, 2),
    littleEndian(height, 2),
    [8 * stored.length, FROM_TOP_LEFT << 4 | 8 * alpha.length],
  ]);
  const file = new Uint8Array(HEADER_BYTES + width * height * stored.length);
  file.set(header);
  interleaveInto(file.subarray(HEADER_BYTES), stored, 8);
  return file;
}
