import {
  defineStage,
  type FeatureMap,
  type OptionsOf,
  type Stage,
  type State,
  type Transform,
  z,
} from "../engine/plugin_api.ts";
import { partOption, weightOption } from "./options.ts";
import { selected, selection } from "./selection.ts";

const options = {
  part: partOption(
    "pixels",
    'What to act on: "pixels", or a transform, whose bands, lowpass and highpass then all take part.',
  ),
  weight: weightOption(1),
  quantiles: z.int().min(2).max(4096).default(256).describe("How many quantiles describe each map."),
  ...selection,
};

function mapsOf(state: State, chosen: OptionsOf<typeof options>): FeatureMap[] {
  const part = state.get<Transform | FeatureMap[]>(chosen.part);
  return selected(Array.isArray(part) ? part : [...part.bands, ...part.lowpass, ...part.highpass], chosen);
}

/** Heeger and Bergen's step. */
export const histogramMatch: Stage = defineStage({
  name: "histogram-match",
  description: "Matches the whole histogram of each channel, or of each band.",
  options,
  reads: ({ part }) => [part],
  writes: ({ part }) => [part],

  measure: (state, options) => ({ quantiles: state.histograms(mapsOf(state, options), options.quantiles) }),

  project: (state, { quantiles }, options) =>
    state.matchQuantiles(mapsOf(state, options), quantiles.values, options.weight),
});
