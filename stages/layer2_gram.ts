import { defineStage, type Stage } from "../engine/plugin_api.ts";
import { gatedStep } from "./layer2/gated.ts";
import { forBands, gramGroups, secondLayerOf, varianceGroups } from "./layer2/layer.ts";
import { layer2Options } from "./layer2/options.ts";
import { theorem2Step } from "./layer2/theorem2.ts";
import { meansMode } from "./options.ts";

/** The paper's S²: the first layer's statistics again, of its rectified bands summed over their scales. */
export const layer2Gram: Stage = defineStage({
  name: "layer2-gram",
  description: "Sums the rectified bands over scales, filters the sums, and matches the Gram matrices of those bands.",
  options: layer2Options,
  reads: ({ part, from, children, back }) => [
    part,
    ...from === "updated" ? ["kept-rectified"] : [],
    // Theorem 2 rebuilds the first layer from the picture that it stands for.
    ...children === "paper-if-grey" || back === "theorem2" ? ["pixels"] : [],
  ],
  writes: ({ part }) => [part],

  measure(state, options) {
    const statistics = {};
    forBands(state, options, (bands) => {
      // No stage has moved the bands of a picture that is being measured, so there is no need to filter them again.
      const { children } = secondLayerOf(state, bands, { ...options, from: "updated" });
      Object.assign(
        statistics,
        state.gram(gramGroups(children, options), { rectified: true, means: meansMode(options) }),
        state.gram(varianceGroups(children), { means: "keep" }),
      );
    });
    return statistics;
  },

  project(state, target, options) {
    const step = options.back === "gated" ? gatedStep : theorem2Step;
    forBands(state, options, (bands) => step(state, bands, target, options));
  },
});
