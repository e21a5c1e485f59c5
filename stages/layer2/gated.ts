import type { FeatureMap, State, Statistics } from "../../engine/plugin_api.ts";
import { meansMode } from "../options.ts";
import { gramGroups, secondLayerOf, varianceGroups } from "./layer.ts";
import type { Layer2Options } from "./options.ts";

/**
 * The way back along the gradient. The children's move goes back to their parents by the dual frame, and from each
 * parent to the bands that it sums, where they have its sign.
 */
export function gatedStep(
  state: State,
  bands: readonly FeatureMap[],
  target: Statistics,
  options: Layer2Options,
): void {
  const { weight, solver } = options;
  const { summed, children } = secondLayerOf(state, bands, options);
  state.matchGram(varianceGroups(children), target, { means: "keep", solver: "exact" });

  const gram = state.rectify(gramGroups(children, options)).correlate({ means: meansMode(options) });
  gram.match(target, { solver }).invert({ back: "gated" });

  const parentChanges = children.change();
  state.spreadScales(parentChanges, bands, weight, summed);
}
