/** The paper's experiments that synthesize. Arms with the same resolved pipeline share their cells. */

/** Some pipelines, run side by side. */
export interface Experiment {
  /** What `--only` and its folder call it. */
  readonly name: string;
  readonly title: string;
  /** Shipped pipelines. */
  readonly pipelines: readonly string[];
  /** It is too slow for every texture, so it runs on the first grey one. */
  readonly firstGrey?: boolean;
  /** Where to keep the picture, in iterations of the pipeline's own schedule. */
  readonly snapshots?: readonly number[];
}

/** The cheapest come first, so that a run that is cut short has the most to show. */
export const EXPERIMENTS: readonly Experiment[] = [
  { name: "layers", title: "One layer and two", pipelines: ["one-layer", "two-layer"] },
  {
    name: "parity",
    title: "Odd wavelets, even wavelets and both",
    pipelines: ["ablations/odd", "ablations/even", "ablations/even-and-odd"],
  },
  {
    name: "omni",
    title: "Without and with omnidirectional wavelets",
    pipelines: ["ablations/without-omni", "ablations/with-omni"],
  },
  { name: "scales", title: "The number of scales", pipelines: [3, 4, 5, 6].map((j) => `ablations/scales-${j}`) },
  {
    name: "methods",
    title: "Against Portilla and Simoncelli",
    pipelines: ["portilla-simoncelli", "one-layer", "two-layer"],
  },
  {
    name: "children",
    title: "Layer 2 in every direction, and in its parent's alone",
    pipelines: ["ablations/all-children", "two-layer"],
    firstGrey: true,
  },
  {
    name: "start",
    title: "Layer 2 from noise and from layer 1's result",
    pipelines: ["ablations/from-noise", "ablations/from-layer1"],
  },
  {
    name: "snapshots",
    title: "The course of a long run",
    pipelines: ["ablations/long-run"],
    // The paper counts from 0, so the picture that it shows "after iteration 0" is our 1.
    snapshots: [0, 1, 40, 100, 590],
  },
  {
    name: "literal",
    title: "The algorithm just as the paper writes it",
    pipelines: ["paper-one-layer", "paper-two-layer", "two-layer"],
    firstGrey: true,
  },
];
