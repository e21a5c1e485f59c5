import { defineForwardStage, InputError, type Stage, z } from "../engine/plugin_api.ts";
import { featuresOf, type Layer, LAYER_NAMES, layersOf, VGG_SOURCE } from "./vgg.ts";

/** The layers of Gatys, Ecker and Bethge's (2015) texture model. */
const TEXTURE_LAYERS = ["relu1_1", "pool1", "pool2", "pool3", "pool4"];

/** The stage for the layers that a file holds, or for no file. */
function stageFor(held?: readonly Layer[]): Stage {
  const stage = defineForwardStage({
    name: "vgg-gram",
    description: "Matches the Gram matrices of layers of the VGG-19 network, whose weights you bring.",
    options: {
      layers: z.array(z.enum(LAYER_NAMES)).min(1).default(TEXTURE_LAYERS).describe(
        "The layers to match. Those that the file lacks are left out, and those that pool more often than there are scales.",
      ),
    },

    forward(pixels, ops, { layers }) {
      if (!held) {
        throw new InputError(["it needs VGG-19's weights, ", VGG_SOURCE, ". Give the file as ", { option: "network" }]);
      }
      const last = held.findLastIndex(({ name, poolings }) => layers.includes(name) && poolings <= ops.scales);
      if (last < 0) throw new InputError(`none of its "layers" is in the file and fits the picture. Add "relu1_1"`);
      const features = featuresOf(held.slice(0, last + 1), pixels, ops);
      return ops.gram(new Map([...features].filter(([name]) => layers.includes(name))));
    },
  });
  return { ...stage, withNetwork: (network) => stageFor(layersOf(network)) };
}

/** Gatys et al.'s statistics. */
export const vggGram: Stage = stageFor();
