/** What a match must agree in besides its pixels, as bytes for each place of the atlas and each patch of the canvas. */
import type { Size } from "../../engine/plugin_api.ts";
import { centresOf, HALF_PATCH, type Spread } from "./field.ts";

/** Gives up to four values, from 0 to 1, for a point of a full-size picture. */
export type Reader = (x: number, y: number, values: Float64Array) => void;

/** Values that matches should agree in: for each tile of the atlas, and for the canvas. */
export interface Cue {
  readonly tiles: readonly Reader[];
  readonly canvas: Reader;
  /** What a difference of 1 in a value costs, as a share of the distance between unrelated patches. */
  readonly cost: number;
}

/** Cues, as `Patches` takes them. */
export interface Guide {
  readonly atlas: Uint8Array;
  readonly canvas: Uint8Array;
  readonly weight: number;
}

/** The values of one cue. */
export const CUE_VALUES = 4;

/** The greatest weight that a search allows, times the bytes of its guide. */
const MOST_WEIGHT = 8192;

/** A row of points, and where their bytes go. */
interface Row {
  readonly xs: readonly number[];
  readonly y: number;
  readonly start: number;
}

function writeRows(bytes: Uint8Array, depth: number, read: Reader, scale: number, rows: readonly Row[]): void {
  const values = new Float64Array(CUE_VALUES);
  for (const { xs, y, start } of rows) {
    for (let i = 0; i < xs.length; i++) {
      read(xs[i], y, values);
      for (let k = 0; k < CUE_VALUES; k++) bytes[start + depth * i + k] = scale * values[k] + 0.5;
    }
  }
}

/** The cues at the centre of each patch, of the atlas and of a canvas whose full size is `full`. */
export function guideOf(
  cues: readonly Cue[],
  spread: Spread,
  full: Size,
  unrelatedDistance: number,
): Guide | undefined {
  if (!cues.length) return undefined;
  const { layout, resolution, columns, rows } = spread;
  const depth = CUE_VALUES * cues.length;
  const dearest = Math.max(...cues.map(({ cost }) => cost));
  const weight = Math.min(Math.ceil(dearest * unrelatedDistance / 255 ** 2), Math.floor(MOST_WEIGHT / depth));
  const atlas = new Uint8Array(depth * layout.width * layout.height);
  const canvas = new Uint8Array(depth * columns * rows);
  const centres = (count: number): number[] =>
    Array.from({ length: count }, (_, corner) => (corner - layout.margin + HALF_PATCH) / resolution);
  const [xs, ys] = centresOf(spread, full);
  cues.forEach((cue, index) => {
    // All cues share one weight, so a cheaper one takes less of a byte's range.
    const scale = Math.min(255, Math.sqrt(cue.cost * unrelatedDistance / weight));
    const first = CUE_VALUES * index;
    writeRows(canvas, depth, cue.canvas, scale, ys.map((y, row) => ({ xs, y, start: first + depth * row * columns })));
    layout.tiles.forEach(({ start, across, down }, tile) => {
      const xs = centres(across);
      const tileRows = centres(down).map((y, row) => ({ xs, y, start: first + depth * (start + row * layout.width) }));
      writeRows(atlas, depth, cue.tiles[tile], scale, tileRows);
    });
  });
  return { atlas, canvas, weight };
}
