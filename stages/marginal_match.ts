import { defineStage, type Stage, z } from "../engine/plugin_api.ts";

/** The paper's S⁰: six statistics of the pixels, matched as Portilla and Simoncelli do. */
export const marginalMatch: Stage = defineStage({
  name: "marginal-match",
  description: "Matches each channel's mean, variance, skewness, kurtosis and range.",
  options: {
    rounds: z.int().min(1).max(100).default(1).describe(
      "How often to repeat the steps, each of which disturbs the last a little.",
    ),
  },
  reads: ["pixels"],
  writes: ["pixels"],

  measure: (state) => state.marginals(state.pixels),

  project(state, { mean, variance, skewness, kurtosis, range }, { rounds }) {
    state.pixels.forEach((map, c) => {
      const spread = { mean: mean.values[c], deviation: Math.sqrt(variance.values[c]) };
      const [low, high] = range.values.subarray(2 * c);
      for (let round = 0; round < rounds; round++) {
        state.matchMoment(map, { order: 3, value: skewness.values[c], ...spread });
        state.matchMoment(map, { order: 4, value: kurtosis.values[c], ...spread, range: [low, high] });
      }
    });
  },
});
