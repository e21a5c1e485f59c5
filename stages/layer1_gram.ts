import { defineStage, type Stage, z } from "../engine/plugin_api.ts";
import { grouping, groupsOf } from "./grouping.ts";
import { means, meansMode, part, solver, weightOption } from "./options.ts";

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
  // The paper's second layer starts from V₊ and V₋ themselves, which their difference does not hold.
  writes: ({ part, back }) => back === "difference" ? [part, "kept-rectified"] : [part],

  measure(state, options) {
    const statistics = {};
    for (const bands of groupsOf(state, state.get(options.part).bands, options)) {
      const rectified = state.rectify(bands);
      const gram = rectified.correlate({ means: meansMode(options) });
      Object.assign(statistics, gram.read());
    }
    return statistics;
  },

  project(state, target, options) {
    const { weight, back, solver } = options;
    for (const bands of groupsOf(state, state.get(options.part).bands, options)) {
      const rectified = state.rectify(bands); // U = σ(±x ∗ ψ)
      const gram = rectified.correlate({ means: meansMode(options) }); // C = ⟨U Uᵀ⟩
      const matched = gram.match(target, { solver }); // V = AU, where A C Aᵀ is the target
      matched.invert({ weight, back, keep: back === "difference" }); // x ∗ ψ = V₊ − V₋, or gated
    }
  },
});
