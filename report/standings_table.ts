/** The standings as one table of text, which the page, the terminal and LaTeX each set in their own way. */
import { fixed } from "./page/parts.ts";
import { SCORE_NAMES } from "./record.ts";
import { type PairedDifference, RANKED_SCORES, type Standing } from "./standings.ts";

/** One entry, and whether it is a winner's or tells of failed runs. */
export interface Entry {
  readonly text: string;
  readonly stress?: "winner" | "warning";
}

/** A table with the pipelines' names in its first column, and the sentences that explain it. */
export interface StandingsTable {
  readonly header: readonly string[];
  readonly rows: readonly (readonly Entry[])[];
  readonly legend: readonly string[];
}

const DECIMALS = 3;

function withDoubt(value: string, doubt: number | undefined): string {
  return doubt === undefined ? value : `${value} ± ${fixed(doubt, DECIMALS)}`;
}

function differenceText(difference: PairedDifference | undefined): string {
  if (!difference) return "–";
  const sign = difference.mean < 0 ? "−" : "+";
  return withDoubt(sign + fixed(Math.abs(difference.mean), DECIMALS), difference.margin);
}

function legendOf(standings: readonly Standing[]): string[] {
  const figures = standings.flatMap(({ scores }) => Object.values(scores));
  const baseline = standings.find(({ finished }) => finished > 0)?.pipeline;
  const legend: string[] = [];
  if (figures.some(({ deviation }) => deviation !== undefined)) {
    legend.push("Scores are means ± the standard deviation between seeds.");
  }
  if (!figures.some(({ difference }) => difference)) return legend;
  if (!figures.some(({ difference }) => difference?.margin !== undefined)) {
    return [...legend, `Δ is the difference from ${baseline}. One run of each cannot show a winner: run more seeds.`];
  }
  legend.push(`Δ is the mean difference from ${baseline} at the same texture and seed, ± its 95% margin.`);
  const verdict = figures.some(({ wins }) => wins) ? "A marked score is" : "No score is";
  return [...legend, `${verdict} lower than all others by more than the margins and the deviations.`];
}

/** Means and deviations of every score, and paired differences in those that rank. */
export function standingsTable(standings: readonly Standing[]): StandingsTable {
  const paired = standings.some(({ scores }) => scores.patches.difference) ? RANKED_SCORES : [];
  const rows = standings.map(({ pipeline, runs, finished, seconds, scores }): Entry[] => [
    { text: pipeline },
    finished < runs ? { text: `${finished} of ${runs}`, stress: "warning" } : { text: `${runs}` },
    ...SCORE_NAMES.map((name): Entry => {
      const { mean, deviation, wins } = scores[name];
      return { text: withDoubt(fixed(mean, DECIMALS), deviation), stress: wins ? "winner" : undefined };
    }),
    ...paired.map((name) => ({ text: differenceText(scores[name].difference) })),
    { text: fixed(seconds, 2) },
  ]);
  const header = ["pipeline", "runs", ...SCORE_NAMES, ...paired.map((name) => `Δ ${name}`), "seconds"];
  return { header, rows, legend: legendOf(standings) };
}
