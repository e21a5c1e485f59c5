import type { Image } from "../image/image.ts";
import type { Scores } from "../library/scores/picture.ts";

/** The losses at one iteration, by stage id. A stage that the phase skips is missing. */
export interface HistoryEntry {
  iteration: number;
  phase: number;
  loss: Record<string, number>;
}

/** What is known of one run, as plain JSON. */
export interface RunSummary {
  texture: string;
  /** A name for display, such as "two-layer filters.scales=3". */
  pipeline: string;
  seed: number;
  /** The resolved pipeline. */
  resolved: Record<string, unknown>;
  /** The short side of the reference that it was scored against. Scores compare only where this is the same. */
  referenceSize?: number;
  /** Why the run failed. A failed run has none of the fields below. */
  error?: string;
  /** The path of the result's file, from the folder of the summary. */
  picture?: string;
  seconds?: number;
  scores?: Scores;
  /** The loss measured on the result, by stage id. */
  loss?: Record<string, number>;
  history?: HistoryEntry[];
  /** The time spent, by stage id. */
  stageSeconds?: Record<string, number>;
  /** How many statistics are matched, by stage id. */
  counts?: Record<string, number>;
}

/** A run with its pictures. */
export interface RunRecord extends RunSummary {
  reference?: Image;
  image?: Image;
  snapshots?: { iteration: number; image: Image }[];
}

/** The scores, in the order that tables show them. */
export const SCORE_NAMES: readonly (keyof Scores)[] = ["patches", "spread", "copy", "seam"];

/** Every stage id of the records, in order of first appearance. */
export function stageIds(records: readonly (Record<string, number> | undefined)[]): string[] {
  return [...new Set(records.flatMap((record) => Object.keys(record ?? {})))];
}

/** A stage's number, if it has one. Ids are users' text, so "constructor" must not find an inherited member. */
export function stageValue(record: Record<string, number> | undefined, id: string): number | undefined {
  return record && Object.hasOwn(record, id) ? record[id] : undefined;
}

/** The sum over all stages. */
export function stageTotal(record: Record<string, number> | undefined): number | undefined {
  return record && Object.values(record).reduce((sum, value) => sum + value, 0);
}
