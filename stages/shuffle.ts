/** Shuffles: fixed orthogonal changes of some bands, each of which amounts to other filters. */
import { type FeatureMap, groupMaps, randomRotation, seededRandom, type State } from "../engine/plugin_api.ts";

/** The shuffle of the bands of one family and scale. */
interface Move {
  readonly maps: readonly FeatureMap[];
  readonly offsets: readonly (readonly [right: number, down: number])[];
  readonly rotation: Float64Array;
}

function drawMove(maps: readonly FeatureMap[], finest: FeatureMap, way: number, reach: number): Move {
  const scale = maps[0].label.scale! - finest.label.scale!;
  const random = seededRandom(way, scale);
  const reachInSamples = reach * 2 ** scale * maps[0].width / finest.width;
  const drawOffset = (): number => Math.round(reachInSamples * (2 * random() - 1));
  const offsets = maps.map(() => [drawOffset(), drawOffset()] as const);
  return { maps, offsets, rotation: randomRotation(maps.length, random) };
}

/**
 * Shifts each band by up to `reach` pixels at scale 0, then rotates the bands of each family and scale into each other.
 * Returns what undoes that. Stored statistics depend on the draws, which `way` and the scale alone fix.
 */
export function shuffle(state: State, bands: readonly FeatureMap[], way: number, reach: number): () => void {
  const [finest] = bands.toSorted((a, b) => a.label.scale! - b.label.scale!);
  const groups = groupMaps(bands, "", ["parent", "channel", "family", "scale"]);
  const moves = [...groups.values()].map((maps) => drawMove(maps, finest, way, reach));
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
