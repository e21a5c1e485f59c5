/** Flags that several commands share. */
import { LEAST_SIDE } from "../engine/run/phases.ts";
import { MOST_ITERATIONS } from "../engine/pipeline/schema.ts";
import { InputError } from "../errors.ts";
import type { Consent } from "../io/plugins.ts";
import { BACKENDS } from "../kernels/mod.ts";
import { type BackendOptions, MOST_THREADS } from "../library/backend.ts";
import type { PipelineOptions } from "../library/pipeline.ts";
import type { Flag } from "./command.ts";
import { approve } from "./consent.ts";
import { greyFlag } from "./stimulus_flags.ts";
import { noticeOptions } from "./terminal.ts";
import { amount, inAndOut, listOf, oneOf, setting, wholeNumber } from "./values.ts";

/** What `loadingFlags` give. */
export interface LoadingFlags {
  readonly set?: readonly [string, unknown][];
  readonly iterations?: number;
  readonly plugin?: readonly string[];
  readonly network?: string;
  readonly allowRemotePlugins?: boolean;
  readonly quiet?: boolean;
}

/** The flag that names one pipeline. */
export const pipelineFlag: Flag = {
  syntax: "-p, --pipeline <file>",
  description: "a pipeline file, a shipped pipeline's name, or a PNG that Weft wrote (default: two-layer.json)",
};

/** The flags that load plugins. */
export const pluginFlags: readonly Flag[] = [
  {
    syntax: "--plugin <file>",
    description: "load a module of stages or families, which runs its code",
    repeated: true,
  },
  { syntax: "--allow-remote-plugins", description: "also load plugins that are not local files" },
];

/** The flags that say how to load a pipeline. */
export const loadingFlags: readonly Flag[] = [
  { syntax: "--set <key.path=value>", description: "change one value of the pipeline", parse: setting, repeated: true },
  {
    syntax: "--iterations <n>",
    description: "scale the whole schedule to this total",
    parse: wholeNumber(0, MOST_ITERATIONS),
  },
  { syntax: "--network <file>", description: "a network's weights as safetensors, such as VGG-19's for gatys" },
  ...pluginFlags,
];

/** The library's options for those flags. */
export function pipelineOptions(flags: LoadingFlags): PipelineOptions & Consent {
  const { set, iterations, plugin: plugins, network, allowRemotePlugins } = flags;
  return {
    set: set && Object.fromEntries(set),
    iterations,
    plugins,
    network,
    allowRemotePlugins,
    approve,
    ...noticeOptions(flags),
  };
}

/** What `referenceFlags` give. */
export interface ReferenceFlags {
  readonly referenceSize?: number | "full";
  readonly evenLighting?: boolean;
  readonly grey?: boolean;
  readonly mask?: string;
  readonly invertMask?: boolean;
  readonly growMask?: number;
  readonly sampleMask?: string;
  readonly weights?: readonly number[];
  readonly material?: boolean;
  readonly map?: readonly [string, string | undefined][];
  readonly normalMap?: readonly [string, string | undefined][];
}

function referenceSize(text: string): number | "full" {
  if (text.toLowerCase() === "full") return "full";
  if (/^\d+$/.test(text) && Number(text) >= LEAST_SIDE) return Number(text);
  throw new InputError(`Give a whole number from ${LEAST_SIDE} up, or "full".`);
}

/** The flags that prepare one picture. */
export const pictureFlags: readonly Flag[] = [
  {
    syntax: "--reference-size <n|full>",
    description: "scale a larger reference's short side down to this (default: 256; full where pixels are kept)",
    parse: referenceSize,
  },
  { syntax: "--even-lighting", description: "take smooth changes of light out of the reference" },
  greyFlag,
];

/** The flags that mark a hole. */
export const maskFlags: readonly Flag[] = [
  {
    syntax: "--mask <file|alpha|nan>",
    description: "a hole in the first reference: a file's strokes, or its transparent or unknown pixels",
  },
  { syntax: "--invert-mask", description: "black marks the hole" },
  {
    syntax: "--grow-mask <n>",
    description: "widen the hole by this many pixels, to cover a halo",
    parse: wholeNumber(0),
  },
  { syntax: "--sample-mask <file>", description: "learn only from the part of the first reference that is white here" },
];

/** The flag that blends references. */
export const weightsFlag: Flag = {
  syntax: "--weights <a,b>",
  description: "blend the references' statistics, in place of pooling them",
  parse: listOf(amount),
};

/** The flags that give material maps. */
export const mapFlags: readonly Flag[] = [
  { syntax: "--material", description: "take the maps from the files beside the reference, by their names" },
  {
    syntax: "--map <in:out>",
    description: "a material map to synthesize with the reference",
    parse: inAndOut,
    repeated: true,
  },
  {
    syntax: "--normal-map <in:out>",
    description: "the same, with its normals kept at unit length",
    parse: inAndOut,
    repeated: true,
  },
];

/** The flags that say how to take references. */
export const referenceFlags: readonly Flag[] = [...pictureFlags, ...maskFlags, weightsFlag, ...mapFlags];

/** What `backendFlags` give. */
export type BackendFlags = BackendOptions;

/** The flags that say where the work runs. */
export const backendFlags: readonly Flag[] = [
  {
    syntax: "--threads <n>",
    description: "threads to use; the result is the same (default: all cores)",
    parse: wholeNumber(1, MOST_THREADS),
  },
  {
    syntax: `--backend <${BACKENDS.join("|")}>`,
    description: "the SIMD kernels, the slow plain ones, or the GPU (default: wasm)",
    parse: oneOf(...BACKENDS),
  },
];

/** What `outputFlags` give. */
export interface OutputFlags {
  readonly json?: boolean;
  readonly quiet?: boolean;
}

/** The flags that say what a command prints. */
export const outputFlags: readonly Flag[] = [
  { syntax: "--json", description: "print the outcome to stdout as one JSON object" },
  { syntax: "-q, --quiet", description: "print no progress and no notices" },
];
