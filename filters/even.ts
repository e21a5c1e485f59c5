import { defineFamily, type Family } from "../engine/plugin_api.ts";
import { gaborOptions, gaborWavelets } from "./gabor.ts";

/** The paper's even directional wavelets. */
export const even: Family = defineFamily({
  name: "even",
  description: "Directional cosines under a Gaussian window, which tell light lines from dark ones.",
  options: gaborOptions,
  wavelets: (options) => gaborWavelets("even", options),
});
