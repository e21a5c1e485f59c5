import { type Content, type Markup, markup } from "../markup.ts";
import type { RunSummary } from "../record.ts";

/** The runs under each name or seed, in order of first appearance. */
export function groupRuns<Run extends RunSummary, Key extends "pipeline" | "texture" | "seed">(
  runs: readonly Run[],
  by: Key,
): [Run[Key], Run[]][] {
  const groups = new Map<Run[Key], Run[]>();
  for (const run of runs) {
    if (!groups.has(run[by])) groups.set(run[by], []);
    groups.get(run[by])!.push(run);
  }
  return [...groups];
}

/** The mean of the values that are there, if any is. */
export function mean(values: readonly (number | undefined)[]): number | undefined {
  const known = values.filter((value): value is number => Number.isFinite(value));
  return known.length > 0 ? known.reduce((sum, value) => sum + value) / known.length : undefined;
}

/** A number with so many decimals, or a dash for none. */
export function fixed(value: number | undefined, decimals: number): string {
  return Number.isFinite(value) ? value!.toFixed(decimals) : "–";
}

/** A count with its noun: "1 run", "2 runs". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A table whose first `names` columns name the row, and whose other columns are of the given kind. */
export function table(header: Content[], rows: Content[][], names = 1, kind: "numbers" | "words" = "numbers"): Markup {
  const head = header.map((cell, c) => markup`<th scope="col" class="${c < names && "name"}">${cell}</th>`);
  const body = rows.map((row) =>
    markup`<tr>${
      row.map((cell, c) => c < names ? markup`<th scope="row">${cell}</th>` : markup`<td>${cell}</td>`)
    }</tr>\n`
  );
  return markup`<div class="scroll"><table class="${kind}"><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** Content that is folded away under a summary. */
export function folded(summary: string, content: Content, open = false): Markup {
  return markup`<details ${open && "open"}><summary>${summary}</summary>${content}</details>`;
}

/** A line of explanation. */
export function note(text: Content): Markup {
  return markup`<p class="note">${text}</p>`;
}
