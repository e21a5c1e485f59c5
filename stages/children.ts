import { type State, type TransformOptions, z } from "../engine/plugin_api.ts";

const CHOICES = ["same-angle", "paper", "paper-if-grey", "all"] as const;
type Choice = typeof CHOICES[number];

/** Which wavelets filter a sum of rectified bands. */
export const children: z.ZodDefault<z.ZodEnum<{ [Name in Choice]: Name }>> = z.enum(CHOICES).default("same-angle")
  .describe(
    "same-angle filters a directional sum in its own direction only, and any other by the wavelets that have none. " +
      "paper leaves out only a directional sum's other directions. paper-if-grey is same-angle in colour.",
  );

/** The test that the option stands for. A picture's own channels get every wavelet. */
export function childrenOf(state: State, choice: Choice): TransformOptions["wavelets"] {
  const asInPaper = choice === "paper" || (choice === "paper-if-grey" && state.pixels.length === 1);
  return (source, wavelet) => {
    if (choice === "all" || source.family === undefined || source.direction === wavelet.direction) return true;
    return asInPaper && (source.direction === undefined || wavelet.direction === undefined);
  };
}
