/** Puts a TIFF's strips or tiles together. geotiff's own `readRasters` misplaces colour samples of 10 or 12 bits. */
import { float16ToFloat32 } from "npm:npyjs@1.2.0";
import { packedSample } from "./bytes.ts";
import { damaged } from "./faults.ts";
import type { Directory } from "./ifd.ts";
import { BlockDecoder } from "./tiff_expand.ts";
import type { Layout } from "./tiff_layout.ts";

/** A TIFF's samples. Those that are signed, or have over 16 bits, are floats. */
export type TiffSamples = Uint8Array | Uint16Array | Float32Array;

/** An array for so many samples of a layout. */
export function samplesFor({ bits, kind }: Layout, length: number): TiffSamples {
  if (bits > 16 || kind !== "unsigned") return new Float32Array(length);
  return bits > 8 ? new Uint16Array(length) : new Uint8Array(length);
}

/** Expands every strip or tile into one array of interleaved samples. */
export async function readSamples(tags: Directory, layout: Layout): Promise<TiffSamples> {
  const { width, height, stride, block, tiled, planar } = layout;
  const across = Math.ceil(width / block.width);
  const down = Math.ceil(height / block.height);
  const channels = planar ? 1 : stride;
  const step = planar ? stride : 1;
  const blocks = locateBlocks(tags, tiled, across * down * step);
  const decoder = new BlockDecoder(tags, layout);
  const samples = samplesFor(layout, width * height * stride);
  for (const [index, stored] of blocks.entries()) {
    const left = index % across * block.width;
    const top = Math.floor(index / across) % down * block.height;
    const channel = Math.floor(index / (across * down));
    const rows = Math.min(block.height, height - top);
    const count = Math.min(block.width, width - left) * channels;
    const data = await decoder.expand(stored);
    if (data.length < rows * decoder.rowBytes) {
      throw damaged("TIFF", `its data does not fill ${width}×${height} pixels`);
    }
    for (let y = 0; y < rows; y++) {
      const row = readRow(data.subarray(y * decoder.rowBytes), count, layout);
      const start = ((top + y) * width + left) * stride + channel;
      if (step === 1) samples.set(row, start);
      else for (let i = 0; i < count; i++) samples[start + i * step] = row[i];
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

type ArrayOf = new (buffer: ArrayBuffer, offset: number, length: number) => ArrayLike<number>;

const ARRAYS: Record<Layout["kind"], Record<number, ArrayOf | undefined>> = {
  unsigned: { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array },
  signed: { 8: Int8Array, 16: Int16Array, 32: Int32Array },
  float: { 16: Uint16Array, 32: Float32Array, 64: Float64Array },
};

function readRow(bytes: Uint8Array, count: number, { kind, bits }: Layout): ArrayLike<number> {
  const Row = ARRAYS[kind][bits];
  if (!Row) return new Uint16Array(count).map((_, i) => packedSample(bytes, 0, i, bits));
  const row = new Row(bytes.buffer as ArrayBuffer, bytes.byteOffset, count);
  return kind === "float" && bits === 16 ? Float32Array.from(row, float16ToFloat32) : row;
}
