import type { Image } from "../image.ts";
import { concat, Fields, packedSample, swapBytes } from "./bytes.ts";
import { checkSize, damaged, MAX_PROFILE_BYTES } from "./faults.ts";
import { readExif } from "./ifd.ts";
import { applyPalette } from "./palette.ts";
import { type Chunk, INCHES_IN_A_METRE, readChunks } from "./png_chunks.ts";
import { unfilter } from "./png_filters.ts";
import type { Raster } from "./raster.ts";
import { inflate } from "./zlib.ts";

interface Header {
  readonly width: number;
  readonly height: number;
  readonly bits: number;
  readonly channels: number;
  readonly paletted: boolean;
  readonly interlaced: boolean;
}

const COLOUR_TYPES: Record<number, { channels: number; depths: number[] } | undefined> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  3: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};

/** Each interlaced pass's first column, first row, and steps across and down. */
const ADAM7 = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

/** The chunks that name a colour space, and their lengths. */
const COLOUR_CHUNKS: Record<string, number | undefined> = { cICP: 4, sRGB: 1, gAMA: 4, cHRM: 32 };

/** Some programs write rows past the last. They may take as many bytes as the picture and this, and are left out. */
const SPARE_BYTES = 1 << 16;

/** Reads a PNG of any colour type and depth. An animated one gives its default picture. */
export async function decode(bytes: Uint8Array): Promise<Raster> {
  const chunks = readChunks(bytes);
  const header = readHeader(chunks[0]);
  const find = (type: string): Uint8Array | undefined => chunks.find((chunk) => chunk.type === type)?.data;
  const unknown = chunks.find(({ type }) => /^[A-Z]/.test(type) && !["IHDR", "PLTE", "IDAT"].includes(type));
  if (unknown) throw damaged("PNG", `it depends on an unknown chunk, ${unknown.type}`);

  const data = chunks.filter(({ type }) => type === "IDAT").map(({ data }) => data);
  const samples = await readSamples(header, data.length === 1 ? data[0] : concat(data));
  const { width, height, channels } = header;
  const transparency = find("tRNS");
  const iccp = find("iCCP");
  const profile = iccp && await inflate(iccp.subarray(iccp.indexOf(0) + 2), MAX_PROFILE_BYTES);
  const max = 2 ** header.bits - 1;
  const metadata = {
    profile,
    colourChunks: readColourChunks(chunks),
    orientation: readExif(find("eXIf")).orientation,
    resolution: readResolution(find("pHYs")),
  };
  const raster = { width, height, samples, channels, max, ...metadata };
  if (header.paletted) {
    const rgb = find("PLTE") ?? new Uint8Array();
    const rgba: number[] = [];
    for (let i = 0; i < 256 && 3 * i + 3 <= rgb.length; i++) {
      rgba.push(...rgb.subarray(3 * i, 3 * i + 3), transparency?.[i] ?? 255);
    }
    return { ...raster, ...applyPalette("PNG", samples, rgba, profile) };
  }
  return channels % 2 === 1 && transparency?.length === 2 * channels ? withColourKey(raster, transparency) : raster;
}

function readColourChunks(chunks: readonly Chunk[]): Image["colourChunks"] {
  const found = chunks.filter(({ type, data }) => data.length === COLOUR_CHUNKS[type]);
  return found.length > 0 ? Object.fromEntries(found.map(({ type, data }) => [type, [...data]])) : undefined;
}

/** A chunk whose last byte is not 1 gives only the pixels' shape. */
function readResolution(chunk: Uint8Array | undefined): Image["resolution"] {
  if (chunk?.[8] !== 1) return undefined;
  const [x, y] = [0, 4].map((at) => {
    const perMetre = new Fields(chunk, "PNG").u32(at);
    // 600 to an inch is stored as 23,622 to a metre, and must not come back as 599.9988.
    const whole = Math.round(perMetre / INCHES_IN_A_METRE);
    return Math.round(whole * INCHES_IN_A_METRE) === perMetre ? whole : perMetre / INCHES_IN_A_METRE;
  });
  return x > 0 && y > 0 ? { x, y } : undefined;
}

