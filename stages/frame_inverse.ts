import { defineStage, type Stage } from "../engine/plugin_api.ts";
import { part, partOption } from "./options.ts";

/** The paper's equation (2): x = Σ x ∗ f ∗ f̃. */
export const frameInverse: Stage = defineStage({
  name: "frame-inverse",
  description: "Puts a transform back together, by the dual frame.",
  options: { part, of: partOption("pixels", "The maps that the transform was taken of.") },
  reads: ({ part, of }) => [part, of],
  writes: ({ of }) => [of],
  ends: ({ part }) => [part],

  apply: (state, { part }) => state.get(part).invert(),
});
