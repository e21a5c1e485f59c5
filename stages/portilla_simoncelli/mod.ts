import type { Stage } from "../../engine/plugin_api.ts";
import { lowpassAutocorrelation, magnitudeAutocorrelation } from "./autocorrelations.ts";
import { magnitudeCorrelation, phaseCorrelation } from "./correlations.ts";
import { lowpassMoments } from "./lowpass_moments.ts";

/** With `marginal-match` and `highpass`, the statistics of Portilla and Simoncelli (2000). */
export const portillaSimoncelli: readonly Stage[] = [
  lowpassAutocorrelation,
  lowpassMoments,
  magnitudeAutocorrelation,
  magnitudeCorrelation,
  phaseCorrelation,
];
