import { InputError } from "../errors.ts";
import { readBytes } from "../io/files.ts";
import { isFolder } from "../io/folders.ts";
import { unpackCheckpoint } from "../library/checkpoint.ts";
import type { Command } from "./command.ts";
import { watchInterrupts } from "./interrupts.ts";
import { type RunFlags, runFlags } from "./run_flags.ts";
import { runOne } from "./run_one.ts";
import { readSource } from "./run_source.ts";
import { Safekeeper } from "./safekeeping.ts";
import { printJson } from "./terminal.ts";

async function run(references: readonly string[], flags: RunFlags): Promise<number | void> {
  if (flags.each) return await (await import("./run_each.ts")).runEach(references, flags);
  if (flags.shard) throw new InputError("--shard shares out the pictures of --each. Add that, or drop it.");
  const folder = flags.material ? undefined : references.find(isFolder);
  if (folder !== undefined) {
    throw new InputError(`${folder}: this is a folder. Name a file in it, or add --each for a result from each.`);
  }
  const { resume } = flags;
  const resumed = resume === undefined ? undefined : unpackCheckpoint(await readBytes(resume), resume);
  const source = await readSource(references, flags, resumed);
  const interrupts = watchInterrupts();
  const keeper = new Safekeeper(interrupts, flags.checkpoint ?? resume);
  const outcomes = await runOne(source, flags, { keeper, resumed, began: 0 }).finally(() => interrupts.close());
  const isSeries = (flags.morph ?? flags.tileSet ?? flags.count ?? 1) > 1;
  if (flags.json) {
    printJson({ ...outcomes[0], seconds: performance.now() / 1000, results: isSeries ? outcomes : undefined });
  }
}

/** The main command: synthesis. */
export const runCommand: Command<RunFlags> = {
  name: "weft",
  description: "Makes a new, seamless texture from a picture of one.",
  operands: "[references...]",
  flags: runFlags,
  examples: [
    "samples/pebbles.png -o beach.png --size 512x256 --seed 1",
    "samples/cells.png --pipeline one-layer --set filters.scales=4 --report cells.html",
    "samples --each --pipeline preview -o textures",
  ],
  run,
};
