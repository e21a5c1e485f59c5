import libwebp from "npm:@jsquash/webp@1.5.0/codec/dec/webp_dec.js";
import type { Size } from "../image.ts";
import { Fields } from "./bytes.ts";
import { onCanvas } from "./canvas.ts";
import { checkSize, damaged } from "./faults.ts";
import { readExif } from "./ifd.ts";
import type { Raster } from "./raster.ts";
import { type Chunk, HAS_ALPHA, readWebp, splitChunks, writeWebp } from "./riff.ts";
import { startCodec } from "./wasm.ts";

interface Decoder {
  decode(bytes: Uint8Array): { data: Uint8ClampedArray } | null;
}

/** Reads a lossy or lossless WebP, or the first frame of an animated one. */
export async function decode(bytes: Uint8Array): Promise<Raster> {
  const chunks = readWebp(bytes);
  const find = (type: string): Uint8Array | undefined => chunks.find((chunk) => chunk.type === type)?.data;
  const metadata = { profile: find("ICCP"), ...readExif(find("EXIF")) };
  const header = find("VP8X");
  const animated = find("ANMF");
  if (!header || !animated) return { ...await decodeFrame(chunks), ...metadata };

  const canvas = { width: u24(header, 4) + 1, height: u24(header, 7) + 1 };
  checkSize("WebP", canvas.width, canvas.height);
  const frame = await decodeFrame(splitChunks(animated.subarray(16)));
  return { ...onCanvas("WebP", frame, 2 * u24(animated, 0), 2 * u24(animated, 3), canvas), ...metadata };
}

function u24(bytes: Uint8Array, at: number): number {
  const fields = new Fields(bytes, "WebP", true);
  return fields.u16(at) | fields.u8(at + 2) << 16;
}

/** The size that the coded pixels themselves declare, which is what the decoder allocates. */
function codedSize({ type, data }: Chunk): Size {
  const fields = new Fields(data, "WebP", true);
  const SIDE = 0x3fff;
  if (type === "VP8 ") return { width: fields.u16(6) & SIDE, height: fields.u16(8) & SIDE };
  return { width: (fields.u32(1) & SIDE) + 1, height: (fields.u32(1) >> 14 & SIDE) + 1 };
}

/** The decoder takes only still pictures, so a frame is wrapped as a file of its own. */
async function decodeFrame(chunks: readonly Chunk[]): Promise<Raster> {
  const pixels = chunks.find(({ type }) => type === "VP8 " || type === "VP8L");
  if (!pixels) throw damaged("WebP", "it holds no picture");
  const { width, height } = codedSize(pixels);
  const alpha = chunks.find(({ type }) => type === "ALPH");
  checkSize("WebP", width, height);
  const decoder = await startCodec<Decoder>(libwebp, "webp_dec.wasm");
  const result = decoder.decode(writeWebp(width, height, alpha ? HAS_ALPHA : 0, alpha ? [alpha, pixels] : [pixels]));
  if (!result) throw damaged("WebP", "its data cannot be decoded");
  return { width, height, samples: result.data, channels: 4, max: 255 };
}
