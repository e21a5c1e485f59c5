/**
 * Puts matches in step with a regular pattern. A coarse match is right only to a coarse pixel, and a picture that was
 * voted from it would keep the jog.
 */
import type { PatchField, Size } from "../../engine/plugin_api.ts";
import { placeAt, positionOf, type Tile } from "./atlas.ts";
import { centresOf, HALF_PATCH, type Spread, wrapped } from "./field.ts";
import type { Vector } from "./lattice.ts";
import type { Rhythm } from "./rhythm.ts";

/** Matches are set on the lattice while a cycle has fewer pixels than these. After that the patches mend the seams. */
const MOST_STRICT_PERIOD = 96;
const MOST_LOOSE_PERIOD = 16;

/** The moves, in pixels at a resolution, that advance one wave by a cycle and leave the other as it is. */
function cyclesOf([a, b]: readonly Vector[], resolution: number): Vector[] {
  if (!b) {
    const scale = resolution / (a.x * a.x + a.y * a.y);
    return [{ x: scale * a.x, y: scale * a.y }];
  }
  const scale = resolution / (a.x * b.y - a.y * b.x);
  return [{ x: scale * b.y, y: -scale * b.x }, { x: -scale * a.y, y: scale * a.x }];
}

/** A corner, moved by whole steps of the lattice until the repeat around it lies in its tile, as far as it can. */
function clearOfBorders(corner: Vector, { across, down }: Tile, [a, b]: readonly Vector[]): Vector {
  const reachX = (Math.abs(a.x) + Math.abs(b.x)) / 2;
  const reachY = (Math.abs(a.y) + Math.abs(b.y)) / 2;
  const outside = ({ x, y }: Vector): number =>
    Math.max(0, reachX - x, x + reachX - across) + Math.max(0, reachY - y, y + reachY - down);
  if (!outside(corner)) return corner;
  const near = [0, 1, -1].flatMap((m) =>
    [0, 1, -1].map((n) => ({ x: corner.x + m * a.x + n * b.x, y: corner.y + m * a.y + n * b.y }))
  );
  return near.reduce((best, other) => outside(other) < outside(best) ? other : best);
}

/** Moves each match to the nearest place that has its patch's phases. */
function putInStep(matches: Int32Array, spread: Spread, full: Size, { waves, references, canvas }: Rhythm): void {
  const { layout, resolution, columns } = spread;
  const cycles = cyclesOf(waves, resolution);
  const [xs, ys] = centresOf(spread, full);
  const centreOf = (corner: number): number => (corner + HALF_PATCH) / resolution;
  for (let patch = 0; patch < matches.length; patch++) {
    const { tile, x, y } = positionOf(layout, matches[patch]);
    let movedX = x;
    let movedY = y;
    for (let wave = 0; wave < cycles.length; wave++) {
      const lag = canvas[wave](xs[patch % columns], ys[patch / columns | 0]) -
        references[tile][wave](centreOf(x), centreOf(y));
      movedX += (lag - Math.round(lag)) * cycles[wave].x;
      movedY += (lag - Math.round(lag)) * cycles[wave].y;
    }
    matches[patch] = placeAt(layout, tile, movedX, movedY);
  }
}

/** The matches with each repeat of the pattern in one piece: all its patches follow the one in its middle. */
function inWholeRepeats({ matches, weights }: PatchField, spread: Spread, full: Size, rhythm: Rhythm): Int32Array {
  const { waves, canvas: [first, second], unitCell } = rhythm;
  if (!unitCell) return matches;
  const { layout, resolution, columns, rows, width, height } = spread;
  const steps = cyclesOf(waves, resolution);
  const [a, b] = steps;
  const [xs, ys] = centresOf(spread, full);
  return matches.map((match, patch) => {
    const column = patch % columns;
    const row = patch / columns | 0;
    const [m, n] = unitCell(first(xs[column], ys[row]), second(xs[column], ys[row]));
    const columnsBack = Math.round((m * a.x + n * b.x) * columns / width);
    const rowsBack = Math.round((m * a.y + n * b.y) * rows / height);
    const middle = wrapped(row - rowsBack, rows) * columns + wrapped(column - columnsBack, columns);
    // In a fill, a repeat whose middle is known has no match to follow.
    if (weights && !weights[middle]) return match;
    const { tile, ...corner } = positionOf(layout, matches[middle]);
    const { x, y } = clearOfBorders(corner, layout.tiles[tile], steps);
    return placeAt(layout, tile, x + columnsBack * width / columns, y + rowsBack * height / rows);
  });
}

/** Matches that are in step with a pattern, and in whole repeats. It may spoil the old ones. */
export function setOnLattice(field: PatchField, spread: Spread, full: Size, rhythm: Rhythm): Int32Array {
  const mostPeriod = rhythm.isStrict ? MOST_STRICT_PERIOD : MOST_LOOSE_PERIOD;
  if (rhythm.period * spread.resolution >= mostPeriod) return field.matches;
  const matches = inWholeRepeats(field, spread, full, rhythm);
  putInStep(matches, spread, full, rhythm);
  return matches;
}
