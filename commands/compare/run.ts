import type { Size } from "../../image/image.ts";
import { type Shard, shareOf } from "../../io/shards.ts";
import { DEFAULT_PIPELINE } from "../../library/pipeline.ts";
import { counted, groupRuns } from "../../report/page/parts.ts";
import type { RunRecord } from "../../report/record.ts";
import { standingsOf } from "../../report/standings.ts";
import { standingsTable } from "../../report/standings_table.ts";
import { type BackendFlags, type LoadingFlags, type OutputFlags, pipelineOptions } from "../flags.ts";
import { checkOutputs } from "../outputs.ts";
import { columns, printJson } from "../terminal.ts";
import { cellsOf, checkCellCount, openVariants } from "./cells.ts";
import { Store } from "./store.ts";
import { summarize, summaryPaths } from "./summary.ts";
import { exitCodeOf, noticesOnce, runCells } from "./sweep.ts";
import { openTextures } from "./textures.ts";
import type { Variation } from "./values.ts";

/** What `compare`'s flags give. */
export interface CompareFlags extends LoadingFlags, BackendFlags, OutputFlags {
  readonly pipeline?: readonly string[];
  readonly vary?: readonly Variation[];
  readonly seeds?: readonly number[];
  readonly output?: string;
  readonly shard?: Shard;
  readonly size?: Size;
  readonly referenceSize?: number | "full";
  readonly evenLighting?: boolean;
  readonly grey?: boolean;
}

function standingsText(runs: readonly RunRecord[]): string {
  const { header, rows, legend } = standingsTable(standingsOf(runs));
  const texts = rows.map((row) => row.map(({ text, stress }) => stress === "winner" ? `${text} *` : text));
  return [columns([[...header], ...texts]), ...legend].join("\n");
}

/** Runs a sweep, or a shard of one, and returns the exit code. */
export async function compare(paths: readonly string[], flags: CompareFlags): Promise<number> {
  const { pipeline: sources = [DEFAULT_PIPELINE], vary = [], seeds = [1], output = "comparison", shard } = flags;
  checkCellCount([paths, sources, seeds, ...vary.map(({ values }) => values)].map((axis) => axis.length));
  const notice = noticesOnce(flags);
  const textures = await openTextures(paths);
  const variants = await openVariants(sources, vary, { ...pipelineOptions(flags), onNotice: notice });
  const cells = cellsOf(textures, variants, seeds, flags);

  const store = await Store.open(output);
  const files = summaryPaths(output);
  await checkOutputs(Object.values(files), [...paths, ...variants.flatMap(({ pipeline }) => pipeline?.files ?? [])]);
  const { ran, skipped, failures } = await runCells(shard ? shareOf(cells, shard) : cells, store, flags);
  const { runs, pending } = await summarize(cells, store, output, "Comparison");

  if (runs) notice(standingsText(runs));
  if (runs && groupRuns(runs, "texture").some(([, own]) => new Set(own.map((run) => run.referenceSize)).size > 1)) {
    notice(
      "These pipelines scale a texture to different sizes, so their scores do not compare. Give --reference-size.",
    );
  }
  notice(`Ran ${counted(ran, "cell")}, skipped ${skipped} already finished, and ${failures.length} failed.`);
  notice(
    runs
      ? `Wrote ${Object.values(files).join(", ")}.`
      : `Other shards have ${counted(pending, "cell")} to go. The last to finish, or a run with no --shard, sums up.`,
  );
  if (flags.json) {
    printJson({ output, cells: cells.length, ran, skipped, failed: failures.length, pending, files: runs && files });
  }
  return exitCodeOf(failures);
}
