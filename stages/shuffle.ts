/** Shuffles: fixed orthogonal changes of some bands, each of which amounts to other filters. */
import { type FeatureMap, groupMaps } from "../engine/state/feature_map.ts";
import type { State } from "../engine/state/state.ts";
import { gaussian, seededRandom } from "../image/random.ts";
import { orthonormalise } from "../kernels/arrays.ts";

/** A uniformly random orthogonal matrix: Gaussian rows, made orthonormal. */
function randomRotation(order: number, random: () => number): Float64Array {
  const rows = Array.from({ length: order }, () => new Float64Array(order).map(() => gaussian(random)));
  return Float64Array.from(orthonormalise(rows).flatMap(({ values }) => [...values]));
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
