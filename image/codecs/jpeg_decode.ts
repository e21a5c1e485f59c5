import mozjpeg from "npm:@jsquash/jpeg@1.6.0/codec/dec/mozjpeg_dec.js";
import { InputError } from "../../errors.ts";
import type { Samples } from "../samples.ts";
import { cutShort, damaged } from "./faults.ts";
import { readMarkers } from "./jpeg_markers.ts";
import type { Raster } from "./raster.ts";
import { startCodec } from "./wasm.ts";

interface Decoder {
  decode(bytes: Uint8Array, turn: boolean): { data: Uint8ClampedArray } | null;
}

/** Reads a baseline or progressive JPEG in grey, colour or CMYK. */
export async function decode(bytes: Uint8Array): Promise<Raster> {
  const { stream, components, hasEnd, ...rest } = readMarkers(bytes);
  try {
    const isCmyk = components === 4;
    const samples = isCmyk ? (await import("./jpeg_cmyk.ts")).decodeCmyk(stream) : await decodeRgba(stream, hasEnd);
    return { ...rest, samples, channels: components === 1 ? 1 : 3, stride: 4, max: 255 };
  } catch (thrown) {
    throw thrown instanceof InputError && !hasEnd ? cutShort("JPEG") : thrown;
  }
}

/** MozJPEG alone: the stored pixels as RGBA. */
export async function decodeRgba(stream: Uint8Array, hasEnd: boolean = true): Promise<Samples> {
  // After a warning libjpeg goes on and makes up the missing pixels, so the first one ends the decoding.
  const decoder = await startCodec<Decoder>(mozjpeg, "mozjpeg_dec.wasm", (message) => {
    if (!isPadding(message, stream, hasEnd)) throw damaged("JPEG", message.replace("Corrupt JPEG data: ", ""));
  });
  try {
    const result = decoder.decode(stream, false);
    if (result) return result.data;
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
  }
  throw damaged("JPEG", "its data cannot be decoded");
}

/** So few bytes before a marker are alignment. More are padding if they are zeros, and otherwise a sign of lost pixels. */
const MOST_ALIGNMENT = 7;

/** Whether a warning is only about what some cameras and scanners put before a restart or the end. */
function isPadding(message: string, stream: Uint8Array, hasEnd: boolean): boolean {
  const found = /(\d+) extraneous bytes before marker 0x(\w\w)/.exec(message);
  if (!found) return false;
  const count = Number(found[1]);
  const marker = parseInt(found[2], 16);
  // libjpeg gives only its first warning, so after this one it would not say that the data ends too soon.
  if (!hasEnd && marker !== stream.at(-1)) return false;
  if (count <= MOST_ALIGNMENT) return true;
  for (let at = stream.indexOf(0xff, count); at >= 0; at = stream.indexOf(0xff, at + 1)) {
    if (stream[at + 1] === marker && stream.subarray(at - count, at).every((byte) => byte === 0)) return true;
  }
  return false;
}
