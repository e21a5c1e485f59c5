import {
  defineStage,
  type FeatureMap,
  nameOf,
  type Stage,
  type State,
  type Statistic,
  z,
} from "../engine/plugin_api.ts";
import { compose, stepToMoment } from "./standard_moment.ts";

/** A channel with less variance than this is flat. It is given a Gaussian's skewness and kurtosis. */
const FLAT_VARIANCE = 1e-14;

/** A map's mean, variance, skewness and kurtosis. */
function momentsOf(state: State, map: FeatureMap): number[] {
  const [, mean] = state.moments(map, 1);
  const [, , variance, third, fourth] = state.moments(map, 4, mean);
  if (variance > FLAT_VARIANCE) return [mean, variance, third / variance ** 1.5, fourth / variance ** 2];
  return [mean, 0, 0, 3];
}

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
    const rows = state.pixels.map((map) => momentsOf(state, map));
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
      const centre = mean.values[c];
      const deviation = Math.sqrt(variance.values[c]);
      const scale = deviation || 1;
      // The polynomial that standardises the values, steps to a moment, and gives them the target's mean and variance.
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
