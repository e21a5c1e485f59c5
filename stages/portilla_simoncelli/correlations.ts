/** Portilla and Simoncelli's statistics across directions, channels and scales. Each is a Gram matrix for every scale. */
import { defineStage, type MapGroups, type Stage, type State } from "../../engine/plugin_api.ts";
import { part, weightOption } from "../options.ts";
import { doubledPhase, type Feature, magnitude } from "./features.ts";
import { familyOption, type Pair, pairsByScale } from "./maps.ts";

/** What one scale's Gram matrix is taken of, from its pairs and those of the next coarser scale. */
type Features = (state: State, pairs: readonly Pair[], coarser: readonly Pair[]) => Feature[];

function groupOf(scale: number, features: readonly Feature[]): MapGroups {
  return new Map([[`s${scale}`, features.flatMap(({ maps }) => maps)]]);
}

function correlationStage(name: string, description: string, means: "match" | "ignore", featuresOf: Features): Stage {
  return defineStage({
    name,
    description,
    options: { part, family: familyOption("steerable"), weight: weightOption(1) },
    reads: ({ part }) => [part],
    writes: ({ part }) => [part],

    measure: (state, { part, family }) =>
      Object.assign(
        {},
        ...pairsByScale(state.get(part), family).map((pairs, scale, all) =>
          state.gram(groupOf(scale, featuresOf(state, pairs, all[scale + 1] ?? [])), { means })
        ),
      ),

    project(state, target, { part, family, weight }) {
      const all = pairsByScale(state.get(part), family);
      for (let scale = all.length - 1; scale >= 0; scale--) {
        const features = featuresOf(state, all[scale], all[scale + 1] ?? []);
        state.matchGram(groupOf(scale, features), target, { means, weight });
        for (const { back } of features) back();
      }
    },
  });
}

/** What gathers large coefficients into edges, bars and corners. */
export const magnitudeCorrelation: Stage = correlationStage(
  "ps-magnitude-correlation",
  "Matches the means of the magnitudes, and their covariance over directions, channels and neighbouring scales.",
  "match",
  (state, pairs, coarser) => [...pairs, ...coarser].map((pair) => magnitude(state, pair, pairs[0][0])),
);

/** What tells edges from lines, and light from shadow. */
export const phaseCorrelation: Stage = correlationStage(
  "ps-phase-correlation",
  "Matches the products of each scale's bands with each other, and with the next coarser ones at doubled phase.",
  "ignore",
  (state, pairs, coarser) => [
    { maps: pairs.flat(), back: () => {} },
    ...coarser.map((pair) => doubledPhase(state, pair, pairs[0][0])),
  ],
);
