import { defineStage, type FeatureMap, type Stage, z } from "../engine/plugin_api.ts";
import { children, childrenOf } from "./children.ts";
import { partOption } from "./options.ts";

/** The paper's W_J. */
export const waveletTransform: Stage = defineStage({
  name: "wavelet-transform",
  description: "Filters the picture into wavelet bands, a lowpass and a highpass.",
  options: {
    of: partOption("pixels", "The maps to filter."),
    part: partOption("bands", "What to call the transform."),
    basis: z.enum(["principal", "channels"]).default("principal")
      .describe("Filter the principal components of the picture's channels, or the channels themselves."),
    children,
  },
  reads: ({ of, children }) => children === "paper-if-grey" ? [of, "pixels"] : [of],
  writes: ({ part }) => [part],

  apply(state, { of, part, basis, children }) {
    const principal = of === "pixels" && basis === "principal";
    state.set(part, state.transform(state.get<FeatureMap[]>(of), { principal, wavelets: childrenOf(state, children) }));
  },
});
