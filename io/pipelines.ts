/** Finds pipeline files, follows their `extends`, and loads their plugins. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { decodeText, parseJson } from "../engine/pipeline/text.ts";
import { InputError, messageOf } from "../errors.ts";
import { readPngText } from "../image/codecs/mod.ts";
import { BUILT_IN } from "../library/built_in.ts";
import { type Merged, mergeOver, mergeShipped, shippedSuggestion, takeApart } from "../library/documents.ts";
import { checkOptionTypes } from "../library/options.ts";
import {
  DEFAULT_PIPELINE,
  type Loaded,
  LoadedPipeline,
  type PipelineOptions,
  type PipelineSource,
  planMerged,
} from "../library/pipeline.ts";
import { parseProvenance, type Provenance } from "../library/provenance.ts";
import { bareName, SHIPPED_PIPELINES } from "../library/shipped.ts";
import { readBytes } from "./files.ts";
import { type Consent, loadPlugins, type Place, type PluginName } from "./plugins.ts";

const MOST_EXTENDS = 32;
const MOST_TEXT_BYTES = 1 << 20;

/** A pipeline as it was found: merged, with the modules that it names still to load. */
export interface Found extends Loaded {
  readonly merged: Merged;
  readonly modules: readonly PluginName[];
}

/**
 * The file that a name stands for, relative to `folder`, or undefined if it is a shipped pipeline's. A file never finds
 * itself before a shipped one, so that it may extend its namesake. `asker` is that file, and `prefix` names it.
 */
function locate(name: string, folder: string, asker: string | undefined, prefix: string): string | undefined {
  const path = isAbsolute(name) ? name : join(folder, name);
  const exists = name !== "" && !name.includes("\0") && existsSync(path);
  const isOther = exists && realpathSync(path) !== asker;
  // A folder may have a shipped pipeline's bare name by chance.
  const isChanceFolder = isOther && name === bareName(name) && existsSync(`${path}/.`);
  if (isOther && !isChanceFolder) return path;
  if (SHIPPED_PIPELINES.has(bareName(name))) return undefined;
  if (exists) return path;
  if (existsSync(`${path}.json`)) return `${path}.json`;
  throw new InputError(
    `${prefix}${name}: there is no such file, nor a shipped pipeline of that name. ${shippedSuggestion(name)}`,
  );
}

/** The record of a run in a file, or undefined if that is no PNG. */
export function provenanceOf(bytes: Uint8Array, name: string): Provenance | undefined {
  let text: Record<string, string> | undefined;
  try {
    text = readPngText(bytes);
  } catch (thrown) {
    throw new InputError(`${name}: its record of a run cannot be read: ${messageOf(thrown)}`);
  }
  return text && parseProvenance(text, name);
}

function checkChain(chain: readonly string[], next: string): void {
  if (chain.includes(next)) {
    const circle = [...chain, next].join(" → ");
    throw new InputError(`${chain[0]}: extends goes round in a cycle: ${circle}. Remove one of these links.`);
  }
  if (chain.length > MOST_EXTENDS) {
    throw new InputError(`${chain[0]}: extends goes more than ${MOST_EXTENDS} files deep. Merge some.`);
  }
}

/** Reads a pipeline: JSON, or a PNG that Weft wrote. `chain` is the files that extend it. */
async function mergeFile(path: string, chain: readonly string[], isStored: boolean): Promise<Found> {
  const real = realpathSync(path);
  checkChain(chain, real);
  const bytes = await readBytes(path);
  const provenance = provenanceOf(bytes, path);
  if (!provenance && bytes.length > MOST_TEXT_BYTES) {
    throw new InputError(
      `${path}: this file has ${bytes.length} bytes, and a pipeline has at most ${MOST_TEXT_BYTES}. Give a JSON file.`,
    );
  }
  const data = provenance?.pipeline ?? parseJson(decodeText(bytes), path);
  const folders = provenance ? [dirname(path), "."] : [dirname(path)];
  const place = { source: path, folders, isStored: isStored || provenance !== undefined };
  const found = await mergeDocument(data, place, [...chain, real]);
  return { ...found, files: [path, ...found.files], provenance };
}

/** A file or a shipped pipeline, as a call names it or else as the pipeline at `asker` does. */
export async function mergeNamed(name: string, asker?: Place, chain: readonly string[] = []): Promise<Found> {
  const path = locate(name, asker?.folders[0] ?? ".", chain.at(-1), asker ? `${asker.source}: extends ` : "");
  if (path === undefined) return { merged: mergeShipped(name), modules: [], files: [], registry: BUILT_IN };
  return await mergeFile(path, chain, asker?.isStored ?? false);
}

/** Merges a pipeline's data over what it extends. */
export async function mergeDocument(data: unknown, place: Place, chain: readonly string[] = []): Promise<Found> {
  const own = takeApart(data, place.source);
  const base = own.parent === undefined ? undefined : await mergeNamed(own.parent, place, chain);
  return {
    merged: mergeOver(base?.merged, own),
    modules: [...base?.modules ?? [], ...own.plugins.map((specifier) => ({ ...place, specifier }))],
    files: base?.files ?? [],
    registry: BUILT_IN,
  };
}

/** Loads the modules that a pipeline and a call name, and checks the pipeline. */
export async function planWithPlugins(found: Found, options: PipelineOptions & Consent): Promise<LoadedPipeline> {
  const { merged, provenance } = found;
  const given = options.plugins ?? [];
  const paths = given.filter((plugin) => typeof plugin === "string");
  const objects = given.filter((plugin) => typeof plugin !== "string");
  const { registry, names, places, code } = await loadPlugins(found, paths, options);
  const networkPath = typeof options.network === "string" ? options.network : undefined;
  const network = networkPath === undefined ? options.network : await readBytes(networkPath);
  const files = [...found.files, ...places, ...networkPath ? [networkPath] : []];
  const loaded = { registry, files, provenance, code };
  return planMerged({ ...merged, plugins: names }, { ...options, plugins: objects, network }, loaded, networkPath);
}

/** `loadPipeline`, for the command line and the rest of io/. */
export async function openPipeline(
  from: PipelineSource = DEFAULT_PIPELINE,
  options: PipelineOptions & Consent = {},
): Promise<LoadedPipeline> {
  checkOptionTypes(options);
  if (typeof from === "string") return await planWithPlugins(await mergeNamed(from), options);
  if (!(from instanceof LoadedPipeline)) {
    return await planWithPlugins(await mergeDocument(from, { source: "pipeline", folders: ["."] }), options);
  }
  if (!options.set && options.iterations === undefined && !options.plugins && !options.network) return from;
  const { merged, registry, files, provenance, code } = from;
  return await planWithPlugins({ merged, modules: [], registry, files, provenance, code }, options);
}
