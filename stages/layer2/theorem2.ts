import type { FeatureMap, State, Statistics } from "../../engine/plugin_api.ts";
import { meansMode } from "../options.ts";
import { gramGroups, secondLayerOf, varianceGroups } from "./layer.ts";
import type { Layer2Options } from "./options.ts";

/**
 * The paper's way back. The moved children give new parents by the dual frame. A wavelet's two parents differ by
 * x ∗ Σ_j ψ_j, and by Theorem 2 those sums, with the lowpass and the highpass, give x.
 */
export function theorem2Step(
  state: State,
  bands: readonly FeatureMap[],
  target: Statistics,
  options: Layer2Options,
): void {
  const { weight, solver } = options;
  const { parents, children } = secondLayerOf(state, bands, options);
  state.matchGram(varianceGroups(children), target, { means: "keep", solver: "exact", weight });

  const gram = state.rectify(gramGroups(children, options)).correlate({ means: meansMode(options) });
  gram.match(target, { solver }).invert({ back: "difference", weight });

  children.invert();
  state.get(options.part).invertSums(parents);
}
