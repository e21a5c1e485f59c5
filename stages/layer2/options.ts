import { type OptionsOf, z } from "../../engine/plugin_api.ts";
import { children } from "../children.ts";
import { means, part, solver, weightOption } from "../options.ts";
import { selection } from "../selection.ts";

/** The options of `layer2-gram`. */
export const layer2Options = {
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

/** Their values. */
export type Layer2Options = OptionsOf<typeof layer2Options>;
