/** Pictures as files. */
import { InputError } from "../errors.ts";
import { decodeImage, encodeImage, formatOf, lossesIn } from "../image/codecs/mod.ts";
import type { Image } from "../image/image.ts";
import { checkImage } from "../library/material.ts";
import type { NoticeOptions } from "../library/notices.ts";
import { readBytes, writeWhole } from "./files.ts";

/** Reads a picture file, by its content. */
export async function readImage(path: string): Promise<Image> {
  return await decodeImage(await readBytes(path), path);
}

/**
 * Writes a picture, whole or not at all, in the format that the extension names. Only PNG stores `text`. `onNotice` is
 * told what the format could not hold.
 */
export async function writeImage(
  path: string,
  image: Image,
  text?: Record<string, string>,
  { onNotice }: Pick<NoticeOptions, "onNotice"> = {},
): Promise<void> {
  const format = formatOf(path);
  if (typeof image === "object" && image !== null && "image" in image && !("planes" in image)) {
    throw new InputError(`${path}: this is a result, not a picture. Give its .image, and then its .text.`);
  }
  // Lists of numbers have always served as planes here.
  const planes = image?.planes?.map?.((plane) =>
    plane instanceof Float32Array ? plane : Float32Array.from(plane ?? [])
  );
  checkImage({ ...image, planes }, `${path}: what was given`);
  const isGreyAsColour = planes.length === 1 && /\.ppm$/i.test(path);
  const stored = { ...image, planes: isGreyAsColour ? [planes[0], planes[0], planes[0]] : planes };
  await writeWhole(path, await encodeImage(stored, format, text, path));
  if (onNotice) { for (const loss of lossesIn(format, image)) onNotice(`${path}: ${loss}`); }
}
