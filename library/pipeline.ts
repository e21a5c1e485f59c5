import { basename } from "node:path";
import { faultsError } from "../engine/pipeline/faults.ts";
import { makePlan, type Plan } from "../engine/pipeline/plan.ts";
import { register, type Registry } from "../engine/pipeline/registry.ts";
import { MOST_ITERATIONS } from "../engine/pipeline/schema.ts";
import { idsOf } from "../engine/pipeline/document.ts";
import type { Plugin } from "../engine/plugin.ts";
import { BUILT_IN } from "./built_in.ts";
import { changed, type Merged, mergeDocument, mergeFile } from "./pipeline_files.ts";
import { loadPlugin, locatePlugin, type PluginOptions, storedName } from "./plugins.ts";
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

/** A path, a shipped name, a PNG that Weft wrote, a pipeline's data, or one that is already loaded. */
export type PipelineSource = string | Readonly<Record<string, unknown>> | Pipeline;

/** How to load a pipeline. */
export interface PipelineOptions extends PluginOptions {
  /** Changes by key path, as `--set` makes them. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** A total to scale the schedule to. */
  readonly iterations?: number;
  /** More stages and families, or paths of modules that export them. A path stands in for the pipeline's plugin of that file name. */
  readonly plugins?: readonly (Plugin | string)[];
}

/** The library's side of a `Pipeline`. */
export class LoadedPipeline implements Pipeline {
  constructor(
    readonly plan: Plan,
    readonly registry: Registry,
    readonly files: readonly string[],
    readonly provenance?: Provenance,
  ) {}

  get source(): string {
    return this.plan.source;
  }

  get resolved(): Readonly<Record<string, unknown>> {
    return this.plan.resolved;
  }
}

/** Loads the plugins of a merged pipeline, and checks it. */
export async function planMerged(
  merged: Merged,
  options: PipelineOptions,
  registry: Registry = BUILT_IN,
): Promise<LoadedPipeline> {
  const { source } = merged, { set = {}, iterations, plugins: given = [] } = options;
  if (iterations !== undefined && !(Number.isInteger(iterations) && iterations >= 0 && iterations <= MOST_ITERATIONS)) {
    throw faultsError(source, [
      `iterations is ${iterations}, but must be a whole number from 0 to ${MOST_ITERATIONS}.`,
    ]);
  }
  const paths = given.filter((plugin) => typeof plugin === "string"),
    objects = given.filter((plugin) => typeof plugin !== "string");
  const extra = paths.map((specifier) => ({ specifier, folders: ["."], source }));
  const standIn = (specifier: string): string | undefined =>
    paths.find((path) => basename(path) === basename(specifier));
  const named = merged.plugins.filter(({ specifier }) => !standIn(specifier));
  const places = new Set([...named, ...extra].map((plugin) => locatePlugin(plugin, options)));
  for (const place of places) registry = await loadPlugin(registry, place, options);
  registry = register(registry, objects, "plugins");

  const own = merged.plugins.map(({ specifier }) => specifier);
  const added = paths.filter((path) => !own.some((specifier) => standIn(specifier) === path));
  const plugins = [...new Set([...merged.document.plugins as string[] ?? [], ...[...own, ...added].map(storedName)])];
  const inheritedIds = [...merged.inheritedIds, ...idsOf(merged.document.stages)];
  const plan = makePlan({ ...changed(merged.document, set, source), plugins }, {
    source,
    registry,
    inheritedIds,
    iterations,
  });
  return new LoadedPipeline(plan, registry, [...merged.files, ...places], merged.provenance);
}

/** `loadPipeline`, for the rest of the library. */
export async function openPipeline(
  from: PipelineSource = DEFAULT_PIPELINE,
  options: PipelineOptions = {},
): Promise<LoadedPipeline> {
  if (from instanceof LoadedPipeline) {
    if (!options.set && options.iterations === undefined && !options.plugins) return from;
    const { source, resolved, files, provenance } = from;
    return await planMerged(
      { source, document: resolved, plugins: [], inheritedIds: [], files, provenance },
      options,
      from.registry,
    );
  }
  return await planMerged(
    await (typeof from === "string" ? mergeFile(from, ".") : mergeDocument(from, "pipeline", ["."])),
    options,
  );
}

/**
 * Reads, resolves and checks a pipeline. Loading one that names plugins runs their code.
 *
 * ```ts
 * const pipeline = await loadPipeline("two-layer", { set: { "filters.scales": 4 }, iterations: 50 });
 * ```
 */
export function loadPipeline(from?: PipelineSource, options?: PipelineOptions): Promise<Pipeline> {
  return openPipeline(from, options);
}
