/** Where a command's files go. */
import { realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../errors.ts";
import { checkWritable, writeNew } from "../io/files.ts";
import { freeNames } from "../io/names.ts";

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
