/** The formats that are written, and what each can hold. */
import { InputError } from "../../errors.ts";
import type { Image, Size } from "../image.ts";
import { isReal, isWithinPicture, rangeOf, shownRange, viewable } from "../real.ts";
import { MAX_PIXELS, MAX_SIDE } from "./faults.ts";
import { namesOtherThanSrgb, profileFor } from "./profile.ts";

/** A format that is written. */
export type ImageFormat = "png" | "jpeg" | "webp" | "tiff" | "pnm" | "tga" | "exr" | "npy";

interface Writer {
  readonly label: string;
  readonly extensions: readonly string[];
  /** The most bits in a sample. 32 are a float. */
  readonly depth: 8 | 16 | 32;
  readonly maxSide?: number;
  readonly holds: readonly ("alpha" | "profile")[];
  load(): Promise<{ encode(image: Image, text: Record<string, string>): Uint8Array | Promise<Uint8Array> }>;
}

const WRITERS: Record<ImageFormat, Writer> = {
  png: {
    label: "PNG",
    extensions: ["png"],
    depth: 16,
    holds: ["alpha", "profile"],
    load: () => import("./png_encode.ts"),
  },
  jpeg: {
    label: "JPEG",
    extensions: ["jpg", "jpeg"],
    depth: 8,
    maxSide: 65_500,
    holds: ["profile"],
    load: () => import("./jpeg_encode.ts"),
  },
  webp: {
    label: "WebP",
    extensions: ["webp"],
    depth: 8,
    maxSide: 16_383,
    holds: ["alpha", "profile"],
    load: () => import("./webp_encode.ts"),
  },
  tiff: {
    label: "TIFF",
    extensions: ["tif", "tiff"],
    depth: 32,
    holds: ["alpha", "profile"],
    load: () => import("./tiff_encode.ts"),
  },
  pnm: { label: "PGM/PPM", extensions: ["pgm", "ppm", "pnm"], depth: 16, holds: [], load: () => import("./pnm.ts") },
  tga: { label: "TGA", extensions: ["tga"], depth: 8, holds: ["alpha"], load: () => import("./tga.ts") },
  exr: { label: "OpenEXR", extensions: ["exr"], depth: 32, holds: ["alpha"], load: () => import("./exr_encode.ts") },
  npy: { label: "NumPy", extensions: ["npy"], depth: 32, holds: ["alpha"], load: () => import("./npy.ts") },
};

const FLOAT_FORMATS = "a .tif, an .exr or an .npy";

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

/** What decides whether a format can hold a picture. */
interface Shape extends Size {
  readonly channels: number;
  readonly hasUnknown?: boolean;
}

/** Refuses a picture that a format cannot hold, so that a run can be refused before it starts. */
export function checkEncodable(format: ImageFormat, shape: Shape, name: string): void {
  const { label, depth, maxSide = MAX_SIDE, holds } = WRITERS[format];
  const { width, height, channels } = shape;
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
  if (channels % 2 === 0 && !holds.includes("alpha")) {
    refuse(`${label} cannot hold this picture's transparency. Write a .png, a .webp or a .tif.`);
  }
  if (shape.hasUnknown && depth < 32) {
    refuse(`${label} cannot hold this picture's unknown (NaN) values. Write ${FLOAT_FORMATS}.`);
  }
  if (format === "pnm" && channels === 3 && /\.pgm$/i.test(name)) {
    refuse("PGM holds only grey, and this picture is in colour. Write a .ppm.");
  }
}

/** What of a picture a format cannot hold, a sentence for each. */
export function lossesIn(format: ImageFormat, image: Image): string[] {
  const { label, depth, holds } = WRITERS[format];
  const losses: string[] = [];
  if (depth < 32 && image.depth === 32) {
    const { low, high } = shownRange(image) ?? { low: 0, high: 1 };
    const [black, white] = [low, high].map((value) => Number(value.toPrecision(7)));
    losses.push(
      `${label} holds no floats, so the values are rounded to ${depth} bits, with black for ${black} and white for ` +
        `${white}. To keep them, write ${FLOAT_FORMATS}.`,
    );
  } else if (depth < 32 && !isWithinPicture(rangeOf(image.planes))) {
    losses.push(`${label} holds only 0 to 1, so the other values are clipped. To keep them, write ${FLOAT_FORMATS}.`);
  } else if (depth < (image.depth ?? 8)) {
    losses.push(
      `${label} holds ${depth} bits, and this picture has ${image.depth}. To keep them, write a .png or a .tif.`,
    );
  }
  const keepsColourSpace = format === "png" || holds.includes("profile") && profileFor(image, image.planes.length);
  if ((image.profile || namesOtherThanSrgb(image)) && !keepsColourSpace) {
    losses.push(
      `${label} cannot name this picture's colour space, so it may look different. To keep it, write a .png.`,
    );
  }
  return losses;
}

/** A picture at the depth that a format will store. */
function atDepthOf({ depth }: Writer, image: Image): Image {
  if (depth < 32) return viewable(image);
  return isReal(image) ? { ...image, depth } : image;
}

function hasNaN(plane: Float32Array): boolean {
  for (let at = 0; at < plane.length; at++) if (Number.isNaN(plane[at])) return true;
  return false;
}

/** A picture as a file's bytes, less what `lossesIn` says. Only PNG stores `text`. A refusal starts with `name`. */
export async function encodeImage(
  image: Image,
  format: ImageFormat,
  text: Record<string, string> = {},
  name: string = "picture",
): Promise<Uint8Array> {
  const { width, height, planes } = image;
  checkEncodable(format, { width, height, channels: planes.length, hasUnknown: planes.some(hasNaN) }, name);
  if (planes.some((plane) => plane.length !== width * height)) {
    throw new InputError(`${name}: each plane of a ${width}×${height} picture must hold ${width * height} samples.`);
  }
  const stored = atDepthOf(WRITERS[format], image);
  const { encode } = await WRITERS[format].load();
  return await encode(stored, text);
}
