import { defineStage, type OptionsOf, type Stage } from "../engine/plugin.ts";
import { type FeatureMap, groupMaps, type MapGroups } from "../engine/state/feature_map.ts";
import type { State } from "../engine/state/state.ts";
import type { Transform } from "../engine/state/transform.ts";
import type { Statistics } from "../engine/statistics.ts";
import { z } from "../engine/zod.ts";
import { children, childrenOf } from "./children.ts";
import { means, part, solver, weightOption } from "./options.ts";
import { selected, selection } from "./selection.ts";

const options = {
  part,
  weight: weightOption(0.5),
  from: z.enum(["original", "updated"]).default("original")
    .describe("Sum the bands as the transform made them, or as earlier stages left them."),
  back: z.enum(["gated", "theorem2"]).default("gated")
    .describe("Add each parent's change to its bands where they have its sign, or invert by the paper's Theorem 2."),
  pairs: z.enum(["per-parent", "all"]).default("per-parent").describe(
    "A Gram matrix for each parent, or the paper's one for all.",
  ),
  children,
  variances: z.boolean().default(false).describe(
    "Also match the variances of each parent's lowpass, highpass and residual.",
  ),
  halvings: z.int().min(0).max(4).default(0).describe(
    "Hold the parents on a grid halved this often, which drops as many scales of children.",
  ),
  solver,
  means,
  ...selection,
};
type Options = OptionsOf<typeof options>;

/** Calls `work` with the parents Σ_j σ(γ · x ∗ ψ_j) of some of the bands and their transform, until it has had them all. */
function forParents(
  state: State,
  options: Options,
  work: (
    layer: Transform,
    parents: readonly FeatureMap[],
    bands: readonly FeatureMap[],
    gates: readonly FeatureMap[],
  ) => void,
): void {
  const first = state.get(options.part), whole = options.pairs === "all" || options.back === "theorem2";
  const groups = groupMaps(selected(first.bands, options), "", whole ? [] : ["parent", "family", "angle"]);
  state.inBatches(groups, 2 + 8 / 4 ** options.halvings, (bands) => {
    const gates = options.from === "original" ? first.original(bands) : bands,
      parents = state.sumScales(gates, options.halvings);
    work(
      state.transform(parents, { wavelets: childrenOf(options.children), passes: options.variances }),
      parents,
      bands,
      gates,
    );
  });
}

function gramGroups({ bands }: Transform, { pairs }: Options): MapGroups {
  return groupMaps(bands, "gram", pairs === "all" ? [] : ["parent"]);
}

function varianceGroups({ lowpass, highpass, residual }: Transform): MapGroups {
  return groupMaps([...lowpass, ...highpass, ...residual], "covariance", ["parent", "family"]);
}

/** The paper's S²: the first layer's statistics again, of its rectified bands summed over their scales. */
export const layer2Gram: Stage = defineStage({
  name: "layer2-gram",
  description: "Sums the rectified bands over scales, filters the sums, and matches the Gram matrices of those bands.",
  options,
  reads: ({ part }) => [part],
  writes: ({ part }) => [part],

  measure(state, options) {
    const statistics: Statistics = {}, means = options.means ? "match" : "ignore";
    forParents(state, { ...options, from: "updated" }, (layer) => {
      Object.assign(statistics, state.gram(gramGroups(layer, options), { rectified: true, means }));
      Object.assign(statistics, state.gram(varianceGroups(layer), { means: "keep" }));
    });
    return statistics;
  },

  project(state, target, options) {
    const { weight, solver } = options, gated = options.back === "gated", means = options.means ? "match" : "ignore";
    forParents(state, options, (layer, parents, bands, gates) => {
      const share = gated ? 1 : weight, back = gated ? "gated" : "difference";
      state.matchGram(varianceGroups(layer), target, { means: "keep", solver: "exact", weight: share });
      state.matchGram(gramGroups(layer, options), target, { rectified: true, means, solver, back, weight: share });
      if (gated) return state.spreadScales(layer.change(), bands, weight, gates);
      layer.invert();
      state.get(options.part).invertSums(parents);
    });
  },
});
