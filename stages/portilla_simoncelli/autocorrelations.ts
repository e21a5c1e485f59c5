/** Portilla and Simoncelli's statistics across space. */
import {
  defineStage,
  type FeatureMap,
  nameOf,
  type Stage,
  type State,
  type Statistics,
  z,
} from "../../engine/plugin_api.ts";
import { part, weightOption } from "../options.ts";
import { autocovariance, type Lags, matchAutocovariance } from "./autocovariance.ts";
import { magnitude } from "./features.ts";
import { familyOption, lowpassImages, pairsByScale, strideOf } from "./maps.ts";

const reach = z.int().min(0).max(8).default(3).describe("The greatest lag, in steps of a scale: 3 gives 7×7 of them.");

interface Options {
  readonly part: string;
  readonly reach: number;
  readonly weight: number;
}

function lagsOf(state: State, map: FeatureMap, { part, reach }: Options): Lags {
  return { reach, stride: strideOf(state.get(part), map, map.label.scale ?? state.scales) };
}

function measureEach(state: State, maps: readonly FeatureMap[], options: Options): Statistics {
  return Object.fromEntries(
    maps.map((map) => [nameOf(map.label), {
      kind: "mean",
      values: autocovariance(state, map, lagsOf(state, map, options)),
    }]),
  );
}

function match(state: State, map: FeatureMap, target: Statistics, options: Options): void {
  matchAutocovariance(state, map, lagsOf(state, map, options), target[nameOf(map.label)].values, options.weight);
}

/** What gives periodic and long oriented structure. */
export const lowpassAutocorrelation: Stage = defineStage({
  name: "ps-lowpass-autocorrelation",
  description: "Matches the central autocovariance of each partly rebuilt lowpass image.",
  options: { part, family: familyOption("steerable-lowpass"), reach, weight: weightOption(1) },
  reads: ({ part }) => [part],
  writes: ({ part }) => [part],

  measure: (state, options) => measureEach(state, lowpassImages(state.get(options.part), options.family), options),

  project(state, target, options) {
    for (const map of lowpassImages(state.get(options.part), options.family)) match(state, map, target, options);
  },
});

/** What lines large coefficients up along contours. */
export const magnitudeAutocorrelation: Stage = defineStage({
  name: "ps-magnitude-autocorrelation",
  description: "Matches the central autocovariance of each complex band's magnitude.",
  options: { part, family: familyOption("steerable"), reach, weight: weightOption(1) },
  reads: ({ part }) => [part],
  writes: ({ part }) => [part],

  measure(state, options) {
    const pairs = pairsByScale(state.get(options.part), options.family).flat();
    return measureEach(state, pairs.flatMap((pair) => magnitude(state, pair).maps), options);
  },

  project(state, target, options) {
    for (const pair of pairsByScale(state.get(options.part), options.family).flat()) {
      const { maps: [map], back } = magnitude(state, pair);
      match(state, map, target, options);
      back();
    }
  },
});
