import { encodeImage } from "../image/codecs/mod.ts";
import type { Image } from "../image/image.ts";
import { viewable } from "../image/real.ts";

/** `String.fromCharCode` takes only so many arguments. */
const CHUNK = 8192;

/** A picture as a PNG in a URL, to embed in a page or an SVG. */
export async function dataUrlOf(image: Image): Promise<string> {
  const bytes = await encodeImage({ ...viewable(image), depth: 8 }, "png");
  let binary = "";
  for (let at = 0; at < bytes.length; at += CHUNK) binary += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  return `data:image/png;base64,${btoa(binary)}`;
}
