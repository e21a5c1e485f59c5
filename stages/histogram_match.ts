import {
  defineStage,
  type FeatureMap,
  type OptionsOf,
  type Stage,
  type State,
  type Transform,
  z,
} from "../engine/plugin_api.ts";
import { matchSlices, measureSlices } from "./colour_slices.ts";
import { partOption, weightOption } from "./options.ts";
import { selected, selection } from "./selection.ts";

const options = {
  part: partOption(
    "pixels",
    'What to act on: "pixels", or a transform, whose bands, lowpass and highpass then all take part.',
  ),
  weight: weightOption(1),
  quantiles: z.int().min(2).max(4096).default(256).describe("How many quantiles describe each map."),
  rotations: z.int().min(0).max(256).default(0).describe(
    "Also match the joint distribution of the pixels' channels, by their histograms under this many rotations.",
  ),
  ...selection,
};

function mapsOf(state: State, chosen: OptionsOf<typeof options>): FeatureMap[] {
  const part = state.get<Transform | FeatureMap[]>(chosen.part);
  return selected(Array.isArray(part) ? part : [...part.bands, ...part.lowpass, ...part.highpass], chosen);
}

/** Whether there is a joint distribution to match: that of all the picture's channels, if it has several. */
function isJoint(state: State, { part, rotations, components = Infinity }: OptionsOf<typeof options>): boolean {
  const channels = state.pixels.length;
  return rotations > 0 && part === "pixels" && channels > 1 && channels <= components;
}

/** Heeger and Bergen's step. */
export const histogramMatch: Stage = defineStage({
  name: "histogram-match",
  description: "Matches the whole histogram of each channel, or of each band.",
  options,
  reads: ({ part }) => [part],
  writes: ({ part }) => [part],

  measure(state, options) {
    const quantiles = state.histograms(mapsOf(state, options), options.quantiles);
    return isJoint(state, options) ? { quantiles, ...measureSlices(state, options) } : { quantiles };
  },

  project(state, target, options) {
    if (isJoint(state, options)) matchSlices(state, target, options);
    state.matchQuantiles(mapsOf(state, options), target.quantiles.values, options.weight);
  },
});
