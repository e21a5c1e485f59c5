/** The link between two layers, as stages of its own, so that a pipeline can nest layers to any depth. */
import { defineStage, type Stage, z } from "../engine/plugin_api.ts";
import { part, partOption, weightOption } from "./options.ts";
import { selected, selection } from "./selection.ts";

/** Σ_j σ(γ · x ∗ ψ_j), for each wavelet and sign. */
export const sumScales: Stage = defineStage({
  name: "sum-scales",
  description: "Sums each wavelet's rectified bands over their scales, for a further transform.",
  options: {
    part,
    into: partOption("parents", "What to call the sums."),
    halvings: z.int().min(0).max(4).default(0).describe("Hold the sums on the picture's grid halved this often."),
    ...selection,
  },
  reads: ({ part }) => [part, "kept-rectified"],
  writes: ({ into }) => [into],

  apply(state, options) {
    const bands = selected(state.get(options.part).bands, options);
    state.set(options.into, state.sumScales(bands, options.halvings));
  },
});

/** The gated way back from a transform of those sums. */
export const spreadScales: Stage = defineStage({
  name: "spread-scales",
  description:
    "Takes the changes to a transform of sums back to the bands that were summed, where they have each sum's sign.",
  options: { from: partOption("children", "The transform of the sums."), part, weight: weightOption(0.5) },
  reads: ({ from, part }) => [from, part],
  writes: ({ part }) => [part],
  ends: ({ from }) => [from],

  apply(state, { from, part, weight }) {
    const changes = state.get(from).change();
    const summed = state.get(part).bands.filter(({ label }) =>
      changes.some(({ label: sum }) => sum.channel === label.channel && sum.family === label.family)
    );
    state.spreadScales(changes, summed, weight);
  },
});
