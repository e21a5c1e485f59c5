/** The flags of the main command. */
import type { Size } from "../image/image.ts";
import { MOST_RESULTS } from "../library/provenance.ts";
import type { Flag } from "./command.ts";
import * as shared from "./flags.ts";
import { type RecordFlags, recordFlags } from "./records.ts";
import { size, wholeNumber } from "./values.ts";

/** What `runFlags` give. */
export interface RunFlags
  extends shared.LoadingFlags, shared.ReferenceFlags, shared.BackendFlags, shared.OutputFlags, RecordFlags {
  readonly pipeline?: string;
  readonly model?: string;
  readonly ignoreChecksum?: boolean;
  readonly output?: string;
  readonly seed?: number;
  readonly size?: Size;
  readonly count?: number;
  readonly morph?: number;
  readonly extend?: boolean;
  readonly tile?: boolean;
  readonly start?: string;
  readonly checkpoint?: string;
  readonly resume?: string;
  readonly profile?: boolean;
}

/** In the order of `--help`. */
export const runFlags: readonly Flag[] = [
  shared.pipelineFlag,
  {
    syntax: "-o, --output <file>",
    description: "where to write: .png, .jpg, .webp, .tif, .pgm or .ppm (default: a name that is free)",
  },
  {
    syntax: "--seed <n>",
    description: "the same seed gives the same picture (default: a random one)",
    parse: wholeNumber(0),
  },
  {
    syntax: "--size <WxH>",
    description: "the canvas; it never rescales the grain (default: the reference's)",
    parse: size,
  },
  {
    syntax: "--count <n>",
    description: "make this many variations, as OUT-1, OUT-2 and so on",
    parse: wholeNumber(1, MOST_RESULTS),
  },
  {
    syntax: "--morph <n>",
    description: "make this many frames from the first reference to the last",
    parse: wholeNumber(2, MOST_RESULTS),
  },
  { syntax: "--extend", description: "keep the reference in the middle of --size, and synthesize around it" },
  { syntax: "--tile", description: "keep the reference, and redo only its borders so that it tiles" },
  { syntax: "--start <file>", description: "start from this picture, in place of noise" },
  { syntax: "--model <file>", description: "synthesize from saved statistics, in place of a reference" },
  { syntax: "--ignore-checksum", description: "open a model that another program has edited" },
  ...shared.referenceFlags,
  ...shared.loadingFlags,
  { syntax: "--checkpoint <file>", description: "save the run there as it goes" },
  { syntax: "--resume <file>", description: "go on from a checkpoint of the same command, and keep saving to it" },
  ...recordFlags,
  { syntax: "--profile", description: "print the time by stage and by kernel" },
  ...shared.backendFlags,
  ...shared.outputFlags,
];
