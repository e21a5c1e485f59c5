/** What a sweep writes about all of its cells: tables, a contact sheet, curves and a page. */
import { join, relative, sep } from "node:path";
import { VERSION } from "../../engine/version.ts";
import { writeWhole } from "../../io/files.ts";
import { readImage, writeImage } from "../../io/pictures.ts";
import type { Image } from "../../image/image.ts";
import { contactSheet } from "../../report/contact_sheet.ts";
import { curvesSvg } from "../../report/curves.ts";
import { latexTable } from "../../report/latex.ts";
import { reportPage } from "../../report/page.ts";
import type { RunRecord } from "../../report/record.ts";
import { standingsOf } from "../../report/standings.ts";
import { standingsTable } from "../../report/standings_table.ts";
import { svgSheet } from "../../report/svg_sheet.ts";
import { sweepRows } from "../../report/sweep_sheet.ts";
import { summaryCsv } from "../../report/tables.ts";
import type { Cell } from "./cells.ts";
import type { Outcome, Store } from "./store.ts";
import { referenceOf } from "./sweep.ts";

const FILE_NAMES = {
  page: "index.html",
  sheet: "sheet.png",
  csv: "results.csv",
  json: "results.json",
  svg: "sheet.svg",
  curves: "curves.svg",
  latex: "table.tex",
};

/** The files of a summary. */
export function summaryPaths(folder: string): typeof FILE_NAMES {
  const paths = Object.entries(FILE_NAMES).map(([kind, name]) => [kind, join(folder, name)]);
  return Object.fromEntries(paths);
}

/** The cells with their pictures, whose paths are given from `folder`. */
async function runsOf(cells: readonly Cell[], outcomes: readonly Outcome[], folder: string): Promise<RunRecord[]> {
  const references = new Map<string, Image | undefined>();
  const runs: RunRecord[] = [];
  for (const [i, cell] of cells.entries()) {
    const { texture, variant, seed, settings } = cell;
    const outcome = outcomes[i];
    // A texture that cannot be read has failed its cells, which say why.
    const seen = `${settings.referenceSize} ${texture.path}`;
    if (!references.has(seen)) references.set(seen, await referenceOf(cell).catch(() => undefined));
    const reference = references.get(seen);
    const run = {
      texture: texture.name,
      pipeline: variant.name,
      seed,
      resolved: variant.pipeline?.resolved ?? {},
      reference,
      referenceSize: reference && Math.min(reference.width, reference.height),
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
  const paths = summaryPaths(folder);
  const summaries = runs.map(({ reference: _reference, image: _image, snapshots: _snapshots, ...summary }) => summary);
  const standings = standingsOf(runs);
  const rows = sweepRows(runs);
  await writeWhole(paths.csv, summaryCsv(summaries));
  await writeWhole(paths.json, `${JSON.stringify({ version: VERSION, runs: summaries, standings })}\n`);
  await writeWhole(paths.latex, latexTable(standingsTable(standings)));
  await writeWhole(paths.curves, curvesSvg(runs));
  await writeImage(paths.sheet, await contactSheet(rows));
  await writeWhole(paths.svg, await svgSheet(rows));
  await writeWhole(paths.page, await reportPage(title, runs));
}

/** Writes the summary into a folder if every cell has been run, by anyone. Otherwise it counts those that have not. */
export async function summarize(
  cells: readonly Cell[],
  store: Store,
  folder: string,
  title: string,
): Promise<{ runs?: RunRecord[]; pending: number }> {
  let written = "";
  let runs: RunRecord[] | undefined;
  // Another shard may mend a failed cell and write its summary while this one writes, so look again afterwards.
  while (true) {
    const outcomes = (await store.outcomes(cells)).filter((outcome) => outcome !== undefined);
    const pending = cells.length - outcomes.length;
    const state = JSON.stringify(outcomes);
    if (pending > 0 || state === written) return { runs, pending };
    runs = await runsOf(cells, outcomes, folder);
    await write(folder, title, runs);
    written = state;
  }
}
