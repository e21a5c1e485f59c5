/** A pipeline as plain data, before it is checked: merging it, and changing it by key path. */
import { InputError } from "../../errors.ts";
import { shown, suggestion } from "./faults.ts";
import { MOST_NESTING, pipelineSchema } from "./schema.ts";

/** The most values in a pipeline. Checking is quadratic in places, so this keeps a refusal quick. */
const MOST_VALUES = 10_000;

/** A JSON object. */
export type Document = Record<string, unknown>;

/** Whether a value is a JSON object. */
export function isDocument(value: unknown): value is Document {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Refuses data that nests too deep, goes round in a circle, or holds too much. */
export function checkBulk(data: unknown, source: string): void {
  let values = 0;
  const visit = (value: unknown, depth: number): void => {
    if (++values > MOST_VALUES) {
      throw new InputError(`${source}: it holds more than ${MOST_VALUES} values. Remove some.`);
    }
    if (typeof value !== "object" || !value) return;
    if (depth > MOST_NESTING) throw new InputError(`${source}: it nests more than ${MOST_NESTING} deep. Flatten it.`);
    for (const inner of Object.values(value)) visit(inner, depth + 1);
  };
  visit(data, 1);
}

/** Whether a change asks for another kind of pooling windows, which has no use for the old kind's keys. */
function changesKind(base: Document, change: Document): boolean {
  return "windows" in change && change.windows !== base.windows;
}

/** `base` with `changes` over it. Objects merge, and everything else replaces. */
export function merge(base: Document, changes: Document): Document {
  return Object.fromEntries([
    ...Object.entries(base),
    ...Object.entries(changes).map(([key, value]) => {
      const under = Object.hasOwn(base, key) ? base[key] : undefined;
      return [key, isDocument(value) && isDocument(under) && !changesKind(under, value) ? merge(under, value) : value];
    }),
  ]);
}

/** An entry of `stages` or `families` in its long form. */
export function longForm(entry: unknown): unknown {
  return typeof entry === "string" ? { use: entry } : entry;
}

/** The id of each entry: its own, else its name, with #2 for a second use. */
export function idsOf(entries: unknown): string[] {
  const uses = new Map<unknown, number>();
  return (Array.isArray(entries) ? entries : []).map(longForm).map((entry) => {
    const { use, id } = isDocument(entry) ? entry : {} as Document;
    uses.set(use, (uses.get(use) ?? 0) + 1);
    if (typeof id === "string") return id;
    if (typeof use !== "string") return "";
    return uses.get(use) === 1 ? use : `${use}#${uses.get(use)}`;
  });
}

function replaced(
  node: unknown,
  [key, ...rest]: readonly string[],
  value: unknown,
  path: string,
  done: string,
): unknown {
  if (key === undefined) return value;
  const next = done ? `${done}.${key}` : key;
  if (done === "filters.families") node ??= pipelineSchema.shape.filters.parse({}).families;
  if (Array.isArray(node)) {
    const named = done === "stages" || done === "filters.families";
    const ids = named ? idsOf(node) : [];
    const numbered = /^\d+$/.test(key) ? Number(key) : Infinity;
    const index = ids.includes(key) ? ids.indexOf(key) : numbered;
    if (index >= node.length) {
      const cure = named ? suggestion(key, ids) : `Give a number from 0 to ${node.length - 1}.`;
      throw new InputError(`cannot set ${path}: ${done} has no entry "${key}". ${cure}`);
    }
    return node.with(index, replaced(named ? longForm(node[index]) : node[index], rest, value, path, next));
  }
  if (node !== undefined && !isDocument(node)) {
    throw new InputError(
      `cannot set ${path}: ${done} is ${shown(node)}, which has no keys. Set ${done} itself.`,
    );
  }
  const own = node && Object.hasOwn(node, key) ? node[key] : undefined;
  return { ...node, [key]: replaced(own, rest, value, path, next) };
}

/** A copy with some values changed. In a path, stages and families go by id, and any list by index. */
export function withSettings(document: Document, settings: Readonly<Document>): Document {
  return Object.entries(settings).reduce((changed, [path, value]) => {
    const keys = path.replace(/\[(\d+)\]/g, ".$1").split(".");
    if (keys.includes("") || keys.length > 16) {
      throw new InputError(`cannot set "${path}": it is no key path. Write one such as filters.scales.`);
    }
    if (["extends", "plugins", "set"].includes(keys[0])) {
      throw new InputError(
        `cannot set ${path}: "${keys[0]}" is read before any change is made. Put it in a pipeline file.`,
      );
    }
    if (keys[0] === "edit") {
      throw new InputError(`cannot set ${path}: edits are made at once. Set edit itself, to a list of further edits.`);
    }
    return replaced(changed, keys, value, path, "") as Document;
  }, document);
}
