import { defineStage, type Stage } from "../engine/plugin.ts";
import { z } from "../engine/zod.ts";
import { grouping, groupsOf } from "./grouping.ts";
import { means, part, solver, weightOption } from "./options.ts";

const options = {
  part,
  weight: weightOption(1.3),
  back: z.enum(["gated", "difference"]).default("gated")
    .describe(
      "From moved rectified maps to a band: the paper's V₊ − V₋, or V₊ where the band was positive and −V₋ elsewhere.",
    ),
  solver,
  means,
  ...grouping,
};

/** The paper's C¹: the mean products of σ(γ · x ∗ ψ_λ) and σ(γ′ · x ∗ ψ_λ′), for all pairs. */
export const layer1Gram: Stage = defineStage({
  name: "layer1-gram",
  description: "Matches the Gram matrix of the rectified wavelet bands.",
  options,
  reads: ({ part }) => [part],
  writes: ({ part }) => [part],

  measure(state, options) {
    const means = options.means ? "match" : "ignore";
    return Object.assign(
      {},
      ...groupsOf(state, state.get(options.part).bands, options).map((groups) =>
        state.gram(groups, { rectified: true, means })
      ),
    );
  },

  project(state, target, options) {
    const { weight, back, solver } = options, means = options.means ? "match" : "ignore";
    for (const groups of groupsOf(state, state.get(options.part).bands, options)) {
      state.matchGram(groups, target, { rectified: true, means, weight, back, solver, keep: back === "difference" });
    }
  },
});
