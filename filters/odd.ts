import { defineFamily, type Family } from "../engine/plugin_api.ts";
import { gaborOptions, gaborWavelets } from "./gabor.ts";

/** The paper's odd directional wavelets. */
export const odd: Family = defineFamily({
  name: "odd",
  description: "Directional sines under a Gaussian window, which tell rising edges from falling ones.",
  options: gaborOptions,
  wavelets: (options) => gaborWavelets("odd", options),
});
