/** From a shipped name or a pipeline's data to a checked pipeline. io/pipelines.ts adds files and plugin modules. */
import { idsOf } from "../engine/pipeline/document.ts";
import { faultsError } from "../engine/pipeline/faults.ts";
import { makePlan, type Plan } from "../engine/pipeline/plan.ts";
import { register, type Registry } from "../engine/pipeline/registry.ts";
import { MOST_ITERATIONS } from "../engine/pipeline/schema.ts";
import type { Plugin } from "../engine/plugin.ts";
import { InputError } from "../errors.ts";
import { BUILT_IN } from "./built_in.ts";
import { checksum } from "./checksum.ts";
import { changed, type Merged, mergeData, mergeShipped, type Origin, withChange } from "./documents.ts";
import { decodeNetwork, withNetwork } from "./network.ts";
import { type NoticeOptions, notify } from "./notices.ts";
import { checkOptions } from "./options.ts";
import type { Provenance } from "./provenance.ts";

/** The pipeline that runs when none is named. */
export const DEFAULT_PIPELINE = "two-layer.json";

/** A checked pipeline. */
export interface Pipeline {
  /** The file or name that it came from. */
  readonly source: string;
  /** All of it as data, with every default filled in. */
  readonly resolved: Readonly<Record<string, unknown>>;
}

/** A shipped name, a pipeline's data, or one that is already loaded. Outside "weft/core", also the path of a JSON file or of a PNG that Weft wrote. */
export type PipelineSource = string | Readonly<Record<string, unknown>> | Pipeline;

/** How to load a pipeline. */
export interface PipelineOptions extends NoticeOptions {
  /** Changes by key path, such as `{ "filters.scales": 4 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** A total to scale the schedule to. */
  readonly iterations?: number;
  /** More stages and families. Outside "weft/core", also paths of modules that export them; one stands in for the pipeline's plugin of that file name. */
  readonly plugins?: readonly (Plugin | string)[];
  /** A network's weights, for `gatys`: the bytes of a safetensors file. Outside "weft/core", also its path. */
  readonly network?: Uint8Array | string;
  /** Also load modules that are not local files, such as `npm:` and `https:` ones. */
  readonly allowRemotePlugins?: boolean;
}

/** What loading a pipeline found besides its data. */
export interface Loaded {
  readonly registry: Registry;
  /** Every file that was read, the plugins' too. */
  readonly files: readonly string[];
  /** How the result was made, if the pipeline came from a PNG. */
  readonly provenance?: Provenance;
  /** A checksum of the plugins' files, and of the network. */
  readonly code?: number;
}

/** The library's side of a `Pipeline`. */
export class LoadedPipeline implements Pipeline, Loaded {
  constructor(
    readonly plan: Plan,
    readonly registry: Registry,
    readonly files: readonly string[],
    readonly provenance?: Provenance,
    readonly code?: number,
    readonly origin?: Origin,
  ) {}

  get source(): string {
    return this.plan.source;
  }

  get resolved(): Readonly<Record<string, unknown>> {
    return this.plan.resolved;
  }

  /** It as data again, to change it further. */
  get merged(): Merged {
    const { source, resolved, origin } = this;
    return { source, document: resolved, plugins: resolved.plugins as string[], inheritedIds: [], origin };
  }
}

function pluginObjects({ plugins }: PipelineOptions): Plugin[] {
  return (plugins ?? []).map((plugin) => {
    if (typeof plugin !== "string") return plugin;
    throw new InputError(`${plugin}: "weft/core" loads no module. Import it, and give what it exports as the plugin.`);
  });
}

/** Makes a call's changes to a merged pipeline, and checks it. */
export function planMerged(
  merged: Merged,
  options: PipelineOptions,
  loaded: Loaded = { registry: BUILT_IN, files: [] },
  networkName = "The network",
): LoadedPipeline {
  const { source } = merged;
  const { set = {}, iterations } = options;
  if (iterations !== undefined && !(Number.isInteger(iterations) && iterations >= 0 && iterations <= MOST_ITERATIONS)) {
    throw faultsError(source, [
      `iterations is ${iterations}, but must be a whole number from 0 to ${MOST_ITERATIONS}.`,
    ]);
  }
  const registry = register(loaded.registry, pluginObjects(options), "plugins");
  const document = { ...changed(merged.document, set, source), plugins: [...new Set(merged.plugins)] };
  const inheritedIds = [...merged.inheritedIds, ...idsOf(merged.document.stages)];
  const plan = makePlan(document, { source, registry, inheritedIds, iterations });
  const origin = withChange(merged.origin, { set, iterations });
  const pipeline = new LoadedPipeline(plan, registry, loaded.files, loaded.provenance, loaded.code, origin);
  return options.network ? givenNetwork(pipeline, options.network, networkName, options) : pipeline;
}

/** A pipeline whose stages have been given a network's weights. */
function givenNetwork(
  pipeline: LoadedPipeline,
  file: Uint8Array | string,
  name: string,
  options: NoticeOptions,
): LoadedPipeline {
  if (typeof file === "string") throw new InputError(`${file}: "weft/core" reads no file. Give the network's bytes.`);
  const { source, resolved, plan, files, provenance, code, origin } = pipeline;
  const users = plan.stages.map(({ plugin }) => plugin).filter((stage) => stage.withNetwork);
  if (!users.length) {
    notify(options, [`${source} has no stage that uses a network, so `, { option: "network" }, " does nothing there."]);
    return pipeline;
  }
  const network = decodeNetwork(file, name);
  const registry = withNetwork(pipeline.registry, users, network, name);
  const weights = [...network.keys()].sort().map((tensor) => network.get(tensor)!.values);
  const replanned = makePlan(resolved, { source, registry });
  return new LoadedPipeline(replanned, registry, files, provenance, checksum(weights, code), origin);
}

/** `loadPipeline`, for the rest of the library. */
export function makePipeline(from: PipelineSource = DEFAULT_PIPELINE, options: PipelineOptions = {}): LoadedPipeline {
  if (from instanceof LoadedPipeline) {
    const isChanged = options.set || options.iterations !== undefined || options.plugins || options.network;
    return isChanged ? planMerged(from.merged, options, from) : from;
  }
  return planMerged(typeof from === "string" ? mergeShipped(from) : mergeData(from, "pipeline"), options);
}

/**
 * Resolves and checks a pipeline.
 *
 * ```ts
 * const pipeline = await loadPipeline("two-layer", { set: { "filters.scales": 4 }, iterations: 50 });
 * ```
 */
// deno-lint-ignore require-await -- a fault must reject, as it does where files are read
export async function loadPipeline(from?: PipelineSource, options: PipelineOptions = {}): Promise<Pipeline> {
  checkOptions(options);
  return makePipeline(from, options);
}
