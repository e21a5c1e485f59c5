import { distance } from "npm:fastest-levenshtein@1.0.16";
import { InputError, messageOf } from "../../errors.ts";
import { z } from "../zod.ts";

/** The most faults that a message lists, and the most characters that it shows of a value. */
const MOST_FAULTS = 40;
const MOST_SHOWN = 60;

type Path = readonly PropertyKey[];

/** A key path as people write it: stages[2].weight. */
export function pathText(path: Path): string {
  return path.map((key, i) => typeof key === "number" ? `[${key}]` : `${i ? "." : ""}${String(key)}`).join("");
}

/** The known name that a mistyped one is likely to stand for: a slip or two away, or one that it begins. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const typed = name.toLowerCase().slice(0, 100);
  const gap = (other: string): number => distance(typed, other.toLowerCase());
  const isNear = (other: string): boolean => {
    // Two letters that have changed places count as two slips.
    const slips = other.length < 4 ? 1 : Math.max(2, other.length / 3);
    const isBegun = typed.length >= 3 && other.toLowerCase().startsWith(typed);
    return isBegun || (gap(other) <= slips && gap(other) < typed.length);
  };
  return known.filter(isNear).sort((a, b) => gap(a) - gap(b))[0];
}

/** The cure for a name that is not known: a near one that is, or else all of them. */
export function suggestion(name: string, known: readonly string[]): string {
  if (!known.length) return "There are none to choose from.";
  const nearest = nearestName(name, known);
  return nearest === undefined ? `The choices: ${known.join(", ")}.` : `Did you mean "${nearest}"?`;
}

/** The error for all the faults of one file. */
export function faultsError(source: string, faults: readonly string[]): InputError {
  const lines = faults.slice(0, MOST_FAULTS);
  if (faults.length > MOST_FAULTS) lines.push(`… and ${faults.length - MOST_FAULTS} more.`);
  if (faults.length > 1) lines.unshift(`${faults.length} faults.`);
  return new InputError(`${source}: ${lines.join("\n  ")}`);
}

/** The keys that the object at a path may have. */
function keysAt(schema: unknown, path: Path): string[] {
  if (schema instanceof z.ZodObject) {
    return path.length ? keysAt(schema.shape[path[0] as string], path.slice(1)) : Object.keys(schema.shape);
  }
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1));
  const inner = (schema as z.ZodOptional | undefined)?.def?.innerType;
  return inner ? keysAt(inner, path) : [];
}

const TYPE_NAMES: Record<string, string> = {
  int: "a whole number",
  number: "a number",
  string: "text in quotes",
  boolean: "true or false",
  array: "a list in [ ]",
  object: "an object in { }",
  record: "an object in { }",
};

/** The start of a value as JSON. */
export function shown(value: unknown): string {
  try {
    const text = typeof value === "number" ? `${value}` : JSON.stringify(value) ?? typeof value;
    return text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}…` : text;
  } catch {
    return "something that JSON cannot hold";
  }
}

/** What to do about text that was meant as a number or a truth value. */
function cureForText(input: unknown): string {
  const text = typeof input === "string" ? input.trim() : "";
  if (/^(true|false|-?[\d.]+(e-?\d+)?)$/.test(text)) return " Remove the quotes.";
  if (/^-?\d+,\d+$/.test(text)) return " Write a decimal point, not a comma.";
  return "";
}

function complaint(issue: z.core.$ZodIssue): string {
  const { input } = issue;
  const found = shown(input);
  if (input === undefined) return "is missing. Add it.";
  if (issue.code === "invalid_type") {
    return `is ${found}, but must be ${TYPE_NAMES[issue.expected] ?? issue.expected}.${cureForText(input)}`;
  }
  if (issue.code === "too_big" || issue.code === "too_small") {
    const [inclusive, strict, bound] = issue.code === "too_big"
      ? ["at most", "below", issue.maximum]
      : ["at least", "above", issue.minimum];
    const limit = `${issue.inclusive ? inclusive : strict} ${bound}`;
    return Array.isArray(input)
      ? `has ${input.length} entries, but must have ${limit}.`
      : `is ${found}, but must be ${limit}.`;
  }
  if (issue.code === "invalid_value") {
    return `is ${found}, but must be ${issue.values.map((v) => JSON.stringify(v)).join(" or ")}.`;
  }
  return `is ${found}: ${issue.message}.`;
}

/** Checks a value. Returns it with its defaults, or adds a sentence to `faults` for each thing that is wrong. */
export function parse<T>(schema: z.ZodType<T>, value: unknown, at: Path, faults: string[]): T | undefined {
  let outcome: z.ZodSafeParseResult<T>;
  try {
    // Compiling a schema takes longer than the few checks that it would speed up.
    outcome = schema.safeParse(value, { reportInput: true, jitless: true });
  } catch (thrown) {
    // A plugin's own check may throw, and so do zod's on an object that has a strange "length".
    faults.push(`${pathText(at) || "the pipeline"} cannot be checked: ${messageOf(thrown)}. Look over its values.`);
    return undefined;
  }
  const { data, error } = outcome;
  for (const issue of error?.issues ?? []) {
    const path = [...at, ...issue.path];
    if (issue.code !== "unrecognized_keys") faults.push(`${pathText(path) || "the pipeline"} ${complaint(issue)}`);
    else {
      const known = keysAt(schema, issue.path);
      for (const key of issue.keys) {
        faults.push(`${pathText([...path, key])} is an unknown key. ${suggestion(key, known)}`);
      }
    }
  }
  return data;
}
