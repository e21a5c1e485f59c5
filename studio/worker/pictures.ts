/** Between Weft's pictures, files, and what a browser can draw. */
import { decodeImage, encodeImage, type Image } from "../../core.ts";
import { type Box, scaled, shortSide } from "../model/work.ts";

const THUMBNAIL_SIDE = 160;

/** A file's bytes. */
export async function bytesOf(file: Blob): Promise<Uint8Array> {
  return new Uint8Array(await file.arrayBuffer());
}

/** The picture in a file. */
export async function imageIn(file: File): Promise<Image> {
  return await decodeImage(await bytesOf(file), file.name);
}

/** A picture as a file that loses nothing: a PNG, or a TIFF if it holds floats. */
export async function fileOf(image: Image, stem: string, text?: Record<string, string>): Promise<File> {
  const [format, extension] = image.depth === 32 ? ["tiff", "tif"] as const : ["png", "png"] as const;
  const bytes = await encodeImage(image, format, text) as Uint8Array<ArrayBuffer>;
  return new File([bytes], `${stem}.${extension}`, { type: `image/${format}` });
}

/** A part of a picture. */
export function cropped(image: Image, { x, y, width, height }: Box): Image {
  const planes = image.planes.map((plane) => {
    const part = new Float32Array(width * height);
    for (let row = 0; row < height; row++) {
      const start = (y + row) * image.width + x;
      part.set(plane.subarray(start, start + width), row * width);
    }
    return part;
  });
  return { ...image, width, height, planes };
}

/** The values to show as black and as white. Floats are in units of their own, and NaN is unknown. */
function rangeOf(colours: readonly Float32Array[], depth: Image["depth"]): [number, number] {
  if (depth !== 32) return [0, 1];
  let least = Infinity;
  let most = -Infinity;
  for (const plane of colours) {
    for (const value of plane) {
      if (value < least) least = value;
      if (value > most) most = value;
    }
  }
  return least < most ? [least, most] : [0, 1];
}

/** A picture as the screen shows it. What is unknown is transparent. */
export function pixelsOf({ width, height, planes, depth }: Image): ImageData {
  const colours = planes.length < 3 ? [planes[0], planes[0], planes[0]] : planes.slice(0, 3);
  const alpha = planes.length % 2 ? undefined : planes.at(-1);
  const [black, white] = rangeOf(colours, depth);
  const gain = 255 / (white - black);
  const [red, green, blue] = colours;
  const data = new Uint8ClampedArray(4 * width * height);
  for (let at = 0; at < red.length; at++) {
    data[4 * at] = gain * (red[at] - black);
    data[4 * at + 1] = gain * (green[at] - black);
    data[4 * at + 2] = gain * (blue[at] - black);
    data[4 * at + 3] = Number.isNaN(red[at]) ? 0 : 255 * (alpha?.[at] ?? 1);
  }
  return new ImageData(data, width, height);
}

/** A picture as a file that any browser can draw. */
export async function shownCopy(image: Image): Promise<Blob> {
  const canvas = new OffscreenCanvas(image.width, image.height);
  canvas.getContext("2d")!.putImageData(pixelsOf(image), 0, 0);
  return await canvas.convertToBlob();
}

/** A small square from the middle of a picture. */
export async function thumbnailOf(image: Image): Promise<Blob> {
  const whole = await createImageBitmap(pixelsOf(image));
  const { width, height } = scaled(image, THUMBNAIL_SIDE / shortSide(image));
  const canvas = new OffscreenCanvas(THUMBNAIL_SIDE, THUMBNAIL_SIDE);
  const context = canvas.getContext("2d")!;
  context.imageSmoothingQuality = "high";
  context.drawImage(whole, (THUMBNAIL_SIDE - width) / 2, (THUMBNAIL_SIDE - height) / 2, width, height);
  whole.close();
  return await canvas.convertToBlob();
}
