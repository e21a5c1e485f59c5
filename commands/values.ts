/** Parsers for the values of flags. */
import { InputError } from "../errors.ts";
import type { Size } from "../image/image.ts";

/** A parser of whole numbers in a range. */
export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text.trim()) && Number(text) >= least && Number(text) <= most) return Number(text);
    const plain = most === Number.MAX_SAFE_INTEGER && !(Number(text) > most);
    throw new InputError(`Give a whole number from ${least} ${plain ? "up" : `to ${most}`}.`);
  };
}

/** A parser of one of some words. */
export function oneOf(...words: string[]): (text: string) => string {
  return (text) => {
    if (words.includes(text.toLowerCase())) return text.toLowerCase();
    throw new InputError(`Give ${words.join(" or ")}.`);
  };
}

/** A parser of lists with commas. */
export function listOf<T>(parse: (text: string) => T): (text: string) => T[] {
  return (text) => text.split(",").map((item) => parse(item.trim()));
}

/** A number from 0 up. */
export function amount(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)(e-?\d+)?$/i.test(text)) return Number(text);
  throw new InputError("Give numbers from 0 up, with commas between them, such as 0.3,0.7.");
}

/** "512", "512x256", "512X256" or "512×256". */
export function size(text: string): Size {
  const [, width, height = width] = /^\s*(\d+)\s*(?:[xX×]\s*(\d+)\s*)?$/.exec(text) ?? [];
  if (width && width.length < 10 && height.length < 10) return { width: Number(width), height: Number(height) };
  throw new InputError("Give a side or a width and a height, such as 512 or 512x256.");
}

/** JSON where the text is that, and else the text itself. */
export function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** "key.path=value". */
export function setting(text: string): [string, unknown] {
  const at = text.indexOf("=");
  if (at > 0) return [text.slice(0, at).trim(), jsonOrText(text.slice(at + 1))];
  throw new InputError("Give a key path and a value, such as filters.scales=4.");
}

/** "IN:OUT" or "IN", where either may start with a drive's letter. */
export function inAndOut(text: string): [string, string | undefined] {
  const [, input, output] = /^((?:[a-z]:\\|[A-Z]:\/)?[^:]+)(?::(.+))?$/i.exec(text) ?? [];
  if (input) return [input, output];
  throw new InputError("Give the map and where its result goes, such as normal.png:new_normal.png.");
}
