/** The parts of the pipelines' JSON Schema that controls are made from. */

/** A JSON object. */
export type Data = Readonly<Record<string, unknown>>;

/** The schema of one value. */
export interface Schema {
  readonly type?: string;
  readonly description?: string;
  readonly default?: unknown;
  readonly const?: unknown;
  readonly enum?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly items?: Schema;
  readonly anyOf?: readonly Schema[];
  readonly properties?: Readonly<Record<string, Schema>>;
}

/** Whether a value is a JSON object. */
export function isData(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The schema of each plugin that a list of stages or families may use, by its name. */
export function pluginsOf(list: Schema): Map<string, Schema> {
  const entries = list.items!.anyOf!.filter(({ properties }) => properties?.use.const);
  return new Map(entries.map((entry) => [entry.properties!.use.const as string, entry]));
}

/** An entry of a list of stages or families in its long form. */
export function longForm(entry: unknown): Data {
  return isData(entry) ? entry : { use: entry };
}

/** An entry as its name alone, if it says no more. */
export function shortForm(entry: Data): unknown {
  return Object.keys(entry).length === 1 ? entry.use : entry;
}

/** The id of each entry: its own, else its name, with #2 for a second use. */
export function idsOf(entries: readonly Data[]): string[] {
  return entries.map(({ use, id }, index) => {
    const uses = entries.slice(0, index + 1).filter((other) => other.use === use).length;
    return String(id ?? (uses > 1 ? `${use}#${uses}` : use));
  });
}

/** An object with one key changed. A value that is missing, or is the default, takes the key out. */
export function withOption(data: Data, key: string, value: unknown, schema: Schema | undefined): Data {
  if (value !== undefined && JSON.stringify(value) !== JSON.stringify(schema?.default)) {
    return { ...data, [key]: value };
  }
  return Object.fromEntries(Object.entries(data).filter(([other]) => other !== key));
}

function briefEntry(entry: Data, plugins: ReadonlyMap<string, Schema>): unknown {
  const named = withOption(entry, "id", entry.id, { default: entry.use });
  return shortForm(withoutDefaults(named, plugins.get(entry.use as string) ?? {}) as Data);
}

/** A resolved pipeline, or a part of one, with only what a person would have written. */
export function withoutDefaults(value: unknown, schema: Schema = {}): unknown {
  if (Array.isArray(value)) {
    if (!schema.items?.anyOf) return value.map((item) => withoutDefaults(item, schema.items));
    const plugins = pluginsOf(schema);
    return value.map((entry) => briefEntry(longForm(entry), plugins));
  }
  if (!isData(value)) return value;
  return Object.entries(value).reduce((brief, [key, inner]) => {
    const part = schema.properties?.[key];
    return withOption(brief, key, withoutDefaults(inner, part), part);
  }, {} as Data);
}
