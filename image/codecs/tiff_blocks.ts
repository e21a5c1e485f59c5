import { concat, packedSample } from "./bytes.ts";
import { damaged, unsupported } from "./faults.ts";
import type { Directory } from "./ifd.ts";
import { inflate } from "./zlib.ts";
import { expandLzw } from "./lzw.ts";
import { COMPRESSION, type Layout, PHOTOMETRIC, PREDICTOR } from "./tiff_layout.ts";

/** A TIFF's samples. Those of over 16 bits are floats, with white at 1. */
export type TiffSamples = Uint8Array | Uint16Array | Float32Array;

const LOW_BIT_FIRST = 2;

/** Expands every strip or tile into one array of interleaved samples. */
export async function readSamples(tags: Directory, layout: Layout): Promise<TiffSamples> {
  const { width, height, stride, bits, block, tiled, planar } = layout;
  const across = Math.ceil(width / block.width), down = Math.ceil(height / block.height);
  const channels = planar ? 1 : stride, rowBytes = Math.ceil(block.width * channels * bits / 8);
  const blocks = locateBlocks(tags, tiled, across * down * stride / channels);
  const samples = new (bits > 16 ? Float32Array : bits > 8 ? Uint16Array : Uint8Array)(width * height * stride);
  const readRow = rowReader(layout, channels, tags.file.littleEndian);
  for (const [index, stored] of blocks.entries()) {
    const left = index % across * block.width, top = Math.floor(index / across) % down * block.height;
    const channel = Math.floor(index / (across * down)), step = planar ? stride : 1;
    const rows = Math.min(block.height, height - top), count = Math.min(block.width, width - left) * channels;
    const data = await expand(tags, layout, stored, block.height * rowBytes);
    if (data.length < rows * rowBytes) throw damaged("TIFF", `its data does not fill ${width}×${height} pixels`);
    for (let y = 0; y < rows; y++) {
      const row = readRow(data.subarray(y * rowBytes, (y + 1) * rowBytes));
      for (let i = 0, to = ((top + y) * width + left) * stride + channel; i < count; i++, to += step) {
        samples[to] = row[i];
      }
    }
  }
  return samples;
}

function locateBlocks(tags: Directory, tiled: boolean, count: number): Uint8Array[] {
  const offsets = tags.list(tiled ? "tileOffsets" : "stripOffsets");
  const lengths = tags.list(tiled ? "tileByteCounts" : "stripByteCounts");
  if (offsets.length < count || lengths.length < count) {
    throw damaged("TIFF", "some of its strips or tiles are missing");
  }
  return offsets.slice(0, count).map((offset, i) => tags.file.range(offset, lengths[i]));
}

/** A block's bytes, up to `length`. There are fewer if it is the last strip, or broken. */
async function expand(tags: Directory, layout: Layout, stored: Uint8Array, length: number): Promise<Uint8Array> {
  if (layout.compression === COMPRESSION.jpeg) return await expandJpeg(stored, tags.bytes("jpegTables"), layout);
  const data = tags.value("fillOrder", 1) === LOW_BIT_FIRST ? stored.map(reverseBits) : stored;
  switch (layout.compression) {
    case COMPRESSION.none:
      return data;
    case COMPRESSION.packBits:
      return expandPackBits(data, length);
    case COMPRESSION.lzw:
      if (data[0] === 0 && data[1] & 1) throw unsupported("a TIFF with old-style LZW compression");
      return expandLzw(data, length, "tiff");
    default:
      return await inflate(data, length) ?? new Uint8Array();
  }
}

function reverseBits(byte: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed = reversed << 1 | byte >> bit & 1;
  return reversed;
}

function expandPackBits(data: Uint8Array, length: number): Uint8Array {
  const output = new Uint8Array(length);
  let written = 0;
  for (let at = 0; at + 1 < data.length && written < length;) {
    const code = data[at++];
    if (code < 128) {
      const literal = data.subarray(at, at + Math.min(code + 1, length - written));
      output.set(literal, written);
      written += literal.length;
      at += literal.length;
    } else if (code > 128) {
      output.fill(data[at++], written, written + 257 - code);
      written += 257 - code;
    }
  }
  return output.subarray(0, written);
}

/** A block is a JPEG without its shared tables, and without the Adobe marker that says whether it is YCbCr. */
async function expandJpeg(stored: Uint8Array, tables: Uint8Array | undefined, layout: Layout): Promise<Uint8Array> {
  const { stride, block } = layout, transform = layout.photometric === PHOTOMETRIC.ycbcr ? 1 : 0;
  const start = "\xff\xd8\xff\xee\0\x0eAdobe\0\x64\0\0\0\0", { decode } = await import("./jpeg_decode.ts");
  const jpeg = await decode(concat([start, [transform], tables?.subarray(2, -2) ?? [], stored.subarray(2)]));
  if (jpeg.width !== block.width || jpeg.channels !== stride) throw damaged("TIFF", "a JPEG in it has the wrong shape");
  const data = new Uint8Array(jpeg.width * jpeg.height * stride);
  for (let from = 0, to = 0; to < data.length; from += jpeg.stride ?? stride) {
    for (let c = 0; c < stride; c++) data[to++] = jpeg.samples[from + c];
  }
  return data;
}

/** Makes a function from a row's bytes to its samples, with the predictor undone. Each call reuses one array. */
function rowReader(layout: Layout, channels: number, littleEndian: boolean): (bytes: Uint8Array) => Float64Array {
  const { bits, float, predictor } = layout, row = new Float64Array(layout.block.width * channels), range = 2 ** bits;
  const shuffled = predictor === PREDICTOR.float, little = littleEndian && !shuffled;
  return (stored) => {
    const bytes = shuffled ? unshuffle(stored, channels, bits / 8) : stored;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let i = 0; i < row.length; i++) {
      if (bits === 64) row[i] = view.getFloat64(8 * i, little);
      else if (bits === 32) row[i] = view.getUint32(4 * i, little);
      else row[i] = bits === 16 ? view.getUint16(2 * i, little) : packedSample(bytes, 0, i, bits);
    }
    if (predictor === PREDICTOR.horizontal) {
      for (let i = channels; i < row.length; i++) {
        const sum = row[i] + row[i - channels];
        row[i] = sum < range ? sum : sum - range;
      }
    }
    if (bits === 32 && float) row.set(new Float32Array(new Uint32Array(row).buffer));
    else if (bits === 32) row.set(row.map((value) => value / (range - 1)));
    return row;
  };
}

/** The float predictor stores all of a row's high bytes first, and so on down, and then differences the bytes. */
function unshuffle(stored: Uint8Array, channels: number, size: number): Uint8Array {
  const sums = new Uint8Array(stored), count = stored.length / size;
  for (let i = channels; i < sums.length; i++) sums[i] += sums[i - channels];
  return sums.map((_, i) => sums[i % size * count + Math.floor(i / size)]);
}
