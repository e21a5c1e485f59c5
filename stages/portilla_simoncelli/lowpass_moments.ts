import {
  defineStage,
  type FeatureMap,
  nameOf,
  type Stage,
  type State,
  type Statistic,
} from "../../engine/plugin_api.ts";
import { part, weightOption } from "../options.ts";
import { familyOption, lowpassImages } from "./maps.ts";

/** A map with less deviation than this is rounding error, and has no shape to match. */
const FLAT = 1e-6;

/** The moments of order 0 to 4 that a flat map is given: those of a standard Gaussian. */
const GAUSSIAN_MOMENTS = [1, 0, 1, 0, 3];

function spreadOf(state: State, map: FeatureMap): { mean: number; deviation: number } {
  const mean = state.moments(map, 1)[1];
  return { mean, deviation: Math.sqrt(state.moments(map, 2, mean)[2]) };
}

/** Portilla and Simoncelli's marginal statistics below the pixels. */
export const lowpassMoments: Stage = defineStage({
  name: "ps-lowpass-moments",
  description: "Matches the skewness and the kurtosis of each partly rebuilt lowpass image.",
  options: { part, family: familyOption("steerable-lowpass"), weight: weightOption(1) },
  reads: ({ part }) => [part],
  writes: ({ part }) => [part],

  measure(state, { part, family }) {
    const maps = lowpassImages(state.get(part), family);
    const labels = maps.map(({ label }) => nameOf(label));
    const rows = maps.map((map) => {
      const { mean, deviation } = spreadOf(state, map);
      return deviation > FLAT ? state.moments(map, 4, mean, deviation) : GAUSSIAN_MOMENTS;
    });
    const moment = (order: number): Statistic => ({
      kind: "mean",
      values: Float64Array.from(rows, (row) => row[order]),
      labels,
    });
    return { skewness: moment(3), kurtosis: moment(4) };
  },

  project(state, { skewness, kurtosis }, { part, family, weight }) {
    lowpassImages(state.get(part), family).forEach((map, i) => {
      const { mean, deviation } = spreadOf(state, map);
      if (deviation <= FLAT) return;
      for (const [order, wanted] of [[3, skewness.values[i]], [4, kurtosis.values[i]]] as const) {
        const current = state.moments(map, order, mean, deviation)[order];
        state.matchMoment(map, { order, value: current + weight * (wanted - current), mean, deviation });
      }
    });
  },
});
