import type { Stage } from "../engine/plugin_api.ts";
import { frameInverse } from "./frame_inverse.ts";
import { histogramMatch } from "./histogram_match.ts";
import { layer1Gram } from "./layer1_gram.ts";
import { layer2Gram } from "./layer2_gram.ts";
import { marginalMatch } from "./marginal_match.ts";
import { highpass, lowpass } from "./passes.ts";
import { patchMatch } from "./patch_match/mod.ts";
import { portillaSimoncelli } from "./portilla_simoncelli/mod.ts";
import { scattering } from "./scattering.ts";
import { shuffledGram } from "./shuffled_gram.ts";
import { spectrumMatch } from "./spectrum_match.ts";
import { spreadScales, sumScales } from "./scale_sums.ts";
import { vggGram } from "./vgg_gram.ts";
import { waveletTransform } from "./wavelet_transform.ts";

/** The stages that every pipeline may use. */
export const stages: readonly Stage[] = [
  marginalMatch,
  waveletTransform,
  lowpass,
  highpass,
  layer1Gram,
  shuffledGram,
  layer2Gram,
  frameInverse,
  sumScales,
  spreadScales,
  histogramMatch,
  spectrumMatch,
  scattering,
  vggGram,
  patchMatch,
  ...portillaSimoncelli,
];
