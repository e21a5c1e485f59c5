import mozjpeg from "npm:@jsquash/jpeg@1.6.0/codec/dec/mozjpeg_dec.js";
import { InputError } from "../../errors.ts";
import type { Samples } from "../samples.ts";
import { damaged } from "./faults.ts";
import { readMarkers } from "./jpeg_markers.ts";
import type { Raster } from "./raster.ts";
import { startCodec } from "./wasm.ts";

interface Decoder {
  decode(bytes: Uint8Array, turn: boolean): { data: Uint8ClampedArray } | null;
}

/** Reads a baseline or progressive JPEG in grey, colour or CMYK. */
export async function decode(bytes: Uint8Array): Promise<Raster> {
  const { stream, components, ...rest } = readMarkers(bytes);
  const samples = components === 4 ? (await import("./jpeg_cmyk.ts")).decodeCmyk(stream) : await decodeRgba(stream);
  return { ...rest, samples, channels: components === 1 ? 1 : 3, stride: 4, max: 255 };
}

/** MozJPEG alone: the stored pixels as RGBA. */
export async function decodeRgba(stream: Uint8Array): Promise<Samples> {
  // After a warning libjpeg goes on and makes up the missing pixels, so the first one ends the decoding.
  const decoder = await startCodec<Decoder>(mozjpeg, "mozjpeg_dec.wasm", (message) => {
    if (!isPadding(message, stream)) throw damaged("JPEG", message.replace("Corrupt JPEG data: ", ""));
  });
  try {
    const result = decoder.decode(stream, false);
    if (result) return result.data;
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
  }
  throw damaged("JPEG", "its data cannot be decoded");
}

/** Whether a warning is only about zeros, or a few bytes of alignment, after the last pixel, which some cameras write. */
function isPadding(message: string, stream: Uint8Array): boolean {
  const count = /(\d+) extraneous bytes before marker 0xd9/.exec(message)?.[1];
  if (count === undefined) return false;
  return Number(count) < 8 || stream.subarray(-2 - Number(count), -2).every((byte) => byte === 0);
}
