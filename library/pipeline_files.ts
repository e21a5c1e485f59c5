/** Finds pipeline files, and follows their `extends`. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { checkBulk, type Document, idsOf, isDocument, merge, withSettings } from "../engine/pipeline/document.ts";
import { suggestion } from "../engine/pipeline/faults.ts";
import { PIPELINE_VERSION } from "../engine/pipeline/schema.ts";
import { decodeText, parseJson } from "../engine/pipeline/text.ts";
import { InputError } from "../errors.ts";
import { readBytes } from "../io/files.ts";
import type { PluginName } from "./plugins.ts";
import { type Provenance, provenanceOf } from "./provenance.ts";
import { shippedPath, shippedPipelines } from "./shipped.ts";

const MOST_EXTENDS = 32, MOST_TEXT_BYTES = 1 << 20;

/** A pipeline with everything that it extends merged in. */
export interface Merged {
  readonly source: string;
  readonly document: Document;
  readonly plugins: readonly PluginName[];
  readonly inheritedIds: readonly string[];
  /** Every file that was read. */
  readonly files: readonly string[];
  /** How the result was made, if it came from a PNG. */
  readonly provenance?: Provenance;
}

/** A path relative to `folder`, else the name of a shipped pipeline. A file never finds itself before a shipped one. */
async function locate(name: string, folder: string, asker?: string): Promise<{ path: string; shipped: boolean }> {
  const path = isAbsolute(name) ? name : join(folder, name), bare = name.replace(/\.json$/, "");
  const found = name !== "" && !name.includes("\0") && existsSync(path);
  if (found && name !== bare && realpathSync(path) !== asker) return { path, shipped: false };
  const names = await shippedPipelines(), isFile = found && !existsSync(`${path}/.`) && realpathSync(path) !== asker;
  const shipped = names.includes(bare) && !isFile && shippedPath(`pipelines/${bare}.json`);
  if (shipped && realpathSync(shipped) !== asker) return { path: shipped, shipped: true };
  if (found) return { path, shipped: false };
  if (existsSync(`${path}.json`)) return { path: `${path}.json`, shipped: false };
  throw new InputError(
    `${name}: there is no such file, nor a shipped pipeline of that name. ${
      suggestion(bare, names.filter((other) => !other.includes("/")))
    }`,
  );
}

/** Applies changes by key path, and names the file when one cannot be made. */
export function changed(document: Document, settings: unknown, source: string): Document {
  if (!isDocument(settings)) throw new InputError(`${source}: set must be an object, such as { "filters.scales": 4 }.`);
  checkBulk(settings, source);
  try {
    return withSettings(document, settings);
  } catch (thrown) {
    throw thrown instanceof InputError ? new InputError(`${source}: ${thrown.message}`) : thrown;
  }
}

/** Merges a pipeline's data, whose paths are relative to `folders`, over what it extends. */
export async function mergeDocument(
  data: unknown,
  source: string,
  folders: readonly string[],
  chain: readonly string[] = [],
): Promise<Merged> {
  if (!isDocument(data)) {
    throw new InputError(`${source}: a pipeline is an object in { }, such as { "extends": "two-layer" }.`);
  }
  checkBulk(data, source);
  const { extends: parent, plugins = [], set = {}, ...own } = data;
  if (typeof own.version === "number" && own.version > PIPELINE_VERSION) {
    throw new InputError(
      `${source}: it has format version ${own.version}, and this Weft reads up to ${PIPELINE_VERSION}. Upgrade Weft.`,
    );
  }
  if (!Array.isArray(plugins) || plugins.some((plugin) => typeof plugin !== "string")) {
    throw new InputError(`${source}: plugins must be a list of paths, such as ["./my_stage.ts"].`);
  }
  if (parent !== undefined && typeof parent !== "string") {
    throw new InputError(`${source}: extends must be one path or shipped name in quotes, such as "two-layer".`);
  }
  const base = parent === undefined ? undefined : await mergeFile(parent, folders[0], chain).catch((thrown) => {
    const named = thrown instanceof InputError && thrown.message.startsWith(`${parent}: there is no`);
    throw named ? new InputError(`${source}: extends ${thrown.message}`) : thrown;
  });
  // What a pipeline inherits may name stages that it has dropped; what it writes itself may not.
  const inheritedIds = base ? [...base.inheritedIds, ...idsOf(base.document.stages)] : [];
  const document = changed(merge({ ...base?.document, description: "" }, own), set, source);
  const named = plugins.map((specifier) => ({ specifier, folders, source }));
  return { source, document, plugins: [...base?.plugins ?? [], ...named], inheritedIds, files: base?.files ?? [] };
}

/** Reads a pipeline: JSON, or a PNG that Weft wrote. `chain` is the files that extend it. */
export async function mergeFile(name: string, folder: string, chain: readonly string[] = []): Promise<Merged> {
  const { path, shipped } = await locate(name, folder, chain.at(-1)), real = realpathSync(path);
  const source = shipped ? name.replace(/(\.json)?$/, ".json") : path;
  if (chain.includes(real)) {
    throw new InputError(
      `${chain[0]}: extends goes round in a cycle: ${[...chain, real].join(" → ")}. Remove one of these links.`,
    );
  }
  if (chain.length > MOST_EXTENDS) {
    throw new InputError(`${chain[0]}: extends goes more than ${MOST_EXTENDS} files deep. Merge some.`);
  }
  const bytes = await readBytes(path), provenance = provenanceOf(bytes, source);
  if (!provenance && bytes.length > MOST_TEXT_BYTES) {
    throw new InputError(
      `${source}: this file has ${bytes.length} bytes, and a pipeline has at most ${MOST_TEXT_BYTES}. Give a JSON file.`,
    );
  }
  const data = provenance?.pipeline ?? parseJson(decodeText(bytes), source);
  const merged = await mergeDocument(data, source, provenance ? [dirname(path), "."] : [dirname(path)], [
    ...chain,
    real,
  ]);
  return { ...merged, files: [path, ...merged.files], provenance };
}
