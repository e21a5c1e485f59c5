import type { Command } from "./command.ts";
import type { CompareFlags } from "./compare/run.ts";
import { shard, variation } from "./compare/values.ts";
import { backendFlags, loadingFlags, outputFlags, pictureFlags } from "./flags.ts";
import { listOf, size, wholeNumber } from "./values.ts";

/** `compare`. */
export const compareCommand: Command<CompareFlags> = {
  name: "compare",
  description: "Runs pipelines × textures × seeds, scores the results, and writes a sheet, tables and a page.",
  operands: "<textures...>",
  flags: [
    {
      syntax: "-p, --pipeline <file>",
      description: "a pipeline to compare; give it once for each (default: two-layer.json)",
      repeated: true,
    },
    {
      syntax: "--vary <key.path=a,b>",
      description: "run every pipeline with each of these values; several are crossed",
      parse: variation,
      repeated: true,
    },
    { syntax: "--seeds <a,b>", description: "the seeds to run (default: 1)", parse: listOf(wholeNumber(0)) },
    {
      syntax: "-o, --output <folder>",
      description: "where to write; cells that are finished there are skipped (default: comparison)",
    },
    { syntax: "--shard <i/n>", description: "run only share i of n, counted from 1", parse: shard },
    { syntax: "--size <WxH>", description: "the canvas (default: each reference's)", parse: size },
    ...pictureFlags,
    ...loadingFlags,
    ...backendFlags,
    ...outputFlags,
  ],
  examples: [
    "compare samples/cells.png samples/weave.png --pipeline one-layer --pipeline two-layer -o layers",
    "compare samples/cells.png --vary filters.scales=3,4 --seeds 1,2 -o scales",
  ],
  run: async (textures, flags) => await (await import("./compare/run.ts")).compare(textures, flags),
};
