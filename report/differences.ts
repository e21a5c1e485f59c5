/** A key path, and what each pipeline has there: `undefined` where it has nothing. */
export interface Difference {
  path: string;
  values: (string | undefined)[];
}

/**
 * The key paths at which resolved pipelines differ. Stages are matched by id and families by name, so one that is added
 * shows once, in its list, and does not shift the rest. Descriptions are left out.
 */
export function differences(pipelines: readonly Record<string, unknown>[]): Difference[] {
  return compare("", pipelines).filter(({ path }) => path !== "description" && path !== "$schema");
}

function compare(path: string, values: readonly unknown[]): Difference[] {
  const children = values.map(childrenOf);
  if (values.some((value, i) => value !== undefined && !children[i])) return unlessEqual(path, values.map(show));
  // Inside something that only one pipeline has, there is nothing to compare.
  if (children.filter(Boolean).length < 2) return unlessEqual(path, values.map(show));
  const lists = values.map(namesOf);
  const named = lists.some((names) => names !== undefined);
  const rows = named ? unlessEqual(path, lists.map((names) => names?.join(", "))) : [];
  for (const key of new Set(children.flatMap((map) => [...map?.keys() ?? []]))) {
    const inner = children.map((map) => map?.get(key));
    const found = compare(path ? `${path}.${key}` : key, inner);
    // The list of names already says who lacks an entry, so its options count only where its owners differ.
    const amongOwners = (row: Difference): boolean =>
      new Set(row.values.filter((_, i) => inner[i] !== undefined)).size > 1;
    rows.push(...named ? found.filter(amongOwners) : found);
  }
  return rows;
}

function unlessEqual(path: string, values: (string | undefined)[]): Difference[] {
  return new Set(values).size > 1 ? [{ path, values }] : [];
}

function show(value: unknown): string | undefined {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The ids in a list of stages or families. A second use of a name is `name#2`. */
function namesOf(value: unknown): string[] | undefined {
  if (!Array.isArray(value) || value.length === 0 || !value.every((item) => isRecord(item) && "use" in item)) return;
  const names = value.map((item) => String(item.id ?? item.use));
  return names.map((name, i) => {
    const uses = names.slice(0, i + 1).filter((other) => other === name).length;
    return uses > 1 ? `${name}#${uses}` : name;
  });
}

/** The members of an object or of a list of objects. Anything else is one value. */
function childrenOf(value: unknown): Map<string, unknown> | undefined {
  if (isRecord(value)) return new Map(Object.entries(value));
  if (!Array.isArray(value) || value.length === 0 || !value.every(isRecord)) return undefined;
  const names = namesOf(value);
  return new Map(value.map((item, i) => [names?.[i] ?? String(i), item]));
}
