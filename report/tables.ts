import { csv } from "./csv.ts";
import { type HistoryEntry, type RunSummary, SCORE_NAMES, stageIds, stageTotal, stageValue } from "./record.ts";

/** One row a run: names, scores, time, count of statistics, error, `loss.<id>`, `seconds.<id>` and any picture. */
export function summaryCsv(runs: readonly RunSummary[]): string {
  const scored = stageIds(runs.map((run) => run.loss));
  const timed = stageIds(runs.map((run) => run.stageSeconds));
  const filed = runs.some((run) => run.picture !== undefined);
  const header = [
    ...["texture", "pipeline", "seed", ...SCORE_NAMES, "seconds", "statistics", "error"],
    ...scored.map((id) => `loss.${id}`),
    ...timed.map((id) => `seconds.${id}`),
    ...filed ? ["picture"] : [],
  ];
  const rows = runs.map((run) => [
    run.texture,
    run.pipeline,
    run.seed,
    ...SCORE_NAMES.map((name) => run.scores?.[name]),
    run.seconds,
    stageTotal(run.counts),
    run.error,
    ...scored.map((id) => stageValue(run.loss, id)),
    ...timed.map((id) => stageValue(run.stageSeconds, id)),
    ...filed ? [run.picture] : [],
  ]);
  return csv([header, ...rows]);
}

/** One row an iteration, and one column a stage, empty where the phase skips it. */
export function historyCsv(history: readonly HistoryEntry[]): string {
  const ids = stageIds(history.map((entry) => entry.loss));
  const rows = history.map((
    { iteration, phase, loss },
  ) => [iteration, phase, ...ids.map((id) => stageValue(loss, id))]);
  return csv([["iteration", "phase", ...ids], ...rows]);
}
