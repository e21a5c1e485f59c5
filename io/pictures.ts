/** Pictures as files. */
import { checkEncodable, decodeImage, encodeImage, formatOf } from "../image/codecs/mod.ts";
import type { Image } from "../image/image.ts";
import { readBytes, writeWhole } from "./files.ts";

/** Reads a picture file, by its content. */
export async function readImage(path: string): Promise<Image> {
  return await decodeImage(await readBytes(path), path);
}

/** Writes a picture, whole or not at all, in the format that the extension names. Only PNG stores `text`. */
export async function writeImage(path: string, image: Image, text?: Record<string, string>): Promise<void> {
  const format = formatOf(path), { width, height, planes } = image;
  checkEncodable(format, { width, height, channels: planes.length }, path);
  const stored = planes.length === 1 && /\.ppm$/i.test(path) ? [planes[0], planes[0], planes[0]] : planes;
  await writeWhole(path, await encodeImage({ ...image, planes: stored }, format, text));
}
