import { concat, Fields, packedSample } from "./bytes.ts";
import { inflate } from "./zlib.ts";
import { checkSize, damaged, MAX_PROFILE_BYTES } from "./faults.ts";
import { exifOrientation } from "./ifd.ts";
import { applyPalette } from "./palette.ts";
import { type Chunk, paeth, readChunks } from "./png_chunks.ts";
import type { Raster } from "./raster.ts";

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

/** Reads a PNG of any colour type and depth. An animated one gives its default picture. */
export async function decode(bytes: Uint8Array): Promise<Raster> {
  const chunks = readChunks(bytes), header = readHeader(chunks[0]);
  const find = (type: string): Uint8Array | undefined => chunks.find((chunk) => chunk.type === type)?.data;
  const unknown = chunks.find(({ type }) => /^[A-Z]/.test(type) && !["IHDR", "PLTE", "IDAT"].includes(type));
  if (unknown) throw damaged("PNG", `it depends on an unknown chunk, ${unknown.type}`);

  const samples = await readSamples(
    header,
    concat(chunks.filter(({ type }) => type === "IDAT").map(({ data }) => data)),
  );
  const { width, height, channels } = header, transparency = find("tRNS"), iccp = find("iCCP");
  const profile = iccp && await inflate(iccp.subarray(iccp.indexOf(0) + 2), MAX_PROFILE_BYTES);
  const max = 2 ** header.bits - 1;
  const raster = { width, height, samples, channels, max, profile, orientation: exifOrientation(find("eXIf")) };
  if (header.paletted) {
    const rgb = find("PLTE") ?? new Uint8Array(), rgba: number[] = [];
    for (let i = 0; i < 256 && 3 * i + 3 <= rgb.length; i++) {
      rgba.push(...rgb.subarray(3 * i, 3 * i + 3), transparency?.[i] ?? 255);
    }
    return { ...raster, ...applyPalette("PNG", samples, rgba) };
  }
  return channels % 2 === 1 && transparency?.length === 2 * channels ? withColourKey(raster, transparency) : raster;
}

function readHeader(chunk: Chunk | undefined): Header {
  if (chunk?.type !== "IHDR" || chunk.data.length !== 13) throw damaged("PNG", "it has no header");
  const fields = new Fields(chunk.data, "PNG"), width = fields.u32(0), height = fields.u32(4);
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
    const columns = Math.ceil((width - left) / across), rows = Math.ceil((height - top) / down);
    return { left, top, across, down, columns, rows, rowBytes: Math.ceil(columns * channels * bits / 8) };
  }).filter(({ columns, rows }) => columns > 0 && rows > 0);
  const length = passes.reduce((sum, { rows, rowBytes }) => sum + rows * (rowBytes + 1), 0);
  const data = await inflate(compressed, length, length);
  if (data?.length !== length) throw damaged("PNG", `its data does not make ${width}×${height} pixels`);

  const samples = new (bits === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  let at = 0;
  for (const { left, top, across, down, columns, rowBytes } of passes) {
    let above: Uint8Array = new Uint8Array(rowBytes);
    for (let y = top; y < height; y += down, at += rowBytes + 1) {
      const row = data.subarray(at + 1, at + 1 + rowBytes), start = (y * width + left) * channels;
      unfilter(data[at], row, above, Math.ceil(channels * bits / 8));
      above = row;
      if (bits === 8 && across === 1) samples.set(row, start);
      else {
        for (let x = 0; x < columns; x++) {
          for (let c = 0; c < channels; c++) {
            samples[start + x * across * channels + c] = packedSample(row, 0, x * channels + c, bits);
          }
        }
      }
    }
  }
  return samples;
}

/** Adds the prediction back, in place. The pixel to the left is `step` bytes before. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const length = row.length;
  if (filter === 1) {
    for (let i = step; i < length; i++) row[i] += row[i - step];
  } else if (filter === 2) {
    for (let i = 0; i < length; i++) row[i] += above[i];
  } else if (filter === 3) {
    for (let i = 0; i < length; i++) row[i] += (i < step ? 0 : row[i - step]) + above[i] >> 1;
  } else if (filter === 4) {
    for (let i = 0; i < length; i++) row[i] += i < step ? above[i] : paeth(row[i - step], above[i], above[i - step]);
  } else if (filter !== 0) throw damaged("PNG", "a row has an unknown filter");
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
