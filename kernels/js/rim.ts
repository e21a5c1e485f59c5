import type { Grid, Plane, Rim } from "../kernels.ts";
import { RIM_HANDED_ON, RIM_SMOOTHING } from "../wasm/protocol.ts";
import { listOf, valuesOf } from "./handles.ts";

/** The eight pixels around one, row by row, on a periodic grid. */
function neighboursOf(at: number, { width, height }: Grid): number[] {
  const x = at % width;
  const y = Math.floor(at / width);
  const neighbours: number[] = [];
  for (let dy = -1; dy <= 1; dy++) {
    for (let dx = -1; dx <= 1; dx++) {
      if (dx || dy) neighbours.push((y + dy + height) % height * width + (x + dx + width) % width);
    }
  }
  return neighbours;
}

function sumAt(values: Float32Array, places: readonly number[]): number {
  return places.reduce((sum, at) => sum + values[at], 0);
}

/** See `Kernels.restoreKnown`. */
export function restoreKnown(plane: Plane, knownPlane: Plane, rim: Rim): void {
  const [values, known, depths] = [plane, knownPlane, rim.depths].map(valuesOf);
  const corrections = new Float32Array(values.length);
  for (let at = 0; at < values.length; at++) {
    if (depths[at]) continue;
    corrections[at] = known[at] - values[at];
    values[at] = known[at];
  }
  for (const at of listOf(rim.pixels)) {
    const outer = neighboursOf(at, plane).filter((other) => depths[other] < depths[at]);
    const correction = RIM_HANDED_ON * sumAt(corrections, outer) / outer.length;
    corrections[at] = correction;
    values[at] += correction;
  }
  // All means are taken before any pixel moves, so that the order of the pixels does not matter.
  const outermost = listOf(rim.pixels).filter((at) => depths[at] === 1);
  for (const at of outermost) {
    corrections[at] = RIM_SMOOTHING * (sumAt(values, neighboursOf(at, plane)) / 8 - values[at]);
  }
  for (const at of outermost) values[at] += corrections[at];
}
