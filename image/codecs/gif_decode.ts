import { concat, Fields, spells } from "./bytes.ts";
import { onCanvas } from "./canvas.ts";
import { checkSize, damaged } from "./faults.ts";
import { expandLzw } from "./lzw.ts";
import { applyPalette } from "./palette.ts";
import type { Raster } from "./raster.ts";

const EXTENSION = 0x21, FRAME = 0x2c, GRAPHIC_CONTROL = 0xf9, APPLICATION = 0xff;
const HAS_PALETTE = 0x80, INTERLACED = 0x40;
const ICC_LABEL = "ICCRGBG1012";

/** Each interlaced pass's first row and step. */
const PASSES = [[0, 8], [4, 8], [2, 4], [1, 2]];

/** Reads a GIF's first frame. */
export function decode(bytes: Uint8Array): Raster {
  const file = new Fields(bytes, "GIF", true), sharedPalette = readPalette(file, file.u8(10), 13);
  let at = 13 + sharedPalette.length, transparent = -1, profile: Uint8Array | undefined;
  while (file.u8(at) === EXTENSION) {
    const label = file.u8(at + 1), { data, end } = readBlocks(file, at + 2);
    if (label === GRAPHIC_CONTROL) transparent = data[0] & 1 ? data[3] : -1;
    if (label === APPLICATION && spells(data, ICC_LABEL)) profile = data.subarray(ICC_LABEL.length);
    at = end;
  }
  if (file.u8(at) !== FRAME) throw damaged("GIF", "it holds no picture");

  const [left, top, width, height] = [1, 3, 5, 7].map((offset) => file.u16(at + offset)), flags = file.u8(at + 9);
  // Viewers enlarge a canvas that is too small for its first frame.
  const canvas = { width: Math.max(file.u16(6), left + width), height: Math.max(file.u16(8), top + height) };
  checkSize("GIF", width, height);
  checkSize("GIF", canvas.width, canvas.height);
  const ownPalette = readPalette(file, flags, at + 10), rgb = ownPalette.length > 0 ? ownPalette : sharedPalette;
  at += 10 + ownPalette.length;
  const rootBits = file.u8(at);
  if (rootBits < 2 || rootBits > 8) throw damaged("GIF", `its codes start at ${rootBits} bits`);
  const stored = expandLzw(readBlocks(file, at + 1).data, width * height, "gif", rootBits);
  if (stored.length < width * height) throw damaged("GIF", `its data does not fill ${width}×${height} pixels`);

  const rgba: number[] = [];
  for (let i = 0; 3 * i < rgb.length; i++) rgba.push(...rgb.subarray(3 * i, 3 * i + 3), i === transparent ? 0 : 255);
  const indices = flags & INTERLACED ? deinterlace(stored, width, height) : stored;
  return onCanvas("GIF", { width, height, profile, ...applyPalette("GIF", indices, rgba) }, left, top, canvas);
}

function readPalette(file: Fields, flags: number, at: number): Uint8Array {
  return file.range(at, flags & HAS_PALETTE ? 3 * (2 << (flags & 7)) : 0);
}

/** Joins a run of blocks, each led by its length, up to an empty one. */
function readBlocks(file: Fields, at: number): { data: Uint8Array; end: number } {
  const blocks: Uint8Array[] = [];
  for (; file.u8(at) > 0; at += file.u8(at) + 1) blocks.push(file.range(at + 1, file.u8(at)));
  return { data: concat(blocks), end: at + 1 };
}

function deinterlace(stored: Uint8Array, width: number, height: number): Uint8Array {
  const indices = new Uint8Array(stored.length);
  let from = 0;
  for (const [first, step] of PASSES) {
    for (let y = first; y < height; y += step, from += width) {
      indices.set(stored.subarray(from, from + width), y * width);
    }
  }
  return indices;
}
