import { type FeatureMap, InputError, type OptionsOf, z } from "../engine/plugin_api.ts";

/** The options that choose some of a transform's bands. */
export const selection = {
  families: z.array(z.string()).min(1).optional().describe(
    "The ids of the families whose bands take part. Default: all.",
  ),
  components: z.int().min(1).optional().describe("How many channels take part, the strongest first. Default: all."),
};

/** The bands that those options choose. `option` is what the stage calls its list of families. */
export function selected(
  bands: readonly FeatureMap[],
  { families, components = Infinity }: Partial<OptionsOf<typeof selection>>,
  option = "families",
): FeatureMap[] {
  const missing = families?.find((id) => !bands.some(({ label }) => label.family === id));
  if (missing) {
    throw new InputError(`its "${option}" names "${missing}", which is not the id of one in filters.families`);
  }
  return bands.filter(({ label }) => label.channel < components && (families?.includes(label.family!) ?? true));
}
