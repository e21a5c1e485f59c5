/** Pictures as the bytes of files. Each format's code, and its library, is loaded when it is first needed. */
import { InputError } from "../../errors.ts";
import type { Image } from "../image.ts";
import { MAX_FILE_BYTES } from "./faults.ts";
import { type Raster, type ScaledImage, toImage, toScaledImage } from "./raster.ts";
import { type ReadFormat, sniff } from "./sniff.ts";

export { readPngText } from "./png_chunks.ts";
export { checkEncodable, encodeImage, formatOf, type ImageFormat, lossesIn } from "./writers.ts";
export type { ScaledImage };

const READERS: Record<ReadFormat, () => Promise<{ decode(bytes: Uint8Array): Raster | Promise<Raster> }>> = {
  png: () => import("./png_decode.ts"),
  jpeg: () => import("./jpeg_decode.ts"),
  gif: () => import("./gif_decode.ts"),
  webp: () => import("./webp_decode.ts"),
  bmp: () => import("./bmp_decode.ts"),
  tiff: () => import("./tiff_decode.ts"),
  pnm: () => import("./pnm.ts"),
  tga: () => import("./tga.ts"),
  exr: () => import("./exr_decode.ts"),
  npy: () => import("./npy.ts"),
};

/** Reads a picture by its content, upright. A refusal is an `InputError` that starts with `name`. */
export async function decodeImage(bytes: Uint8Array, name: string = "picture"): Promise<Image> {
  return toImage(await decodeRaster(bytes, name));
}

/** `decodeImage`, then `resize` to `fitShortSide`, in one step that takes less time and far less memory. */
export async function decodeScaled(
  bytes: Uint8Array,
  shortSide: number,
  name: string = "picture",
): Promise<ScaledImage> {
  return toScaledImage(await decodeRaster(bytes, name), shortSide);
}

async function decodeRaster(bytes: Uint8Array, name: string): Promise<Raster> {
  try {
    if (bytes.length > MAX_FILE_BYTES) {
      throw new InputError(`this file is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB. Use a smaller one.`);
    }
    const { decode } = await READERS[sniff(bytes)]();
    return await decode(bytes);
  } catch (thrown) {
    throw thrown instanceof InputError ? new InputError(`${name}: ${thrown.message}`) : thrown;
  }
}
