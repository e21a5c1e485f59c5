import type { FeatureMap, Sample } from "../../engine/plugin_api.ts";

/** A reference with no more colours than this is taken to be drawn with a palette. */
const MOST_COLOURS = 256;

/** With more greys than this, one of them is close to any blend. An 8-bit grey photograph is such a reference. */
const MANY_GREYS = 32;

/** The steps into which the range of the greys is cut, to look up the nearest. */
const STEPS = 4096;

/** The only colours that a result may have. */
export interface Palette {
  /** If it is of many greys: those, darkest first. Matches are then blended, and rounded to these. */
  readonly greys?: Float32Array;
}

/** The palette of some samples' known pixels, if they have so few colours that a blend of two would be a stranger. */
export function paletteOf(samples: readonly Sample[]): Palette | undefined {
  const firstChannels = new Map<number, number>();
  for (const { planes, known } of samples) {
    for (let at = 0; at < planes[0].length; at++) {
      if (known && !known[at]) continue;
      // A hash of the 16-bit values. Two colours that share one only make the count a little low.
      let colour = 0;
      for (const plane of planes) colour = Math.imul(colour, 0x01000193) + Math.round(plane[at] * 65535) & 0x3fffffff;
      if (firstChannels.set(colour, planes[0][at]).size > MOST_COLOURS) return undefined;
    }
  }
  const hasManyGreys = samples[0].planes.length === 1 && firstChannels.size > MANY_GREYS;
  return hasManyGreys ? { greys: Float32Array.from(firstChannels.values()).sort() } : {};
}

/** Replaces each value of a map by the nearest of some sorted greys. */
export function roundToGreys(map: FeatureMap, greys: Float32Array): void {
  const darkest = greys[0];
  const step = (greys.at(-1)! - darkest) / STEPS;
  let grey = 0;
  const nearest = new Float32Array(STEPS + 1).map((_, i) => {
    while (grey + 1 < greys.length && (greys[grey] + greys[grey + 1]) / 2 < darkest + i * step) grey++;
    return greys[grey];
  });
  const values = map.read();
  for (let at = 0; at < values.length; at++) {
    values[at] = nearest[Math.max(0, Math.min(STEPS, Math.round((values[at] - darkest) / step)))];
  }
  map.write(values);
}
