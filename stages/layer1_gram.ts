import { defineStage, type OptionsOf, type Stage } from "../engine/plugin.ts";
import { groupMaps, type MapGroups } from "../engine/state/feature_map.ts";
import type { State } from "../engine/state/state.ts";
import { z } from "../engine/zod.ts";
import { means, part, solver, weightOption } from "./options.ts";
import { selected, selection } from "./selection.ts";

const options = {
  part,
  weight: weightOption(1.3),
  back: z.enum(["gated", "difference"]).default("gated")
    .describe(
      "From moved rectified maps to a band: the paper's V₊ − V₋, or V₊ where the band was positive and −V₋ elsewhere.",
    ),
  solver,
  means,
  by: z.array(z.enum(["parent", "channel", "family", "scale", "angle", "direction"])).default([])
    .describe("Take a Gram matrix for each set of bands that agree in these labels, in place of one for all."),
  ...selection,
};

function groupsOf(state: State, chosen: OptionsOf<typeof options>): MapGroups {
  return groupMaps(selected(state.get(chosen.part).bands, chosen), "gram", chosen.by);
}

/** The paper's C¹: the mean products of σ(γ · x ∗ ψ_λ) and σ(γ′ · x ∗ ψ_λ′), for all pairs. */
export const layer1Gram: Stage = defineStage({
  name: "layer1-gram",
  description: "Matches the Gram matrix of the rectified wavelet bands.",
  options,
  reads: ({ part }) => [part],
  writes: ({ part }) => [part],

  measure: (state, options) =>
    state.gram(groupsOf(state, options), { rectified: true, means: options.means ? "match" : "ignore" }),

  project(state, target, options) {
    const { weight, back, solver } = options, means = options.means ? "match" : "ignore";
    state.matchGram(groupsOf(state, options), target, {
      rectified: true,
      means,
      weight,
      back,
      solver,
      keep: back === "difference",
    });
  },
});
