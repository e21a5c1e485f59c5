import { defineFamily, type Family, separable, z } from "../engine/plugin_api.ts";
import { bell } from "./bell.ts";

/** A Gaussian's spectrum falls to 10⁻⁴ at this many times 1/σ. */
const REACH = 4.3;

/** Wavelets are blind to how light a region is. The picture blurred, less its mean, ties that to its edges. */
export const blob: Family = defineFamily({
  name: "blob",
  description: "A Gaussian blur less the picture's mean, which tells light regions from dark ones.",
  options: {
    sigma: z.number().min(0.5).max(5).default(0.8).describe("The deviation of the blur at scale 0, in pixels."),
  },
  wavelets: ({ sigma }) => [{ re: separable([[bell(sigma), bell(sigma)]]), reach: REACH / sigma }],
});
