import libwebp from "npm:@jsquash/webp@1.5.0/codec/enc/webp_enc.js";
import { defaultOptions } from "npm:@jsquash/webp@1.5.0/meta.js";
import { InputError } from "../../errors.ts";
import type { Image } from "../image.ts";
import { profileFor } from "./profile.ts";
import { toRgba } from "./raster.ts";
import { HAS_ALPHA, HAS_PROFILE, readWebp, writeWebp } from "./riff.ts";
import { startCodec } from "./wasm.ts";

/** Lossy WebP halves colour's resolution, which a texture shows. `exact` keeps the colour under transparent pixels. */
const SETTINGS = { lossless: 1, exact: 1, method: 2, quality: 50 };

interface Encoder {
  encode(rgba: Uint8Array, width: number, height: number, options: object): Uint8Array | null;
}

/** Writes a lossless WebP. The format has only 8-bit colour, so grey is stored as RGB. */
export async function encode(image: Image): Promise<Uint8Array> {
  const { width, height, planes } = image;
  const encoder = await startCodec<Encoder>(libwebp, "webp_enc.wasm");
  const bytes = encoder.encode(toRgba(image), width, height, { ...defaultOptions, ...SETTINGS });
  if (!bytes) throw new InputError(`${width}×${height} is too large for the WebP encoder. Write a .png or a .tif.`);
  const profile = profileFor(image, 3);
  if (!profile) return bytes;
  const pixels = readWebp(bytes).filter(({ type }) => type === "VP8L");
  const flags = HAS_PROFILE | (planes.length % 2 === 0 ? HAS_ALPHA : 0);
  return writeWebp(width, height, flags, [{ type: "ICCP", data: profile }, ...pixels]);
}
