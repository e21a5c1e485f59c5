/** Names for the files that a command writes. */
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { InputError } from "../errors.ts";
import { checkWritable } from "../io/files.ts";

/** A file's name without its folder and its extension. */
export function stemOf(path: string): string {
  return basename(path, extname(path));
}

/** A path with something added before its extension, and perhaps another extension. */
export function withSuffix(path: string, suffix: string, extension: string = extname(path)): string {
  return path.slice(0, path.length - extname(path).length) + suffix + extension;
}

/** The path of one of several results: numbered from 1, with zeros so that they sort. A single one has no number. */
export function numbered(path: string, index: number, count: number): string {
  return count > 1 ? withSuffix(path, `-${`${index + 1}`.padStart(`${count}`.length, "0")}`) : path;
}

/** `path`, or else the first of path-2, path-3 and so on, for which none of `namesOf` is taken. */
export function freeName(path: string, namesOf: (path: string) => readonly string[] = (name) => [name]): string {
  for (let n = 1;; n++) {
    const name = n > 1 ? withSuffix(path, `-${n}`) : path;
    if (!namesOf(name).some(existsSync)) return name;
  }
}

/** Refuses outputs that cannot be written, that are inputs, or that are the same file. */
export async function checkOutputs(outputs: readonly string[], inputs: readonly string[]): Promise<void> {
  const seen = new Set<string>();
  for (const path of outputs) {
    await checkWritable(path, inputs);
    const real = existsSync(path) ? realpathSync(path) : join(realpathSync(dirname(resolve(path))), basename(path));
    if (seen.has(real)) {
      throw new InputError(`${path}: two outputs would go to this file. Give each a name of its own.`);
    }
    seen.add(real);
  }
}
