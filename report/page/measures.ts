import { lossPlot, tracedStages } from "../curves.ts";
import { type Content, Markup, markup } from "../markup.ts";
import { linePlot } from "../plot.ts";
import { type RunRecord, SCORE_NAMES, stageIds, stageTotal, stageValue } from "../record.ts";
import { standingsOf } from "../standings.ts";
import { type Entry, standingsTable } from "../standings_table.ts";
import { counted, fixed, folded, groupRuns, mean, note, table } from "./parts.ts";

function entryOf({ text, stress }: Entry): Content {
  if (stress === "winner") return markup`<b class="best">${text}</b>`;
  return stress === "warning" ? markup`<span class="warning">${text}</span>` : text;
}

/** How the pipelines stand, with any winner in bold, and the scores of every run. */
export function scoreSection(runs: readonly RunRecord[]): Content {
  const scored = runs.filter((run) => run.scores);
  if (scored.length === 0) return undefined;
  const { header, rows, legend } = standingsTable(standingsOf(runs));
  const each = scored.map((run) => [
    ...[run.texture, run.pipeline, run.seed],
    ...SCORE_NAMES.map((name) => fixed(run.scores?.[name], 3)),
    fixed(run.seconds, 2),
  ]);
  return [
    note(
      markup`<b>patches</b> is the distance between 8×8 patches
and their nearest twins, and <b>spread</b> sees lost contrast and colour: lower is better. With <b>copy</b> above 0.6 the
result is mostly the reference again. With <b>seam</b> near 1 it tiles.`,
    ),
    table([...header], rows.map((row) => row.map(entryOf))),
    legend.length > 0 && note(legend.join(" ")),
    runs.length > 1 && folded("Every run", table(["texture", "pipeline", "seed", ...SCORE_NAMES, "seconds"], each, 2)),
  ];
}

/** A plot of each run's losses, and the losses of the results. */
export function lossSection(runs: readonly RunRecord[]): Content {
  const traced = runs.filter((run) => run.history?.length);
  const ids = tracedStages(traced);
  const plotOf = (run: RunRecord): Markup =>
    new Markup(linePlot(lossPlot(run, `seed ${run.seed} · ${run.pipeline}`, ids)));
  const plots = groupRuns(traced, "texture").map(([texture, group], n) =>
    folded(
      `${texture} · ${counted(group.length, "run")}`,
      markup`<div class="plots">${group.map(plotOf)}</div>`,
      n === 0,
    )
  );
  const final = stageTable(runs, "loss", (value) => value.toExponential(2), false);
  return (plots.length > 0 || final !== undefined) && [
    note(`Each pipeline measures its own statistics, so losses cannot rank pipelines. Dashed rules mark phases, and a
curve breaks where its stage is skipped or its loss is zero.`),
    plots,
    final && markup`<h3>Mean loss of the results</h3>${final}`,
  ];
}

/** The mean seconds in each stage. */
export function timeSection(runs: readonly RunRecord[]): Content {
  const times = stageTable(runs, "stageSeconds", (value) => value.toFixed(3), true);
  return times && [note("Mean seconds a run."), times];
}

/** The mean number of statistics in each stage. */
export function countSection(runs: readonly RunRecord[]): Content {
  const counts = stageTable(runs, "counts", (value) => Math.round(value).toLocaleString("en"), true);
  return counts &&
    [note("How many numbers each stage matches: the mean, where textures differ in colour or size."), counts];
}

/** Stages down and pipelines across. Amounts that add up get bars, on one scale, and a total. */
function stageTable(
  runs: readonly RunRecord[],
  field: "loss" | "stageSeconds" | "counts",
  format: (value: number) => string,
  additive: boolean,
): Markup | undefined {
  const ids = stageIds(runs.map((run) => run[field]));
  const groups = groupRuns(runs.filter((run) => run[field]), "pipeline");
  if (ids.length === 0) return undefined;
  const means = ids.map((id) => groups.map(([, group]) => mean(group.map((run) => stageValue(run[field], id)))));
  const largest = Math.max(...means.flat().map((value) => value ?? 0)) || 1;
  const cell = (value: number | undefined): Content => {
    if (value === undefined) return "–";
    if (!additive) return format(value);
    return markup`<span class="bar" style="--share:${(100 * value / largest).toFixed(1)}%">${format(value)}</span>`;
  };
  const rows = ids.map((id, s): Content[] => [id, ...means[s].map(cell)]);
  const totals = groups.map(([, group]) =>
    markup`<b>${format(mean(group.map((run) => stageTotal(run[field]))) ?? 0)}</b>`
  );
  if (additive) rows.push([markup`<b>Total</b>`, ...totals]);
  return table(["Stage", ...groups.map(([pipeline]) => pipeline)], rows);
}
