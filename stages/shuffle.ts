/** Shuffles: fixed orthogonal changes of some bands, each of which amounts to other filters. */
import { type FeatureMap, groupMaps } from "../engine/state/feature_map.ts";
import type { State } from "../engine/state/state.ts";
import { gaussian, seededRandom } from "../image/random.ts";

/** A uniformly random orthogonal matrix: Gaussian rows, made orthonormal by Gram and Schmidt's method. */
function randomRotation(order: number, random: () => number): Float64Array {
  const matrix = Float64Array.from({ length: order * order }, () => gaussian(random));
  const rows = Array.from({ length: order }, (_, i) => matrix.subarray(i * order, (i + 1) * order));
  const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, k) => sum + value * b[k], 0);
  rows.forEach((row, i) => {
    for (const earlier of rows.slice(0, i)) {
      const along = dot(row, earlier);
      for (let k = 0; k < order; k++) row[k] -= along * earlier[k];
    }
    const length = Math.sqrt(dot(row, row));
    for (let k = 0; k < order; k++) row[k] /= length;
  });
  return matrix;
}

/**
 * Shifts each band by up to `reach` pixels at scale 0, then rotates the bands of each family and scale into each other.
 * Returns what undoes that. Stored statistics depend on the draws, which `way` and the scale alone fix.
 */
export function shuffle(state: State, bands: readonly FeatureMap[], way: number, reach: number): () => void {
  const [finest] = bands.toSorted((a, b) => a.label.scale! - b.label.scale!);
  const moves = [...groupMaps(bands, "", ["parent", "channel", "family", "scale"]).values()].map((maps) => {
    const scale = maps[0].label.scale! - finest.label.scale!, random = seededRandom(way, scale);
    const offset = (): number => Math.round(reach * 2 ** scale * maps[0].width / finest.width * (2 * random() - 1));
    return { maps, offsets: maps.map(() => [offset(), offset()]), rotation: randomRotation(maps.length, random) };
  });
  for (const { maps, offsets, rotation } of moves) {
    offsets.forEach(([right, down], i) => state.shift(maps[i], right, down));
    state.recombine(maps, rotation);
  }
  return () => {
    for (const { maps, offsets, rotation } of moves) {
      state.recombine(maps, rotation, true);
      offsets.forEach(([right, down], i) => state.shift(maps[i], -right, -down));
    }
  };
}
