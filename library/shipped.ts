import type { Document } from "../engine/pipeline/document.ts";
import * as listed from "./shipped_list.ts";

/** The data of each shipped pipeline, by its name without ".json". */
export const SHIPPED_PIPELINES: ReadonlyMap<string, Document> = new Map(Object.entries(listed));

/** The names of the shipped pipelines, those in folders last. */
export function shippedNames(): string[] {
  const names = [...SHIPPED_PIPELINES.keys()];
  return [...names.filter((name) => !name.includes("/")), ...names.filter((name) => name.includes("/"))];
}

/** A pipeline's name without ".json". */
export function bareName(name: string): string {
  return name.replace(/\.json$/, "");
}
