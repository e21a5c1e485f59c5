/** The paper's claims that can be measured, in the order of docs/paper.md. */
import type { BankSurvey } from "../../report/bank_survey.ts";
import { fixed, mean } from "../../report/page/parts.ts";
import type { RunRecord } from "../../report/record.ts";
import { type BandFigures, summedBounds } from "./bands.ts";
import * as figure from "./figures.ts";
import type { Findings } from "./sweeps.ts";
import type { Case } from "./theorem1.ts";

/** What is measured without synthesis. */
export interface Theory {
  readonly survey: BankSurvey;
  readonly cases: readonly Case[];
  /** One for each texture. */
  readonly bands: readonly BandFigures[];
}

/** A claim, where its evidence is, and the figure that was measured. */
export interface Row {
  readonly claim: string;
  readonly experiment: string;
  readonly measured: string;
}

type Claim = [claim: string, experiment: string, figures: (runs: readonly RunRecord[]) => string[]];

const { LAYER1, LAYER2, means, only, wins } = figure;
const PORTILLA = "portilla-simoncelli";
/** The places of the snapshots in the experiment's list. */
const [AT_0, AT_1, AT_40, AT_100, AT_590] = [0, 1, 2, 3, 4];
const LATER = [AT_40, AT_100, AT_590];

/** The figures that set one pipeline against others. */
function contest(favourite: string, ...rivals: string[]): Claim[2] {
  return (all) => {
    const runs = only(all, favourite, ...rivals);
    return [means(runs), means(runs, "spread"), wins(runs, favourite, ...rivals)];
  };
}

const CLAIMS: readonly Claim[] = [
  ["Even and odd wavelets together beat either alone", "parity", contest("even-and-odd", "odd", "even")],
  ["Omnidirectional wavelets improve the result", "omni", contest("with-omni", "without-omni")],
  ["Few scales miss large patterns", "scales", contest("scales-5", "scales-3", "scales-4")],
  ["J = 5 is as good as J = 6", "scales", contest("scales-5", "scales-6")],
  ["Fewer scales give more variety; more may duplicate the reference", "scales", (runs) => [means(runs, "copy")]],
  ["A second layer refines what one layer makes", "layers", contest("two-layer", "one-layer")],
  ["Two layers equal or beat Portilla–Simoncelli", "methods", contest("two-layer", PORTILLA)],
  ["So does one layer", "methods", contest("one-layer", PORTILLA)],
  [
    "Keeping layer 2 to its parent's direction loses little",
    "children",
    (runs) => [...contest("two-layer", "all-children")(runs), figure.seconds(runs)],
  ],
  ["Layer 2 does better from layer 1's result than from noise", "start", contest("from-layer1", "from-noise")],
  ["From noise, layer 1's loss stays higher", "start", (runs) => [figure.finalLosses(runs, LAYER1)]],
  [
    "From layer 1's result, its loss rises while layer 2's falls",
    "start",
    (runs) => [figure.lossesThroughLayer2(only(runs, "from-layer1"))],
  ],
  ["One iteration is already far better than noise", "snapshots", (runs) => [figure.patchesCourse(runs, [AT_0, AT_1])]],
  [
    "Layer 2's loss reaches 10^−3.5 by iteration 40 on micro-textures, and 10^−4 by 590 on structured ones",
    "snapshots",
    (runs) => [figure.lossCourse(runs, LAYER2, LATER), figure.lossCourse(runs, LAYER1, LATER)],
  ],
  [
    "Micro-textures are done by iteration 40; structured ones keep improving",
    "snapshots",
    (runs) => [figure.patchesCourse(runs, LATER)],
  ],
  ["A converged picture drifts from sample to sample", "snapshots", (runs) => [figure.drift(runs, [AT_40, AT_100])]],
  [
    "The algorithm as written gives textures of high quality",
    "literal",
    (runs) => [
      means(runs),
      figure.seconds(runs),
      `paper-two-layer's ${figure.lossesThroughLayer2(only(runs, "paper-two-layer"))}`,
    ],
  ],
];

function theoryRows({ survey, cases, bands }: Theory): Row[] {
  const bounds = (pair: readonly number[]): string => pair.map((bound) => bound.toPrecision(2)).join(" and ");
  const overTextures = (name: keyof BandFigures): string => fixed(mean(bands.map((each) => each[name])), 3);
  const ifTextures = (text: string): string => bands.length ? text : "not run";
  const odd = summedBounds(survey, "odd");
  const all = summedBounds(survey);
  const gaps = cases.map(({ signal, parity, gap }) => `${signal} with ${parity} ${gap.toPrecision(2)}`);
  return [
    ["The filters form a frame", `bounds ${bounds(survey.bounds)}`],
    [
      "Theorem 1: only an even wavelet tells a Dirac from its negative, and only an odd one a step",
      `relative difference: ${gaps.join(", ")}`,
    ],
    [
      "Theorem 2: summed over scales, the filters still form a frame",
      `bounds of the odd wavelets ${bounds(odd.apart)}, summed ${bounds(odd.summed)}; ` +
      `of all wavelets, summed ${bounds(all.summed)}`,
    ],
    [
      "Most pairs of bands are uncorrelated until they are rectified",
      ifTextures(
        `median absolute correlation: linear ${overTextures("linear")}, rectified ${overTextures("rectified")}`,
      ),
    ],
    [
      "A directional parent's energy lies in its own direction",
      ifTextures(`share in its own direction: ${overTextures("ownDirection")}`),
    ],
  ].map(([claim, measured]) => ({ claim, experiment: "theory", measured }));
}

/** Every claim with its figure. Means over unlike sets of runs would mislead, so a failed cell withholds the figure. */
export function measureClaims(theory: Theory, findings: readonly Findings[]): Row[] {
  const rows = CLAIMS.map(([claim, experiment, figures]) => {
    const runs = findings.find((each) => each.experiment.name === experiment)?.runs;
    if (!runs) return { claim, experiment, measured: "not run" };
    const failed = runs.filter((run) => run.error !== undefined).length;
    const measured = failed ? `${failed} of ${runs.length} cells failed` : figures(runs).join("; ");
    return { claim, experiment, measured };
  });
  return [...theoryRows(theory), ...rows];
}

/** The rows as a Markdown table. Textures' names stay text. */
export function claimsMarkdown(rows: readonly Row[]): string {
  const text = (cell: string): string => cell.replace(/[\\|`*_[\]<>&~]/g, "\\$&").replace(/\p{Cc}/gu, " ");
  const lines = rows.map(({ claim, experiment, measured }, i) => [`${i + 1}`, claim, experiment, measured].map(text));
  return [["#", "claim", "experiment", "measured"], ["---", "---", "---", "---"], ...lines]
    .map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
