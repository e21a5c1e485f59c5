import { defineFamily, type Family } from "../engine/plugin.ts";
import { bell, separable } from "../engine/separable.ts";
import { z } from "../engine/zod.ts";

/** Wavelets are blind to how light a region is. The picture blurred, less its mean, ties that to its edges. */
export const blob: Family = defineFamily({
  name: "blob",
  description: "A Gaussian blur less the picture's mean, which tells light regions from dark ones.",
  options: {
    sigma: z.number().min(0.5).max(5).default(0.8).describe("The deviation of the blur at scale 0, in pixels."),
  },
  wavelets: ({ sigma }) => [{ re: separable([[bell(sigma), bell(sigma)]]), reach: 4.3 / sigma }],
});
