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
  families: selection.families,
  components: z.int().min(1).default(3)
    .describe(
      "How many channels the whole Gram matrix takes, the strongest first. The others meet them in blocks of one scale and direction.",
    ),
  chromaFrom: z.int().min(0).max(10).default(0)
    .describe(
      "The scale at full size from which channels after the first join the whole Gram matrix. Below it they are in the blocks.",
    ),
};

/** The whole Gram matrix, then blocks of every channel for the scales that it does not cover. */
function groupsOf(
  state: State,
  { part, by, families, components, chromaFrom }: OptionsOf<typeof options>,
): MapGroups[] {
  const bands = selected(state.get(part).bands, { families }), first = chromaFrom + Math.log2(state.resolution);
  const whole = bands.filter(({ label }) => label.channel === 0 || label.channel < components && label.scale! >= first);
  const uncovered = bands.some(({ label }) => label.channel >= components)
    ? Infinity
    : whole.length < bands.length
    ? first
    : 0;
  const rest = bands.filter(({ label }) => label.scale! < uncovered);
  return [groupMaps(whole, "gram", by), groupMaps(rest, "block", ["parent", "scale", "direction"])];
}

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
      ...groupsOf(state, options).map((groups) => state.gram(groups, { rectified: true, means })),
    );
  },

  project(state, target, options) {
    const { weight, back, solver } = options, means = options.means ? "match" : "ignore";
    for (const groups of groupsOf(state, options)) {
      state.matchGram(groups, target, { rectified: true, means, weight, back, solver, keep: back === "difference" });
    }
  },
});
