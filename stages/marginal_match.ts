import { defineStage, type Stage } from "../engine/plugin.ts";
import { nameOf } from "../engine/state/feature_map.ts";
import type { Statistic } from "../engine/statistics.ts";
import { z } from "../engine/zod.ts";
import { compose, stepToMoment } from "./standard_moment.ts";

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

  measure(state) {
    const labels = state.pixels.map(({ label }) => nameOf(label));
    const rows = state.pixels.map((map) => {
      const mean = state.moments(map, 1)[1], [, , variance, third, fourth] = state.moments(map, 4, mean);
      return variance > 1e-14 ? [mean, variance, third / variance ** 1.5, fourth / variance ** 2] : [mean, 0, 0, 3];
    });
    const column = (i: number): Statistic => ({
      kind: "mean",
      values: Float64Array.from(rows, (row) => row[i]),
      labels,
    });
    const range = Float64Array.from(state.pixels.flatMap((map) => state.extremes(map)));
    return {
      mean: column(0),
      variance: column(1),
      skewness: column(2),
      kurtosis: column(3),
      range: { kind: "extreme", values: range, labels },
    };
  },

  project(state, { mean, variance, skewness, kurtosis, range }, { rounds }) {
    state.pixels.forEach((map, c) => {
      const centre = mean.values[c], deviation = Math.sqrt(variance.values[c]), scale = deviation || 1;
      const step = (order: 3 | 4, wanted: number): number[] => {
        const standard = stepToMoment(state.moments(map, order * (order - 1), centre, scale), order, wanted);
        return compose([centre, deviation], compose(standard, [-centre / scale, 1 / scale]));
      };
      for (let round = 0; round < rounds; round++) {
        state.applyPolynomial(map, step(3, skewness.values[c]));
        state.applyPolynomial(map, step(4, kurtosis.values[c]), range.values[2 * c], range.values[2 * c + 1]);
      }
    });
  },
});
