/** The patches of the canvas, and how their matches pass from one size to the next. */
import type { Size } from "../../engine/plugin_api.ts";
import { type Layout, PATCH_SIDE, placeAt, positionOf } from "./atlas.ts";
import type { Level } from "./pyramid.ts";

/** Patches that are spread evenly over the canvas at one size, and the atlas that they are matched in. */
export interface Spread extends Size {
  readonly resolution: number;
  readonly columns: number;
  readonly rows: number;
  readonly layout: Layout;
}

/** From a patch's corner to its centre. */
export const HALF_PATCH = (PATCH_SIDE - 1) / 2;

/** An index, around the ends of a line of `count`. */
export function wrapped(index: number, count: number): number {
  const rest = index % count;
  return rest < 0 ? rest + count : rest | 0;
}

/** Where each of `count` patches starts along a side. */
export function cornersOf(count: number, side: number): number[] {
  return Array.from({ length: count }, (_, i) => Math.floor(i * side / count));
}

/** Where the centres of the columns, and of the rows, lie on the canvas at its `full` size. */
export function centresOf({ columns, rows, width, height }: Spread, full: Size): [xs: number[], ys: number[]] {
  const along = (count: number, side: number, fullSide: number): number[] =>
    cornersOf(count, side).map((corner) => (corner + HALF_PATCH) % side * fullSide / side);
  return [along(columns, width, full.width), along(rows, height, full.height)];
}

/** For each patch along a side: the old patch that is nearest, and how far its own corner is from that one's. */
function parentsOf(count: number, side: number, oldCount: number, oldSide: number): [Int32Array, Float32Array] {
  const growth = side / oldSide;
  const parents = new Int32Array(count);
  const offsets = new Float32Array(count);
  cornersOf(count, side).forEach((corner, i) => {
    const nearest = Math.round(((corner + HALF_PATCH) / growth - HALF_PATCH) * oldCount / oldSide);
    parents[i] = wrapped(nearest, oldCount);
    offsets[i] = corner - Math.floor(nearest * oldSide / oldCount) * growth;
  });
  return [parents, offsets];
}

/** The matches that show the same picture at another size. Some may be patches that must not be used. */
export function carriedMatches(matches: Int32Array, from: Spread, to: Spread): Int32Array {
  const growth = to.resolution / from.resolution;
  const [oldColumns, acrossOffsets] = parentsOf(to.columns, to.width, from.columns, from.width);
  const [oldRows, downOffsets] = parentsOf(to.rows, to.height, from.rows, from.height);
  const carried = new Int32Array(to.columns * to.rows);
  for (let row = 0, patch = 0; row < to.rows; row++) {
    for (let column = 0; column < to.columns; column++, patch++) {
      const { tile, x, y } = positionOf(from.layout, matches[oldRows[row] * from.columns + oldColumns[column]]);
      carried[patch] = placeAt(to.layout, tile, x * growth + acrossOffsets[column], y * growth + downOffsets[row]);
    }
  }
  return carried;
}

/** What a patch that is wholly inside a hole has in place of a known share. */
const LEAST_SAY = 0.15;

/** Less than this much of a hole, in pixels, is rounding. */
const LEAST_HOLE = 1e-3;

/**
 * The weight of each patch in a fill. One that does not touch the hole has none. The more of it is given, the more its
 * match is to be trusted, so what surrounds a hole grows into it.
 */
export function fillWeights({ width, height, columns, rows }: Spread, given: Level): Float32Array {
  const known = given.known!;
  const lefts = cornersOf(columns, width);
  const tops = cornersOf(rows, height);
  return new Float32Array(columns * rows).map((_, patch) => {
    let hole = 0;
    for (let y = 0; y < PATCH_SIDE; y++) {
      const start = (tops[patch / columns | 0] + y) % height * given.width;
      for (let x = 0; x < PATCH_SIDE; x++) hole += 1 - known[start + (lefts[patch % columns] + x) % width];
    }
    return hole < LEAST_HOLE ? 0 : (LEAST_SAY + 1 - hole / PATCH_SIDE ** 2) ** 2;
  });
}
