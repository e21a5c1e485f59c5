/** How the pipelines of a sweep compare, with as much certainty as its seeds and textures give. */
import { groupRuns, mean } from "./page/parts.ts";
import { type RunSummary, SCORE_NAMES } from "./record.ts";
import type { Scores } from "../library/scores/picture.ts";

/** The scores in which lower is better. The others have no best value. */
export const RANKED_SCORES = ["patches", "spread"] as const;

/** The mean of one pipeline's scores less another's, over the runs that share a texture and a seed. */
export interface PairedDifference {
  readonly mean: number;
  readonly pairs: number;
  /** Half the width of its 95% confidence interval, by Student's t. One pair has none. */
  readonly margin?: number;
}

/** One score of one pipeline. */
export interface Figure {
  readonly mean?: number;
  /** The standard deviation between seeds, pooled over the textures. One seed has none. */
  readonly deviation?: number;
  /** From the first pipeline that has a result. */
  readonly difference?: PairedDifference;
  /** Whether it is lower than every other pipeline's, by more than the margin and either one's deviation. */
  readonly wins: boolean;
}

/** One pipeline's row of a table. */
export interface Standing {
  readonly pipeline: string;
  readonly runs: number;
  readonly finished: number;
  readonly seconds?: number;
  readonly scores: Readonly<Record<keyof Scores, Figure>>;
}

type Runs = readonly RunSummary[];

/** The 97.5% point of Student's t: tabled up to four degrees of freedom, and then by its series in 1 / degrees. */
function studentT(degrees: number): number {
  const tabled = [12.706, 4.303, 3.182, 2.776][degrees - 1];
  return tabled ?? 1.96 + 2.3723 / degrees + 2.8225 / degrees ** 2 + 2.5558 / degrees ** 3 + 1.5895 / degrees ** 4;
}

function squaresAboutMean(values: readonly number[]): number {
  const centre = mean(values)!;
  return values.reduce((sum, value) => sum + (value - centre) ** 2, 0);
}

function seedDeviation(runs: Runs, name: keyof Scores): number | undefined {
  const byTexture = groupRuns(runs, "texture").map(([, own]) => own.map((run) => run.scores![name]));
  const degrees = runs.length - byTexture.length;
  if (degrees === 0) return undefined;
  return Math.sqrt(byTexture.reduce((sum, values) => sum + squaresAboutMean(values), 0) / degrees);
}

function pairedDifference(runs: Runs, others: Runs, name: keyof Scores): PairedDifference | undefined {
  const keyOf = ({ seed, referenceSize, texture }: RunSummary): string => `${seed} ${referenceSize} ${texture}`;
  const theirs = new Map(others.map((run) => [keyOf(run), run.scores![name]]));
  const gaps = runs.filter((run) => theirs.has(keyOf(run))).map((run) => run.scores![name] - theirs.get(keyOf(run))!);
  const pairs = gaps.length;
  if (pairs === 0) return undefined;
  const margin = pairs > 1 ? studentT(pairs - 1) * Math.sqrt(squaresAboutMean(gaps) / (pairs - 1) / pairs) : undefined;
  return { mean: mean(gaps)!, pairs, margin };
}

function beats(runs: Runs, others: Runs, name: keyof Scores): boolean {
  const difference = pairedDifference(runs, others, name);
  if (difference?.margin === undefined) return false;
  const doubt = Math.max(difference.margin, seedDeviation(runs, name) ?? 0, seedDeviation(others, name) ?? 0);
  return difference.mean < -doubt;
}

/** A row for each pipeline, in the order of the runs. */
export function standingsOf(runs: Runs): Standing[] {
  const groups = groupRuns(runs, "pipeline").map(([pipeline, all]) => {
    return { pipeline, count: all.length, scored: all.filter((run) => run.scores) };
  });
  const contenders = groups.map(({ scored }) => scored).filter((scored) => scored.length > 0);
  const mostFinished = Math.max(0, ...contenders.map(({ length }) => length));

  function figureOf(own: Runs, name: keyof Scores): Figure {
    const rivals = contenders.filter((other) => other !== own);
    // A pipeline that failed where another did not is no winner, whatever it scored elsewhere.
    const competes = RANKED_SCORES.some((ranked) => ranked === name) && own.length === mostFinished;
    return {
      mean: mean(own.map((run) => run.scores![name])),
      deviation: seedDeviation(own, name),
      difference: own === contenders[0] ? undefined : pairedDifference(own, contenders[0] ?? [], name),
      wins: competes && rivals.length > 0 && rivals.every((rival) => beats(own, rival, name)),
    };
  }

  return groups.map(({ pipeline, count, scored }) => ({
    pipeline,
    runs: count,
    finished: scored.length,
    seconds: mean(scored.map((run) => run.seconds)),
    scores: Object.fromEntries(SCORE_NAMES.map((name) => [name, figureOf(scored, name)])) as Standing["scores"],
  }));
}
