/** What a sweep writes about all of its cells: tables, a contact sheet and a page. */
import { join, relative, sep } from "node:path";
import { VERSION } from "../../engine/version.ts";
import { writeWhole } from "../../io/files.ts";
import { readImage, writeImage } from "../../io/pictures.ts";
import type { Image } from "../../image/image.ts";
import { reportPage } from "../../report/page.ts";
import type { RunRecord } from "../../report/record.ts";
import { sweepSheet } from "../../report/sweep_sheet.ts";
import { summaryCsv } from "../../report/tables.ts";
import type { Cell, Texture } from "./cells.ts";
import type { Outcome, Store } from "./store.ts";
import { referenceOf } from "./sweep.ts";

/** The files of a summary. */
export function summaryPaths(folder: string): Record<"page" | "sheet" | "csv" | "json", string> {
  return {
    page: join(folder, "index.html"),
    sheet: join(folder, "sheet.png"),
    csv: join(folder, "results.csv"),
    json: join(folder, "results.json"),
  };
}

/** The cells with their pictures, whose paths are given from `folder`. */
async function runsOf(cells: readonly Cell[], outcomes: readonly Outcome[], folder: string): Promise<RunRecord[]> {
  const references = new Map<Texture, Image | undefined>(), runs: RunRecord[] = [];
  for (const [i, cell] of cells.entries()) {
    const { texture, variant, seed, settings } = cell, outcome = outcomes[i];
    // A texture that cannot be read has failed its cells, which say why.
    if (!references.has(texture)) references.set(texture, await referenceOf(cell).catch(() => undefined));
    const run = {
      texture: texture.name,
      pipeline: variant.name,
      seed,
      resolved: variant.pipeline?.resolved ?? {},
      reference: references.get(texture),
    };
    if ("error" in outcome) {
      runs.push({ ...run, error: outcome.error });
      continue;
    }
    const [image, ...kept] = await Promise.all(outcome.pictures.map(readImage));
    const snapshots = kept.map((image, n) => ({ iteration: settings.snapshots[n], image }));
    const picture = relative(folder, outcome.pictures[0]).replaceAll(sep, "/");
    runs.push({ ...run, picture, ...outcome.measures, image, snapshots });
  }
  return runs;
}

async function write(folder: string, title: string, runs: readonly RunRecord[]): Promise<void> {
  const { page, sheet, csv, json } = summaryPaths(folder);
  const summaries = runs.map(({ reference: _reference, image: _image, snapshots: _snapshots, ...summary }) => summary);
  await writeWhole(csv, summaryCsv(summaries));
  await writeWhole(json, `${JSON.stringify({ version: VERSION, runs: summaries })}\n`);
  await writeImage(sheet, sweepSheet(runs));
  await writeWhole(page, await reportPage(title, runs));
}

/** Writes the summary into a folder if every cell has been run, by anyone. Otherwise it counts those that have not. */
export async function summarize(
  cells: readonly Cell[],
  store: Store,
  folder: string,
  title: string,
): Promise<{ runs?: RunRecord[]; pending: number }> {
  let written = "", runs: RunRecord[] | undefined;
  // Another shard may mend a failed cell and write its summary while this one writes, so look again afterwards.
  while (true) {
    const outcomes = (await store.outcomes(cells)).filter((outcome) => outcome !== undefined);
    const pending = cells.length - outcomes.length, state = JSON.stringify(outcomes);
    if (pending > 0 || state === written) return { runs, pending };
    runs = await runsOf(cells, outcomes, folder);
    await write(folder, title, runs);
    written = state;
  }
}
