/** The pictures that paths and folders name. */
import { statSync } from "node:fs";
import { extname, join } from "node:path";
import { InputError } from "../errors.ts";
import { listFolder } from "./files.ts";

/** A folder's files are pictures by their extensions. Those that Weft cannot read count too, so that they are reported. */
const PICTURE = /^\.(png|jpe?g|jpe|jfif|webp|gif|bmp|tiff?|tga|exr|npy|p[bgpn]m|heic|heif|avif|jxl|psd|dds|hdr)$/i;

/** Whether a path is a folder's. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}

/** The pictures directly in a folder, in an order that is the same on every machine. Hidden files are left out. */
export async function picturesIn(folder: string): Promise<string[]> {
  const names = (await listFolder(folder)).filter((name) => !name.startsWith(".") && PICTURE.test(extname(name)));
  return names.sort().map((name) => join(folder, name)).filter((path) => !isFolder(path));
}

/** The pictures that some paths name, in order, with each folder's in its place. A folder that has none is refused. */
export async function listPictures(paths: readonly string[]): Promise<string[]> {
  const lists: string[][] = [];
  for (const path of paths) {
    const found = isFolder(path) ? await picturesIn(path) : [path];
    if (!found.length) throw new InputError(`${path}: it has no picture directly in it. Name the folders that do.`);
    lists.push(found);
  }
  return lists.flat();
}
