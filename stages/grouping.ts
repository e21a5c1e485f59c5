import { type FeatureMap, groupMaps, type MapGroups, type OptionsOf, type State, z } from "../engine/plugin_api.ts";
import { selected, selection } from "./selection.ts";

/** The options that say which of a layer's bands meet in a Gram matrix. */
export const grouping = {
  by: z.array(z.enum(["parent", "channel", "family", "scale", "angle", "direction"])).default([])
    .describe("Take a Gram matrix for each set of bands that agree in these labels, in place of one for all."),
  families: selection.families,
  components: z.int().min(1).default(3)
    .describe(
      "How many channels the whole Gram matrix takes, the strongest first. The others meet them in blocks of one scale and direction.",
    ),
  chromaFrom: z.int().min(0).max(10).default(0)
    .describe(
      "The scale at full size from which channels after the first join the whole Gram matrix. Below it they are in the blocks.",
    ),
};

/** The whole Gram matrix, then blocks of every channel for the scales that it does not cover. */
export function groupsOf(
  state: State,
  all: readonly FeatureMap[],
  { by, families, components, chromaFrom }: OptionsOf<typeof grouping>,
  prefix = "",
): MapGroups[] {
  const bands = selected(all, { families });
  // A phase at half the size has one scale less below each one.
  const firstChromaScale = chromaFrom + Math.log2(state.resolution);
  const whole = bands.filter(({ label: { channel, scale } }) =>
    channel === 0 || (channel < components && scale! >= firstChromaScale)
  );
  let inBlocks: FeatureMap[] = [];
  if (bands.some(({ label }) => label.channel >= components)) inBlocks = bands;
  else if (whole.length < bands.length) inBlocks = bands.filter(({ label }) => label.scale! < firstChromaScale);
  return [
    groupMaps(whole, `${prefix}gram`, by),
    groupMaps(inBlocks, `${prefix}block`, ["parent", "scale", "direction"]),
  ];
}
