/**
 * parse-exr does the decoding. It is given each file anew in the one form that it reads well: no attribute that it would
 * warn of, rows from the top, and channels that are called R, G, B and A and are of one type, or else one called Y.
 */
import parseExr from "npm:parse-exr@1.0.2";
import { InputError } from "../../errors.ts";
import type { Size } from "../image.ts";
import { concat, Fields } from "./bytes.ts";
import { type Channel, readHeader, SAMPLE_TYPE, textAt, writeChannels, writeHeader } from "./exr_header.ts";
import { checkSize, damaged, MAX_PIXELS } from "./faults.ts";
import { type Raster, UPSIDE_DOWN } from "./raster.ts";

const FORMAT = "OpenEXR";
const DEEP_OR_MANY_PARTS = 0x18;

/** parse-exr's name for floats. */
const AS_FLOATS = 1015;

/** The rows in a block, for each compression that is read: none, RLE, ZIPS, ZIP, PIZ, PXR24, DWAA and DWAB. */
const BLOCK_ROWS: Record<number, number | undefined> = { 0: 1, 1: 1, 2: 1, 3: 16, 4: 32, 5: 16, 8: 32, 9: 256 };

function unsupported(kind: string): InputError {
  return new InputError(`this OpenEXR file ${kind}, which Weft cannot read. Save it as plain RGB or grey, with ZIP.`);
}

/** Reads the colours, or the one channel, of an OpenEXR file. */
export function decode(bytes: Uint8Array): Raster {
  const file = new Fields(bytes, FORMAT, true);
  if (file.u8(5) & DEEP_OR_MANY_PARTS) throw unsupported("is deep or has several parts");
  const { attributes, end } = readHeader(file);
  const { dataWindow, compression, tiles } = attributes;
  if (!attributes.channels || !dataWindow || !compression) throw damaged(FORMAT, "its header lacks a part");
  const bound = (i: number): number => new Fields(dataWindow, FORMAT, true).u32(4 * i) | 0;
  const size = { width: bound(2) - bound(0) + 1, height: bound(3) - bound(1) + 1 };
  checkSize(FORMAT, size.width, size.height);
  const blockRows = BLOCK_ROWS[compression[0]];
  if (!blockRows) throw unsupported("has B44 or an unknown compression");
  const channels = readChannels(attributes.channels);
  const wanted = chooseChannels(channels);
  const blocks = tiles ? tilesOf(file, end, size, tiles) : orderedBlocks(file, end, Math.ceil(size.height / blockRows));

  const readAs = (chosen: readonly Channel[], names: string): Float32Array => {
    const renamed = channels.map((channel, i) => ({ ...channel, name: names[chosen.indexOf(channel)] ?? `other${i}` }));
    const plain = { ...attributes, channels: writeChannels(renamed), lineOrder: new Uint8Array(1) };
    // A file of several resolutions is given as one of its first alone.
    if (tiles) plain.tiles = concat([tiles.subarray(0, 8), [0]]);
    const table = new Uint8Array(8 * blocks.length);
    try {
      return parseExr(concat([writeHeader(plain), table, ...blocks]).buffer, AS_FLOATS).data as Float32Array;
    } catch {
      throw damaged(FORMAT, "its data cannot be decoded");
    }
  };
  const common = { ...size, channels: wanted.length, max: 1, orientation: UPSIDE_DOWN };
  if (wanted.length >= 3 && wanted.every(({ type }) => type === wanted[0].type)) {
    return { ...common, samples: readAs(wanted, "RGBA"), stride: 4 };
  }
  const samples = new Float32Array(size.width * size.height * wanted.length);
  wanted.forEach((channel, c) =>
    readAs([channel], "Y").forEach((value, at) => samples[at * wanted.length + c] = value)
  );
  return { ...common, samples };
}

function readChannels(list: Uint8Array): Channel[] {
  const fields = new Fields(list, FORMAT, true);
  const channels: Channel[] = [];
  for (let at = 0; fields.u8(at) !== 0; at += 16) {
    const name = textAt(list, at);
    at += name.length + 1;
    const type = fields.u32(at);
    if (type !== SAMPLE_TYPE.half && type !== SAMPLE_TYPE.float) throw unsupported("has a channel of whole numbers");
    if (fields.u32(at + 8) !== 1 || fields.u32(at + 12) !== 1) throw unsupported("has subsampled colour");
    channels.push({ name, type });
  }
  return channels;
}

/** The colours and alpha of the main layer, or of the only one. Failing that, the only channel, whatever its name. */
function chooseChannels(channels: readonly Channel[]): Channel[] {
  const layers = new Set(channels.map(({ name }) => name.slice(0, name.lastIndexOf(".") + 1)));
  const layer = layers.size === 1 ? [...layers][0] : "";
  for (const names of ["RGBA", "RGB", "YA", "Y"]) {
    const found = [...names].flatMap((name) => channels.find((channel) => channel.name === layer + name) ?? []);
    if (found.length === names.length) return found;
  }
  if (channels.length === 1) return [...channels];
  throw unsupported(`has the channels ${JSON.stringify(channels.slice(0, 8).map(({ name }) => name))}`);
}

/** The blocks, in the order of the file's table, which goes from the top whatever order they are stored in. */
function orderedBlocks(file: Fields, table: number, count: number, lengthAt: number = 4): Uint8Array[] {
  file.range(table, 8 * count);
  return Array.from({ length: count }, (_, i) => {
    const start = file.u32(table + 8 * i);
    return file.range(start, lengthAt + 4 + file.u32(start + lengthAt));
  });
}

function tilesOf(file: Fields, table: number, size: Size, description: Uint8Array): Uint8Array[] {
  const [width, height] = [0, 4].map((at) => new Fields(description, FORMAT, true).u32(at));
  if (!(width * height >= 1 && width * height <= MAX_PIXELS)) throw damaged(FORMAT, `its tiles are ${width}×${height}`);
  // Four numbers say where a tile is, before its length.
  return orderedBlocks(file, table, Math.ceil(size.width / width) * Math.ceil(size.height / height), 16);
}
