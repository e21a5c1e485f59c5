import { type TransformOptions, z } from "../engine/plugin_api.ts";

/** Which wavelets filter a sum of rectified bands. */
export const children: z.ZodDefault<z.ZodEnum<{ "same-angle": "same-angle"; all: "all" }>> = z
  .enum(["same-angle", "all"]).default("same-angle")
  .describe(
    "same-angle filters a directional sum in its own direction only, and any other by the wavelets that have none.",
  );

/** The test that the option stands for. A picture's own channels get every wavelet. */
export function childrenOf(choice: z.output<typeof children>): TransformOptions["wavelets"] {
  return (source, wavelet) => choice === "all" || source.family === undefined || source.direction === wavelet.direction;
}
