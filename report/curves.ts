/** The losses of runs, as plots. */
import { groupRuns } from "./page/parts.ts";
import { type Plot, plotGrid } from "./plot.ts";
import { type RunSummary, stageIds, stageValue } from "./record.ts";

/** A curve keeps about this many points, which is more than its plot can show. */
const CURVE_POINTS = 400;

/** The ids of all stages that have a curve. A stage's place among them is its colour in every plot. */
export function tracedStages(runs: readonly RunSummary[]): string[] {
  return stageIds(runs.flatMap((run) => run.history ?? []).map((entry) => entry.loss));
}

/** One run's loss in each stage, with a rule where each phase begins. */
export function lossPlot({ history = [] }: RunSummary, title: string, allIds: readonly string[]): Plot {
  const starts = (i: number): boolean => history[i]?.phase !== history[i - 1]?.phase;
  const stride = Math.ceil(history.length / CURVE_POINTS);
  const kept = history.filter((_, i) => i % stride === 0 || starts(i) || starts(i + 1));
  const series = stageIds(history.map((entry) => entry.loss)).map((id) => ({
    name: id,
    pen: allIds.indexOf(id),
    points: kept.map(({ iteration, loss }) => [iteration, stageValue(loss, id) ?? NaN] as const),
  }));
  const marks = history.filter((_, i) => i > 0 && starts(i)).map((entry) => entry.iteration);
  return { series, marks, title, xLabel: "iteration", yLabel: "loss", logY: true };
}

/** Every run's plot in one SVG, laid out as the sheet is: a row for each texture and seed, a column for each pipeline. */
export function curvesSvg(runs: readonly RunSummary[]): string {
  const ids = tracedStages(runs);
  const rows = groupRuns(runs, "texture").flatMap(([, ofTexture]) => groupRuns(ofTexture, "seed"));
  return plotGrid(
    rows.map(([, row]) => row.map((run) => lossPlot(run, `${run.pipeline} · ${run.texture} · seed ${run.seed}`, ids))),
  );
}
