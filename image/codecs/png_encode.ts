import { InputError } from "../../errors.ts";
import type { Image } from "../image.ts";
import { bigEndian, concat, type Piece } from "./bytes.ts";
import { paeth, SIGNATURE, writeChunk } from "./png_chunks.ts";
import { interleave, profileFor } from "./raster.ts";
import { deflateWhole } from "./zlib.ts";

/** The colour types of one to four planes. */
const COLOUR_TYPES = [0, 4, 2, 6];
const PAETH_FILTER = 4;

/** Writes a PNG of 8 or 16 bits, neither paletted nor interlaced. */
export async function encode(image: Image, text: Record<string, string>): Promise<Uint8Array> {
  const { width, height, planes, depth = 8 } = image;
  const pieces: Piece[] = [
    SIGNATURE,
    writeChunk("IHDR", bigEndian(width, 4), bigEndian(height, 4), [depth, COLOUR_TYPES[planes.length - 1], 0, 0, 0]),
  ];
  const profile = profileFor(image.profile, planes.length);
  if (profile) pieces.push(writeChunk("iCCP", "ICC profile\0\0", await deflateWhole(profile)));
  for (const [keyword, value] of Object.entries(text)) {
    if (!/^[!-~]+( [!-~]+)*$/.test(keyword) || keyword.length > 79) {
      throw new InputError(`${JSON.stringify(keyword)} cannot name a PNG's text. Use 1 to 79 plain ASCII characters.`);
    }
    pieces.push(writeChunk("iTXt", keyword, [0, 0, 0, 0, 0], new TextEncoder().encode(value)));
  }
  const rows = filterRows(interleave(planes, depth), height, planes.length * depth / 8);
  return concat([...pieces, writeChunk("IDAT", await deflateWhole(rows)), writeChunk("IEND")]);
}

/** Gives every row Paeth's filter, which suits photographs and saves trying all five. */
function filterRows(bytes: Uint8Array, height: number, step: number): Uint8Array<ArrayBuffer> {
  const rowBytes = bytes.length / height, filtered = new Uint8Array(bytes.length + height);
  let above: Uint8Array = new Uint8Array(rowBytes);
  for (let y = 0, at = 0; y < height; y++) {
    const row = bytes.subarray(y * rowBytes, (y + 1) * rowBytes);
    filtered[at++] = PAETH_FILTER;
    for (let i = 0; i < rowBytes; i++) {
      filtered[at++] = row[i] - (i < step ? above[i] : paeth(row[i - step], above[i], above[i - step]));
    }
    above = row;
  }
  return filtered;
}
