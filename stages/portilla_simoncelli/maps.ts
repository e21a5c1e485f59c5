/** Finds the maps of a steerable pyramid by their labels. */
import { type FeatureMap, groupMaps, InputError, type Transform, z } from "../../engine/plugin_api.ts";

/** The option that names the family which a stage acts on. */
export function familyOption(id: string): z.ZodDefault<z.ZodString> {
  return z.string().min(1).default(id).describe("The id of the family whose bands it acts on.");
}

/** The even and the odd band of one channel, scale and direction: the two parts of a complex band. */
export type Pair = readonly [even: FeatureMap, odd: FeatureMap];

function bandsOf({ bands }: Transform, family: string): FeatureMap[] {
  const own = bands.filter(({ label }) => label.family === family);
  if (own.length) return own;
  throw new InputError(`it needs the family "${family}". Add that to filters.families, or set its "family" to another`);
}

/** The partly rebuilt lowpass images, and the lowpass itself. */
export function lowpassImages(transform: Transform, family: string): FeatureMap[] {
  return [...bandsOf(transform, family), ...transform.lowpass];
}

/** The quadrature pairs of each scale, the finest first. */
export function pairsByScale(transform: Transform, family: string): Pair[][] {
  return [...groupMaps(bandsOf(transform, family), "", ["scale"]).values()].map((bands) =>
    [...groupMaps(bands, "", ["parent", "channel", "direction"]).values()].map((pair) => {
      if (pair.length === 2) return [pair[0], pair[1]];
      throw new InputError(`it needs two bands for each direction of "${family}". Use "steerable", with "quadrature"`);
    })
  );
}

/** How many of a map's samples span 2^scale pixels, which is one step of the pyramid at that scale. */
export function strideOf({ highpass }: Transform, map: FeatureMap, scale: number): number {
  return Math.max(1, 2 ** scale * map.width / highpass[0].width);
}
