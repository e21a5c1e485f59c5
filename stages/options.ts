/** Options that several stages share. */
import { type GramOptions, z } from "../engine/plugin_api.ts";

/** The option that names a part of the state. */
export function partOption(name: string, description: string): z.ZodDefault<z.ZodString> {
  return z.string().min(1).default(name).describe(description);
}

/** The option that scales a stage's move. */
export function weightOption(weight: number): z.ZodDefault<z.ZodNumber> {
  return z.number().min(0).max(8).default(weight).describe("The share of the move to its target that the stage makes.");
}

/** The transform that a stage acts on. */
export const part: z.ZodDefault<z.ZodString> = partOption("bands", "The transform to act on.");

/** How a Gram step finds its linear map. */
export const solver: z.ZodDefault<z.ZodEnum<{ exact: "exact"; "first-order": "first-order" }>> = z
  .enum(["first-order", "exact"]).default("first-order")
  .describe("exact takes a matrix root; first-order is much faster and has the same fixed points.");

/** Whether a Gram step matches the means of its rectified maps apart from their covariance. */
export const means: z.ZodDefault<z.ZodBoolean> = z.boolean().default(false)
  .describe("Match the rectified maps' means and covariance, in place of the paper's mean products.");

/** What that option asks of a Gram matrix. */
export function meansMode({ means }: { readonly means: boolean }): GramOptions["means"] {
  return means ? "match" : "ignore";
}
