/** Names for the files that Weft writes. */
import { existsSync } from "node:fs";
import { basename, extname } from "node:path";

/** A file's name without its folder and its extension. */
export function stemOf(path: string): string {
  return basename(path, extname(path));
}

/** A path with something added before its extension, and perhaps another extension. */
export function withSuffix(path: string, suffix: string, extension: string = extname(path)): string {
  return path.slice(0, path.length - extname(path).length) + suffix + extension;
}

/** The extension of a file that may hold floats, which its result keeps, since a PNG could not hold them. */
export function keptExtension(path: string): string | undefined {
  return /\.(exr|npy|tiff?)$/i.exec(path)?.[0].toLowerCase();
}

/** The path of one of several results: numbered from 1, with zeros so that they sort. A single one has no number. */
export function numbered(path: string, index: number, count: number): string {
  return count > 1 ? withSuffix(path, `-${`${index + 1}`.padStart(`${count}`.length, "0")}`) : path;
}

/** Of `path`, path-2, path-3 and so on, each for which none of `namesOf` is taken when its turn comes. */
export function* freeNames(
  path: string,
  namesOf: (path: string) => readonly string[] = (name) => [name],
): Generator<string, never> {
  for (let n = 1;; n++) {
    const name = n > 1 ? withSuffix(path, `-${n}`) : path;
    if (!namesOf(name).some(existsSync)) yield name;
  }
}
