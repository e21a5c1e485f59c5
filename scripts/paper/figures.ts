/** Figures from an experiment's runs, as short text. Each is a mean over the seeds. */
import { copyScore } from "../../image/copy_score.ts";
import { fixed, groupRuns, mean } from "../../report/page/parts.ts";
import { type RunRecord, stageValue } from "../../report/record.ts";
import { scorePicture, type Scores } from "../../library/scores/picture.ts";

type Runs = readonly RunRecord[];

/** The stages whose losses the paper plots. */
export const LAYER1 = "layer1-gram";
export const LAYER2 = "layer2-gram";

/** The runs of some pipelines. */
export function only(runs: Runs, ...pipelines: string[]): Runs {
  return runs.filter((run) => pipelines.includes(run.pipeline));
}

function byPipeline(runs: Runs, valueOf: (run: RunRecord) => number | undefined, decimals: number): string {
  return groupRuns(runs, "pipeline").map(([name, own]) => `${name} ${fixed(mean(own.map(valueOf)), decimals)}`)
    .join(", ");
}

/** Each pipeline's mean score. */
export function means(runs: Runs, name: keyof Scores = "patches"): string {
  return `${name}: ${byPipeline(runs, (run) => run.scores?.[name], name === "copy" ? 2 : 3)}`;
}

/** Each pipeline's mean time. */
export function seconds(runs: Runs): string {
  return `seconds: ${byPipeline(runs, (run) => run.seconds, 1)}`;
}

/** On how many textures one pipeline has lower `patches` than each of some others, and the range of its lead. */
export function wins(runs: Runs, favourite: string, ...rivals: string[]): string {
  const gaps = groupRuns(runs, "texture").map(([, own]) => {
    const patches = (name: string): number => mean(only(own, name).map((run) => run.scores?.patches)) ?? NaN;
    return patches(favourite) - Math.min(...rivals.map(patches));
  });
  const signed = (gap: number): string => `${gap > 0 ? "+" : ""}${fixed(gap, 3)}`;
  const range = [...new Set([Math.min(...gaps), Math.max(...gaps)].map(signed))].join(" to ");
  return `${favourite} beats ${rivals.join(" and ")} on ${gaps.filter((gap) => gap < 0).length} of ${gaps.length} ` +
    `textures (difference ${range})`;
}

function logOf(loss: Record<string, number> | undefined, id: string): number {
  return Math.log10(stageValue(loss, id) ?? NaN);
}

/** Each pipeline's mean log₁₀ loss at the end. */
export function finalLosses(runs: Runs, id: string): string {
  return `log₁₀ ${id} loss: ${byPipeline(runs, (run) => logOf(run.loss, id), 2)}`;
}

/** Both layers' mean log₁₀ loss when layer 2 begins, and at the end. */
export function lossesThroughLayer2(runs: Runs): string {
  const first = (run: RunRecord): Record<string, number> | undefined =>
    run.history?.find(({ loss }) => stageValue(loss, LAYER2) !== undefined)?.loss;
  const changes = [LAYER1, LAYER2].map((id) => {
    const [from, to] = [runs.map(first), runs.map((run) => run.loss)]
      .map((losses) => fixed(mean(losses.map((loss) => logOf(loss, id))), 2));
    return `${id} ${from} → ${to}`;
  });
  return `log₁₀ loss: ${changes.join(", ")}`;
}

/** A figure at some snapshots, given by their places in the list, for each texture. */
function course(
  runs: Runs,
  what: string,
  places: readonly number[],
  valueAt: (run: RunRecord, snapshot: NonNullable<RunRecord["snapshots"]>[number]) => number,
  decimals: number,
): string {
  const textures = groupRuns(runs, "texture").map(([texture, own]) => {
    const values = places.map((n) => fixed(mean(own.map((run) => valueAt(run, run.snapshots![n]))), decimals));
    return `${texture} ${values.join(" / ")}`;
  });
  return `${what} at ${places.map((n) => runs[0].snapshots![n].iteration).join(" / ")}: ${textures.join(", ")}`;
}

/** The log₁₀ loss that was recorded nearest to each snapshot. */
export function lossCourse(runs: Runs, id: string, places: readonly number[]): string {
  return course(runs, `log₁₀ ${id} loss`, places, ({ history = [] }, { iteration }) => {
    const [nearest] = history.toSorted((a, b) => Math.abs(a.iteration - iteration) - Math.abs(b.iteration - iteration));
    return logOf(nearest?.loss, id);
  }, 2);
}

/** The `patches` of each snapshot. */
export function patchesCourse(runs: Runs, places: readonly number[]): string {
  return course(runs, "patches", places, (run, { image }) => scorePicture(run.reference!, image).patches, 3);
}

/** How like the last snapshot each is, under the best shift: 1 if the picture has stopped changing. */
export function drift(runs: Runs, places: readonly number[]): string {
  const likeness: Parameters<typeof course>[3] = (run, { image }) => copyScore(run.snapshots!.at(-1)!.image, image);
  return course(runs, "correlation with the last snapshot", places, likeness, 2);
}
