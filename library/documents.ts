/** Merges a pipeline's data over what it extends. */
import { checkBulk, type Document, idsOf, isDocument, merge, withSettings } from "../engine/pipeline/document.ts";
import { withEdits } from "../engine/pipeline/edit.ts";
import { suggestion } from "../engine/pipeline/faults.ts";
import { PIPELINE_VERSION } from "../engine/pipeline/schema.ts";
import { InputError, prefixed } from "../errors.ts";
import { bareName, SHIPPED_PIPELINES, shippedNames } from "./shipped.ts";

/** What a file or a call changes in the pipeline under it. */
export interface Change {
  readonly keys?: Document;
  readonly set?: Document;
  readonly iterations?: number;
}

/** How a pipeline came from a shipped one, which a later release may retune. */
export interface Origin {
  readonly shipped: string;
  readonly changes: readonly Change[];
}

/** A pipeline with everything that it extends merged in. */
export interface Merged {
  readonly source: string;
  readonly document: Document;
  /** The plugin modules that it names, as they are written. */
  readonly plugins: readonly string[];
  /** The ids of the stages of all that it extends. */
  readonly inheritedIds: readonly string[];
  readonly origin?: Origin;
  /** What it extends. */
  readonly base?: Merged;
}

/** A pipeline's data, with the keys that direct the merging taken apart from its own. */
export interface Unmerged {
  readonly source: string;
  readonly parent?: string;
  readonly plugins: readonly string[];
  readonly edit: unknown;
  readonly set: unknown;
  readonly keys: Document;
}

/** Applies changes by key path, or edits under "edit", and names the file when one cannot be made. */
export function changed(document: Document, settings: unknown, source: string): Document {
  if (!isDocument(settings)) throw new InputError(`${source}: set must be an object, such as { "filters.scales": 4 }.`);
  checkBulk(settings, source);
  try {
    return Object.entries(settings).reduce(
      (sofar, [path, value]) => path === "edit" ? withEdits(sofar, value) : withSettings(sofar, { [path]: value }),
      document,
    );
  } catch (thrown) {
    throw prefixed(`${source}: `, thrown);
  }
}

/** An origin with one more change, unless that changes nothing. */
export function withChange(
  origin: Origin | undefined,
  { keys = {}, set = {}, iterations }: Change,
): Origin | undefined {
  const { $schema: _schema, description: _description, ...settings } = keys;
  const isEmpty = !Object.keys(settings).length && !Object.keys(set).length && iterations === undefined;
  if (!origin || isEmpty) return origin;
  return { ...origin, changes: [...origin.changes, { keys: settings, set, iterations }] };
}

/** Checks as much of a pipeline's data as merging needs. */
export function takeApart(data: unknown, source: string): Unmerged {
  if (!isDocument(data)) {
    throw new InputError(`${source}: a pipeline is an object in { }, such as { "extends": "two-layer" }.`);
  }
  checkBulk(data, source);
  const { extends: parent, plugins = [], edit, set = {}, ...keys } = data;
  if (typeof keys.version === "number" && keys.version > PIPELINE_VERSION) {
    throw new InputError(
      `${source}: it has format version ${keys.version}, and this Weft reads up to ${PIPELINE_VERSION}. Upgrade Weft.`,
    );
  }
  if (!Array.isArray(plugins) || plugins.some((plugin) => typeof plugin !== "string")) {
    throw new InputError(`${source}: plugins must be a list of paths, such as ["./my_stage.ts"].`);
  }
  if (parent !== undefined && typeof parent !== "string") {
    throw new InputError(`${source}: extends must be one path or shipped name in quotes, such as "two-layer".`);
  }
  return { source, parent, plugins, edit, set, keys };
}

/** Merges a pipeline over `base`, which is its parent if it has one. */
export function mergeOver(base: Merged | undefined, { source, plugins, edit, set, keys }: Unmerged): Merged {
  const unedited = merge({ ...base?.document, description: "" }, keys);
  const edits = edit === undefined ? {} : { edit };
  const document = changed(changed(unedited, edits, source), set, source);
  // What a pipeline inherits may name stages that it has dropped; what it writes itself may not, unless an edit did that.
  const inherited = base ? [...base.inheritedIds, ...idsOf(base.document.stages)] : [];
  return {
    source,
    document,
    plugins: [...base?.plugins ?? [], ...plugins],
    inheritedIds: edit === undefined ? inherited : [...inherited, ...idsOf(unedited.stages)],
    origin: withChange(base?.origin, { keys, set: { ...edits, ...set as Document } }),
    base,
  };
}

/** The cure for a name that is no shipped pipeline's. */
export function shippedSuggestion(name: string): string {
  return suggestion(bareName(name), shippedNames().filter((other) => !other.includes("/")));
}

/** A shipped pipeline, by its name with or without ".json". */
export function mergeShipped(name: string): Merged {
  const shipped = bareName(name);
  const data = SHIPPED_PIPELINES.get(shipped);
  if (!data) throw new InputError(`${name}: there is no shipped pipeline of that name. ${shippedSuggestion(name)}`);
  return { ...mergeData(structuredClone(data), `${shipped}.json`), origin: { shipped, changes: [] } };
}

/** A pipeline's data, which may extend a shipped one. */
export function mergeData(data: unknown, source: string): Merged {
  const own = takeApart(data, source);
  return mergeOver(own.parent === undefined ? undefined : mergeShipped(own.parent), own);
}
