import type { Sample } from "../../engine/plugin_api.ts";

/** A reference with no more colours than this is taken to be drawn with a palette. */
const MOST_COLOURS = 256;

/** Whether the known pixels of some samples have few colours, so that a blend of two would be a stranger. */
export function hasPalette(samples: readonly Sample[]): boolean {
  const colours = new Set<number>();
  for (const { planes, known } of samples) {
    for (let at = 0; at < planes[0].length; at++) {
      if (known && !known[at]) continue;
      // A hash of the 16-bit values. Two colours that share one only make the count a little low.
      let colour = 0;
      for (const plane of planes) colour = Math.imul(colour, 0x01000193) + Math.round(plane[at] * 65535) & 0x3fffffff;
      if (colours.add(colour).size > MOST_COLOURS) return false;
    }
  }
  return true;
}
