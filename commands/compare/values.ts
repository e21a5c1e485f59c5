/** Parsers for the flags that only `compare` has. */
import { InputError } from "../../errors.ts";
import type { Shard } from "../../io/shards.ts";

/** A key path, and the text of each value that it takes. */
export interface Variation {
  readonly path: string;
  readonly values: readonly string[];
}

/** Splits at the commas that are outside JSON's brackets and quotes. */
function splitValues(text: string): string[] {
  const values = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:\\.|[^"\\])*"|./gs)) {
    if (token === "[" || token === "{") depth++;
    if (token === "]" || token === "}") depth--;
    if (token === '"' || depth < 0) throw new InputError(`It has a ${token} with no partner. Add that.`);
    if (token === "," && depth === 0) values.push("");
    else values[values.length - 1] += token;
  }
  if (depth > 0) throw new InputError("It has a bracket that is not closed. Close it.");
  return values.map((value) => value.trim());
}

/** "key.path=a,b", where a value may be a JSON list or object. */
export function variation(text: string): Variation {
  const at = text.indexOf("=");
  const values = splitValues(text.slice(at + 1));
  if (at > 0 && !values.includes("")) return { path: text.slice(0, at).trim(), values: [...new Set(values)] };
  throw new InputError("Give a key path and its values, such as filters.scales=3,4,5.");
}

/** "i/n". */
export function shard(text: string): Shard {
  const [, index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text.trim()) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError("Give a share and the number of shares, from 1/n to n/n, such as 2/8.");
}
