/** Cuts what is new into parts, each worked in a window of its own, so that a fill costs what its holes cost. */
import type { Window } from "../../image/window.ts";
import type { Axis, Frame } from "./frame.ts";

/** Holes are gathered in cells of this side, and a cut never goes through a cell. */
const CELL = 16;

/** A cut through a hole makes a join, so it must bring the cost under this share. */
const WORTH_A_JOIN = 0.75;

/** What decides the cuts. */
export interface Costs {
  /** The work of a window around a part, in pixels painted. */
  of(part: Window): number;
  /** A part longer than this may be cut, and one of more pixels than this must be. */
  readonly longest: number;
  readonly largest: number;
}

/** The least window around some windows. */
export function boundsOf(windows: readonly Window[]): Window {
  const x = windows.reduce((least, window) => Math.min(least, window.x), Infinity);
  const y = windows.reduce((least, window) => Math.min(least, window.y), Infinity);
  const width = windows.reduce((most, window) => Math.max(most, window.x + window.width - x), 0);
  const height = windows.reduce((most, window) => Math.max(most, window.y + window.height - y), 0);
  return { x, y, width, height };
}

/** For each cell of an area that holds some of the hole, the least window around that. */
export function boxesIn({ hole, size }: Pick<Frame, "hole" | "size">, area: Window): Window[] {
  const boxes: Window[] = [];
  for (let cellTop = area.y; cellTop < area.y + area.height; cellTop += CELL) {
    for (let cellLeft = area.x; cellLeft < area.x + area.width; cellLeft += CELL) {
      const cellRight = Math.min(cellLeft + CELL, area.x + area.width);
      const cellBottom = Math.min(cellTop + CELL, area.y + area.height);
      let [left, right, top, bottom] = [cellRight, 0, cellBottom, 0];
      for (let y = cellTop; y < cellBottom; y++) {
        for (let x = cellLeft; x < cellRight; x++) {
          if (!hole[y * size.width + x]) continue;
          left = Math.min(left, x);
          right = Math.max(right, x + 1);
          top = Math.min(top, y);
          bottom = y + 1;
        }
      }
      if (bottom) boxes.push({ x: left, y: top, width: right - left, height: bottom - top });
    }
  }
  return boxes;
}

/** A line across an axis, and the width of the empty strip before it. */
interface Cut {
  readonly axis: "x" | "y";
  readonly at: number;
  readonly gap: number;
}

function widestGap(boxes: readonly Window[], axis: "x" | "y"): Cut {
  let widest = { axis, at: 0, gap: 0 };
  let end: number | undefined;
  for (const box of boxes.toSorted((a, b) => a[axis] - b[axis])) {
    if (end !== undefined && box[axis] - end > widest.gap) widest = { axis, at: box[axis], gap: box[axis] - end };
    end = Math.max(end ?? 0, box[axis] + (axis === "x" ? box.width : box.height));
  }
  return widest;
}

/** Halves the longer side, at the start of a cell. */
function middleOf(bounds: Window, area: Window): Cut {
  const axis = bounds.width > bounds.height ? "x" : "y";
  const middle = bounds[axis] + Math.max(bounds.width, bounds.height) / 2;
  return { axis, at: area[axis] + CELL * Math.round((middle - area[axis]) / CELL), gap: 0 };
}

function costOf(parts: readonly Window[], costs: Costs): number {
  return parts.reduce((sum, part) => sum + costs.of(part), 0);
}

/** Cuts at the widest gap, or failing that in the middle, again and again, and keeps the cuts that pay. */
function clustersOf(boxes: readonly Window[], area: Window, costs: Costs): Window[] {
  if (!boxes.length) return [];
  const bounds = boundsOf(boxes);
  const isTooLarge = bounds.width * bounds.height > costs.largest;
  const [widest] = [widestGap(boxes, "x"), widestGap(boxes, "y")].sort((a, b) => b.gap - a.gap);
  if (!widest.gap && !isTooLarge && Math.max(bounds.width, bounds.height) <= costs.longest) return [bounds];
  const { axis, at, gap } = widest.gap ? widest : middleOf(bounds, area);
  const sides = [boxes.filter((box) => box[axis] < at), boxes.filter((box) => box[axis] >= at)];
  const parts = sides.flatMap((side) => clustersOf(side, area, costs));
  return isTooLarge || costOf(parts, costs) < (gap ? 1 : WORTH_A_JOIN) * costs.of(bounds) ? parts : [bounds];
}

/** A start and a length along an axis. On one that wraps it may run past the end. */
type Span = readonly [start: number, length: number];

/** What lies between the bands of an axis. */
function inside({ wraps, keptFrom, keptTo, length }: Axis): Span {
  return wraps ? [keptFrom, keptTo - keptFrom] : [0, length];
}

/** The two borders of an axis that wraps, as one band. */
function bandOf({ keptFrom, keptTo, length }: Axis): Span {
  return [keptTo, length - keptTo + keptFrom];
}

function piecesOf([start, length]: Span, longest: number): Span[] {
  const count = Math.ceil(length / longest);
  const ends = Array.from({ length: count + 1 }, (_, i) => Math.round(length * i / count));
  return ends.slice(1).map((end, i) => [start + ends[i], end - ends[i]]);
}

function windowOf([x, width]: Span, [y, height]: Span): Window {
  return { x, y, width, height };
}

/** The parts of a frame, in the order to work them. They do not overlap, and hold all of its hole. */
export function partsOf(frame: Frame, costs: Costs): Window[] {
  const { x, y, size } = frame;
  const middle = windowOf(inside(x), inside(y));
  const clusters = clustersOf(boxesIn(frame, middle), middle, costs);
  if (!x.wraps && !y.wraps) return clusters;
  // The upright band starts where the other crosses it, so that the four corners meet in one part.
  const wholeHeight: Span = [y.wraps ? y.keptTo : 0, y.length];
  const upright = x.wraps ? piecesOf(wholeHeight, costs.longest).map((rows) => windowOf(bandOf(x), rows)) : [];
  const level = y.wraps ? piecesOf(inside(x), costs.longest).map((columns) => windowOf(columns, bandOf(y))) : [];
  const parts = [...clusters, ...upright, ...level];
  const whole = { ...size, x: 0, y: 0 };
  return costs.of(whole) <= costOf(parts, costs) ? [whole] : parts;
}