function readHeader(chunk: Chunk | undefined): Header {
  if (chunk?.type !== "IHDR" || chunk.data.length !== 13) throw damaged("PNG", "it has no header");
  const fields = new Fields(chunk.data, "PNG");
  const width = fields.u32(0);
  const height = fields.u32(4);
  const [bits, colourType, compression, filter, interlace] = chunk.data.subarray(8);
  checkSize("PNG", width, height);
  const kind = COLOUR_TYPES[colourType];
  if (!kind?.depths.includes(bits) || compression !== 0 || filter !== 0 || interlace > 1) {
    throw damaged("PNG", "its header describes no kind of PNG");
  }
  return { width, height, bits, channels: kind.channels, paletted: colourType === 3, interlaced: interlace === 1 };
}

async function readSamples(header: Header, compressed: Uint8Array): Promise<Uint8Array | Uint16Array> {
  const { width, height, bits, channels } = header;
  const passes = (header.interlaced ? ADAM7 : [[0, 0, 1, 1]]).map(([left, top, across, down]) => {
    const columns = Math.ceil((width - left) / across);
    const rows = Math.ceil((height - top) / down);
    return { left, top, across, down, columns, rows, rowBytes: Math.ceil(columns * channels * bits / 8) };
  }).filter(({ columns, rows }) => columns > 0 && rows > 0);
  const length = passes.reduce((sum, { rows, rowBytes }) => sum + rows * (rowBytes + 1), 0);
  const data = await inflate(compressed, 2 * length + SPARE_BYTES, length);
  if (!data || data.length < length) throw damaged("PNG", `its data does not make ${width}×${height} pixels`);
  const pixelBytes = Math.ceil(channels * bits / 8);

  if (!header.interlaced && bits >= 8) {
    const rows = unfilterRows(data, height, passes[0].rowBytes, pixelBytes);
    if (bits === 8) return rows;
    swapBytes(rows, 2);
    return new Uint16Array(rows.buffer, rows.byteOffset, rows.length / 2);
  }
  const samples = new (bits === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  let passStart = 0;
  for (const { left, top, across, down, columns, rows, rowBytes } of passes) {
    const pass = unfilterRows(data.subarray(passStart), rows, rowBytes, pixelBytes);
    passStart += rows * (rowBytes + 1);
    for (let y = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++) {
        const pixel = ((top + y * down) * width + left + x * across) * channels;
        for (let c = 0; c < channels; c++) {
          samples[pixel + c] = packedSample(pass, y * rowBytes, x * channels + c, bits);
        }
      }
    }
  }
  return samples;
}

/** Undoes the filters in place, and closes the gaps that their numbers leave. */
function unfilterRows(data: Uint8Array, count: number, rowBytes: number, pixelBytes: number): Uint8Array {
  let above: Uint8Array = new Uint8Array(rowBytes);
  for (let y = 0; y < count; y++) {
    const stored = y * (rowBytes + 1);
    const filter = data[stored];
    data.copyWithin(y * rowBytes, stored + 1, stored + 1 + rowBytes);
    const row = data.subarray(y * rowBytes, (y + 1) * rowBytes);
    unfilter(filter, row, above, pixelBytes);
    above = row;
  }
  return data.subarray(0, count * rowBytes);
}

/** Adds an alpha channel in which one colour is transparent. */
function withColourKey(raster: Raster, key: Uint8Array): Raster {
  const { samples, channels, max } = raster;
  const keyed = new (max > 255 ? Uint16Array : Uint8Array)(samples.length / channels * (channels + 1));
  for (let from = 0, to = 0; from < samples.length;) {
    let alpha = 0;
    for (let c = 0; c < channels; c++) {
      if (samples[from] !== packedSample(key, 0, c, 16)) alpha = max;
      keyed[to++] = samples[from++];
    }
    keyed[to++] = alpha;
  }
  return { ...raster, samples: keyed, channels: channels + 1 };
}
