import { InputError } from "../../errors.ts";
import type { Image } from "../image.ts";
import { bigEndian, concat, type Piece } from "./bytes.ts";
import { INCHES_IN_A_METRE, SIGNATURE, writeChunk } from "./png_chunks.ts";
import { filterRows } from "./png_filters.ts";
import { ownProfile } from "./profile.ts";
import { interleaveInto } from "./raster.ts";
import { crc32, deflate, deflateWhole } from "./zlib.ts";

/** The colour types of one to four planes. */
const COLOUR_TYPES = [0, 4, 2, 6];

/** Rows are filtered and compressed about this many bytes at a time, so that they stay in the cache. */
const STRIP_BYTES = 1 << 19;

/** Writes a PNG of 8 or 16 bits, neither paletted nor interlaced. It needs little more memory than the file takes. */
export async function encode(image: Image, text: Record<string, string>): Promise<Uint8Array> {
  const { width, height, planes, depth = 8 } = image;
  const head = concat([
    SIGNATURE,
    writeChunk("IHDR", bigEndian(width, 4), bigEndian(height, 4), [depth, COLOUR_TYPES[planes.length - 1], 0, 0, 0]),
    ...await metadataChunks(image),
    ...Object.entries(text).map(([keyword, value]) => textChunk(keyword, value)),
  ]);
  // Deflate grows what it cannot shrink by far less than a sixteenth. Pages that are never touched cost no memory.
  const filteredBytes = height * (1 + width * planes.length * depth / 8);
  const file = new Uint8Array(head.length + filteredBytes + Math.ceil(filteredBytes / 16) + 1024);
  let end = 0;
  const append = (piece: Uint8Array | number[]): void => {
    file.set(piece, end);
    end += piece.length;
  };
  append(concat([head, "\0\0\0\0IDAT"]));
  const dataStart = end;
  await deflate(filteredStrips(image), append);
  file.set(bigEndian(end - dataStart, 4), head.length);
  append(bigEndian(crc32(file.subarray(head.length + 4, end)), 4));
  append(writeChunk("IEND"));
  return file.subarray(0, end);
}

async function metadataChunks(image: Image): Promise<Piece[]> {
  const { colourChunks = {}, resolution } = image;
  const chunks = Object.entries(colourChunks).map(([type, data]) => writeChunk(type, data));
  const profile = ownProfile(image, image.planes.length);
  if (profile) chunks.push(writeChunk("iCCP", "ICC profile\0\0", await deflateWhole(profile)));
  if (resolution) {
    const perMetre = [resolution.x, resolution.y].map((perInch) => Math.round(perInch * INCHES_IN_A_METRE));
    chunks.push(writeChunk("pHYs", bigEndian(perMetre[0], 4), bigEndian(perMetre[1], 4), [1]));
  }
  return chunks;
}

function textChunk(keyword: string, value: string): Uint8Array {
  if (!/^[!-~]+( [!-~]+)*$/.test(keyword) || keyword.length > 79) {
    throw new InputError(`${JSON.stringify(keyword)} cannot name a PNG's text. Use 1 to 79 plain ASCII characters.`);
  }
  return writeChunk("iTXt", keyword, [0, 0, 0, 0, 0], new TextEncoder().encode(value));
}

function* filteredStrips({ width, height, planes, depth = 8 }: Image): Generator<Uint8Array<ArrayBuffer>> {
  const pixelBytes = planes.length * depth >> 3;
  const rowBytes = width * pixelBytes;
  const stripRows = Math.min(height, Math.ceil(STRIP_BYTES / rowBytes));
  const rows = new Uint8Array((stripRows + 1) * rowBytes + 3);
  for (let top = 0; top < height; top += stripRows) {
    const count = Math.min(stripRows, height - top);
    const strip = planes.map((plane) => plane.subarray(top * width, (top + count) * width));
    interleaveInto(rows.subarray(rowBytes), strip, depth);
    yield filterRows(rows, count, rowBytes, pixelBytes);
    rows.copyWithin(0, count * rowBytes, (count + 1) * rowBytes);
  }
}
