/** The flags of the main command. */
import type { Size } from "../image/image.ts";
import type { Shard } from "../io/shards.ts";
import type { LevelOptions } from "../library/levels.ts";
import { MOST_RESULTS } from "../library/provenance.ts";
import { type Wrap, WRAPS } from "../library/wrap.ts";
import { type Flag, group } from "./command.ts";
import { shard } from "./compare/values.ts";
import * as shared from "./flags.ts";
import { guideFlag, type GuideFlags, referenceGuideFlag } from "./guide_flags.ts";
import { type RecordFlags, recordFlags } from "./records.ts";
import { levelFlags } from "./stimulus_flags.ts";
import { oneOf, size, wholeNumber } from "./values.ts";

/** What `runFlags` give. */
export interface RunFlags
  extends
    GuideFlags,
    shared.LoadingFlags,
    shared.ReferenceFlags,
    shared.BackendFlags,
    shared.OutputFlags,
    RecordFlags,
    LevelOptions {
  readonly pipeline?: string;
  readonly model?: string;
  readonly ignoreChecksum?: boolean;
  readonly output?: string;
  readonly seed?: number;
  readonly size?: Size;
  readonly each?: boolean;
  readonly shard?: Shard;
  readonly count?: number;
  readonly morph?: number;
  readonly extend?: boolean;
  readonly tile?: boolean;
  readonly tileWidth?: number;
  readonly wrap?: Wrap;
  readonly start?: string;
  readonly keepLayout?: boolean;
  readonly tileSet?: number;
  readonly checkpoint?: string;
  readonly resume?: string;
  readonly profile?: boolean;
}

const textureFlags: readonly Flag[] = [
  {
    syntax: "-o, --output <file>",
    description: "where to write; the extension chooses the format (default: a name that is free)",
  },
  shared.pipelineFlag,
  {
    syntax: "--size <WxH>",
    description: "the canvas; it never rescales the grain (default: the reference's)",
    parse: size,
  },
  {
    syntax: `--wrap <${WRAPS.join("|")}>`,
    description: "which ways a new texture, or a picture under --tile, repeats (default: xy)",
    parse: oneOf(...WRAPS),
  },
  {
    syntax: "--seed <n>",
    description: "the same seed gives the same picture (default: a random one)",
    parse: wholeNumber(0),
  },
  {
    syntax: "--count <n>",
    description: "make this many variations, as OUT-1, OUT-2 and so on",
    parse: wholeNumber(1, MOST_RESULTS),
  },
  {
    syntax: "--tile-set <n>",
    description: "the same, but any of them joins any other; OUT-atlas holds them all",
    parse: wholeNumber(2, MOST_RESULTS),
  },
  ...shared.pictureFlags,
];

const directingFlags: readonly Flag[] = [
  guideFlag,
  referenceGuideFlag,
  { syntax: "--start <file>", description: "start from this picture, in place of noise" },
  { syntax: "--keep-layout", description: "with --start: keep that picture's layout, and refine it" },
];

const keepingFlags: readonly Flag[] = [
  ...shared.maskFlags,
  { syntax: "--extend", description: "keep the reference in the middle of --size, and synthesize around it" },
  { syntax: "--tile", description: "keep the reference, and redo only its borders so that it tiles" },
  {
    syntax: "--tile-width <n>",
    description: "the pixels of each border that --tile redoes (default: 24, or with patches what suits the grain)",
    parse: wholeNumber(1),
  },
];

const mixingFlags: readonly Flag[] = [
  shared.weightsFlag,
  {
    syntax: "--morph <n>",
    description: "make this many frames from the first reference to the last",
    parse: wholeNumber(2, MOST_RESULTS),
  },
];

const batchFlags: readonly Flag[] = [
  {
    syntax: "--each",
    description: "make one result for each picture, named or in a named folder; -o is then a folder",
  },
  { syntax: "--shard <i/n>", description: "with --each, do only share i of n, counted from 1", parse: shard },
];

const savedWorkFlags: readonly Flag[] = [
  { syntax: "--model <file>", description: "synthesize from saved statistics, in place of a reference" },
  { syntax: "--ignore-checksum", description: "open a model that another program has edited" },
  { syntax: "--checkpoint <file>", description: "save the run there as it goes" },
  { syntax: "--resume <file>", description: "go on from a checkpoint of the same command, and keep saving to it" },
];

/** By job, in the order of `--help`. */
export const runFlags: readonly Flag[] = [
  ...group("Make a texture", textureFlags),
  ...group("Say what goes where", directingFlags),
  ...group("Fill a hole, extend a picture, or make it tile", keepingFlags),
  ...group("Make a material", shared.mapFlags),
  ...group("Do a whole folder", batchFlags),
  ...group("Mix references", mixingFlags),
  ...group("Make a stimulus", levelFlags),
  ...group("Use saved work", savedWorkFlags),
  ...group("Change the method", shared.loadingFlags),
  ...group("Study a run", [...recordFlags, {
    syntax: "--profile",
    description: "print the time by stage and by kernel",
  }]),
  ...group("Run it", [...shared.backendFlags, ...shared.outputFlags]),
];
