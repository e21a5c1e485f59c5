/** The files that ship with Weft, which may itself have been loaded from a URL. */
import { fileURLToPath } from "node:url";
import { InputError } from "../errors.ts";
import { readBytes } from "./files.ts";

/** The path of a file or folder that ships with Weft, such as "samples/cells.png". Its URL, if it has no path. */
export function shippedPath(relative: string): string {
  const url = new URL(`../${relative}`, import.meta.url);
  return url.protocol === "file:" ? fileURLToPath(url) : url.href;
}

/** Reads a file that ships with Weft. */
export async function readShipped(relative: string): Promise<Uint8Array> {
  const place = shippedPath(relative);
  if (import.meta.url.startsWith("file:")) return await readBytes(place);
  const response = await fetch(place);
  if (!response.ok) throw new InputError(`${place}: the server answers ${response.status}. Serve all of Weft's files.`);
  return new Uint8Array(await response.arrayBuffer());
}
