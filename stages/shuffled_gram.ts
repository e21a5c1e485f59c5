import {
  defineStage,
  type FeatureMap,
  type OptionsOf,
  type Stage,
  type State,
  type Statistics,
  z,
} from "../engine/plugin_api.ts";
import { grouping, groupsOf } from "./grouping.ts";
import { means, meansMode, part, solver, weightOption } from "./options.ts";
import { selected } from "./selection.ts";
import { shuffle } from "./shuffle.ts";

const options = {
  part,
  weight: weightOption(1.3),
  solver,
  means,
  ...grouping,
  shuffled: z.array(z.string()).min(1).optional().describe(
    "The ids of the families whose bands are shifted and rotated into each other. Default: all.",
  ),
  ways: z.int().min(1).max(64).default(8).describe("How many shuffles there are, each with its own statistics."),
  lossWays: z.int().min(1).max(64).optional().describe(
    "Take the loss over only this many of them, which is quicker and changes no picture. Default: all.",
  ),
  shift: z.number().min(0).max(16).default(1).describe("The greatest shift along each axis, in pixels at scale 0."),
  spare: z.int().min(0).max(10).default(1).describe(
    "How many of those families' coarsest scales are left out, since they would pin down the reference's own layout.",
  ),
};

/** The bands that take part, and those of them that are shuffled. */
function bandsOf(state: State, { part, shuffled, spare }: OptionsOf<typeof options>): [FeatureMap[], FeatureMap[]] {
  const { bands } = state.get(part);
  const chosen = selected(bands, { families: shuffled }, "shuffled");
  const spared = new Set(chosen.filter(({ label }) => label.scale! >= Math.max(1, state.scales - spare)));
  return [bands.filter((band) => !spared.has(band)), chosen.filter((band) => !spared.has(band))];
}

/** The Gram matrices under each of the first `ways` shuffles. */
function measureWays(state: State, chosen: OptionsOf<typeof options>, ways: number): Statistics {
  const statistics: Statistics = {};
  const means = meansMode(chosen);
  const [originals, shuffled] = bandsOf(state, chosen);
  const copies = new Map(shuffled.map((band) => [band, state.createMap(band.label, band)]));
  const bands = originals.map((band) => copies.get(band) ?? band);
  for (let way = 0; way < ways; way++) {
    copies.forEach((copy, band) => copy.write(band));
    shuffle(state, [...copies.values()], way, chosen.shift);
    for (const groups of groupsOf(state, bands, chosen, `way ${way} `)) {
      Object.assign(statistics, state.gram(groups, { rectified: true, means }));
    }
  }
  return statistics;
}

/** The statistics of many filter banks for the price of one: an iteration matches one of them, and momentum sums those. */
export const shuffledGram: Stage = defineStage({
  name: "shuffled-gram",
  description: "Matches the Gram matrix of the rectified bands after one of several fixed shuffles, drawn each time.",
  options,
  reads: ({ part }) => [part],
  writes: ({ part }) => [part],

  measure: (state, options) => measureWays(state, options, options.ways),

  measureForLoss: (state, options) => measureWays(state, options, Math.min(options.ways, options.lossWays ?? Infinity)),

  project(state, target, options) {
    const { weight, solver } = options;
    const means = meansMode(options);
    const [bands, shuffled] = bandsOf(state, options);
    const way = Math.floor(state.random() * options.ways);
    const undo = shuffle(state, shuffled, way, options.shift);
    for (const groups of groupsOf(state, bands, options, `way ${way} `)) {
      state.matchGram(groups, target, { rectified: true, means, weight, solver });
    }
    undo();
  },
});
