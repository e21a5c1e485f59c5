import { defineStage, type FeatureMap, z } from "weft";

/** For each sample, the index of the one `lag` to its right. Pictures wrap around. */
function neighbours({ width, height }: FeatureMap, lag: number): Int32Array {
  return new Int32Array(width * height).map((_, at) => at - at % width + (at + lag) % width);
}

/** The weighted mean square of a map's steps to the right. */
function energyOf(map: FeatureMap, lag: number): number {
  const values = map.read(), weights = map.weights();
  const squares = (sum: number, next: number, at: number): number =>
    sum + (weights?.[at] ?? 1) * (values[next] - values[at]) ** 2;
  return neighbours(map, lag).reduce(squares, 0) / values.length;
}

export default defineStage({
  name: "gradient-energy",
  description: "Matches how much each channel changes from left to right.",
  options: { lag: z.int().min(1).max(8).default(1).describe("The length of a step, in pixels.") },
  reads: ["pixels"],
  writes: ["pixels"],

  measure: (state, { lag }) => ({
    energy: { kind: "mean", values: Float64Array.from(state.pixels, (map) => energyOf(map, lag)) },
  }),

  project(state, { energy }, { lag }) {
    state.pixels.forEach((map, channel) => {
      // A step along the energy's gradient. With a quarter of the growth at each end, no frequency overshoots.
      const growth = Math.min(1, Math.sqrt(energy.values[channel] / (energyOf(map, lag) + 1e-12)) - 1);
      const values = map.read(), moved = map.read();
      neighbours(map, lag).forEach((next, at) => {
        const push = growth / 4 * (values[next] - values[at]);
        moved[next] += push;
        moved[at] -= push;
      });
      map.write(moved);
    });
  },
});
