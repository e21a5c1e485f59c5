/** Where a command's files go. */
import { realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../errors.ts";
import { formatOf, lossesIn } from "../image/codecs/mod.ts";
import type { Image } from "../image/image.ts";
import { checkWritable, writeNew } from "../io/files.ts";
import { freeNames, keptExtension } from "../io/names.ts";
import { noticesFor } from "./terminal.ts";

/** A command's one file. */
export interface Output {
  /** Where it is to go, unless another run takes that name first. */
  readonly path: string;
  /** Has `write` write it, and returns where it went. */
  write(write: (path: string) => Promise<void>): Promise<string>;
}

/** The file that the user named, or else one that replaces nothing, under `fallback` or a name like it. */
export function outputAt(named: string | undefined, fallback: string): Output {
  if (named === undefined) {
    return { path: freeNames(fallback).next().value, write: (write) => writeNew(freeNames(fallback), write) };
  }
  return { path: named, write: (write) => write(named).then(() => named) };
}

/** The extension for a result that the user has not named. Floats stay in their reference's format, or else a TIFF. */
export function defaultExtension(reference: string, isFloat: boolean): string {
  return isFloat ? keptExtension(reference) ?? ".tif" : ".png";
}

/** Tells what a file that has been written could not hold of its picture. */
export function tellLosses(path: string, image: Image, flags: { readonly quiet?: boolean }): void {
  for (const loss of lossesIn(formatOf(path), image)) noticesFor(flags)(`${path}: ${loss}`);
}

/** Refuses outputs that cannot be written, that are inputs, or that are the same file. */
export async function checkOutputs(outputs: readonly string[], inputs: readonly string[]): Promise<void> {
  const seen = new Set<string>();
  for (const path of outputs) {
    await checkWritable(path, inputs);
    // A device or a pipe, such as /dev/stdout, takes one output after another, and may have no real path.
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) continue;
    const real = existing ? realpathSync(path) : join(realpathSync(dirname(resolve(path))), basename(path));
    if (seen.has(real)) {
      throw new InputError(`${path}: two outputs would go to this file. Give each a name of its own.`);
    }
    seen.add(real);
  }
}
