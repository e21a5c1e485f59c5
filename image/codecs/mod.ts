import { InputError } from "../../errors.ts";
import type { Image, Size } from "../image.ts";
import { MAX_FILE_BYTES, MAX_PIXELS, MAX_SIDE } from "./faults.ts";
import { type Raster, type ScaledImage, toImage, toScaledImage } from "./raster.ts";
import { type ReadFormat, sniff } from "./sniff.ts";

export { readPngText } from "./png_chunks.ts";
export type { ScaledImage };

/** A format that is written. */
export type ImageFormat = "png" | "jpeg" | "webp" | "tiff" | "pnm";

interface Writer {
  readonly label: string;
  readonly extensions: readonly string[];
  readonly maxSide: number;
  readonly alpha: boolean;
  load(): Promise<{ encode(image: Image, text: Record<string, string>): Uint8Array | Promise<Uint8Array> }>;
}

const READERS: Record<ReadFormat, () => Promise<{ decode(bytes: Uint8Array): Raster | Promise<Raster> }>> = {
  png: () => import("./png_decode.ts"),
  jpeg: () => import("./jpeg_decode.ts"),
  gif: () => import("./gif_decode.ts"),
  webp: () => import("./webp_decode.ts"),
  bmp: () => import("./bmp_decode.ts"),
  tiff: () => import("./tiff_decode.ts"),
  pnm: () => import("./pnm.ts"),
};

const WRITERS: Record<ImageFormat, Writer> = {
  png: { label: "PNG", extensions: ["png"], maxSide: MAX_SIDE, alpha: true, load: () => import("./png_encode.ts") },
  jpeg: {
    label: "JPEG",
    extensions: ["jpg", "jpeg"],
    maxSide: 65_500,
    alpha: false,
    load: () => import("./jpeg_encode.ts"),
  },
  webp: { label: "WebP", extensions: ["webp"], maxSide: 16_383, alpha: true, load: () => import("./webp_encode.ts") },
  tiff: {
    label: "TIFF",
    extensions: ["tif", "tiff"],
    maxSide: MAX_SIDE,
    alpha: true,
    load: () => import("./tiff_encode.ts"),
  },
  pnm: {
    label: "PGM/PPM",
    extensions: ["pgm", "ppm", "pnm"],
    maxSide: MAX_SIDE,
    alpha: false,
    load: () => import("./pnm.ts"),
  },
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

/** The format that a path's extension asks for, in any case. */
export function formatOf(path: string): ImageFormat {
  const extension = /\.([^./\\]+)$/.exec(path)?.[1];
  const formats = Object.keys(WRITERS) as ImageFormat[];
  const format = formats.find((format) => WRITERS[format].extensions.includes(extension?.toLowerCase() ?? ""));
  if (format) return format;
  const known = formats.flatMap((format) => WRITERS[format].extensions).map((ending) => `.${ending}`).join(", ");
  const cause = extension ? `Weft cannot write ".${extension}" pictures` : "the name has no extension to give a format";
  throw new InputError(`${path}: ${cause}. End it with one of ${known}.`);
}

/** Refuses a picture that a format cannot hold, so that a run can be refused before it starts. */
export function checkEncodable(format: ImageFormat, shape: Size & { readonly channels: number }, name: string): void {
  const { label, maxSide, alpha } = WRITERS[format], { width, height, channels } = shape;
  const refuse = (reason: string): never => {
    throw new InputError(`${name}: ${reason}`);
  };
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    refuse(`${width}×${height} is not a picture's size. Use whole numbers from 1 up.`);
  }
  if (![1, 2, 3, 4].includes(channels)) refuse(`a picture file holds 1 to 4 channels, not ${channels}.`);
  if (width * height > MAX_PIXELS || Math.max(width, height) > MAX_SIDE) {
    refuse(
      `${width}×${height} is over the limit of ${MAX_PIXELS / 1e6} megapixels and ${MAX_SIDE} on a side. Ask for less.`,
    );
  }
  if (Math.max(width, height) > maxSide) {
    refuse(`${label} holds at most ${maxSide} pixels on a side, not ${width}×${height}. Write a .png or a .tif.`);
  }
  if (channels % 2 === 0 && !alpha) {
    refuse(`${label} cannot hold this picture's transparency. Write a .png, a .webp or a .tif.`);
  }
  if (format === "pnm" && channels === 3 && /\.pgm$/i.test(name)) {
    refuse("PGM holds only grey, and this picture is in colour. Write a .ppm.");
  }
}

/** A picture as a file's bytes, clamped and rounded. Only PNG stores `text`. */
export async function encodeImage(
  image: Image,
  format: ImageFormat,
  text: Record<string, string> = {},
): Promise<Uint8Array> {
  const { width, height, planes } = image;
  checkEncodable(format, { width, height, channels: planes.length }, "picture");
  if (planes.some((plane) => plane.length !== width * height)) {
    throw new InputError(`picture: each plane of a ${width}×${height} picture must hold ${width * height} samples.`);
  }
  const { encode } = await WRITERS[format].load();
  return await encode(image, text);
}
