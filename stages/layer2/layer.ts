/** The second layer's maps and their groups, which both ways back share. */
import { type FeatureMap, groupMaps, type MapGroups, type State, type Transform } from "../../engine/plugin_api.ts";
import { childrenOf } from "../children.ts";
import { selected } from "../selection.ts";
import type { Layer2Options } from "./options.ts";

/** The second layer of some of the first one's bands. */
export interface SecondLayer {
  /** The bands as they were summed. */
  readonly summed: readonly FeatureMap[];
  /** Σ_j σ(γ · x ∗ ψ_j), for each wavelet and sign. */
  readonly parents: readonly FeatureMap[];
  /** The wavelet transform of the parents. */
  readonly children: Transform;
}

/** Sums some bands over their scales, and filters the sums. */
export function secondLayerOf(state: State, bands: readonly FeatureMap[], options: Layer2Options): SecondLayer {
  const summed = options.from === "original" ? state.get(options.part).original(bands) : bands;
  const parents = state.sumScales(summed, options.halvings);
  const children = state.transform(parents, {
    wavelets: childrenOf(state, options.children),
    passes: options.variances,
  });
  return { summed, parents, children };
}

/** The samples that each sample of a band begets: about 2 for its copy and its change, and 8 at the parents' size. */
function memoryGrowth(halvings: number): number {
  return 2 + 8 / 4 ** halvings;
}

/** Calls `work` on the first layer's bands: a few wavelets at a time, or all at once where the options need that. */
export function forBands(state: State, options: Layer2Options, work: (bands: readonly FeatureMap[]) => void): void {
  const bands = selected(state.get(options.part).bands, options);
  const needsAllParents = options.pairs === "all" || options.back === "theorem2";
  const groups = groupMaps(bands, "", needsAllParents ? [] : ["parent", "family", "angle"]);
  state.inBatches(groups, memoryGrowth(options.halvings), work);
}

/** The children that share a Gram matrix. */
export function gramGroups({ bands }: Transform, { pairs }: Layer2Options): MapGroups {
  return groupMaps(bands, "gram", pairs === "all" ? [] : ["parent"]);
}

/** Each parent's lowpass, highpass and residual, over the channels. There are none without `variances`. */
export function varianceGroups({ lowpass, highpass, residual }: Transform): MapGroups {
  return groupMaps([...lowpass, ...highpass, ...residual], "covariance", ["parent", "family"]);
}
