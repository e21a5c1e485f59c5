/**
 * Left alone, a few bland patches would take over the canvas. So each cell of the atlas has a price, which rises while
 * the cell is used more than its share: semi-discrete optimal transport (Galerne, Leclaire and Rabin 2018).
 */
import type { PatchField } from "../../engine/plugin_api.ts";
import type { Cells } from "./cells.ts";
import { cornersOf, type Spread, wrapped } from "./field.ts";

/**
 * The prices after a sweep. Each moves by `step` times the log of its cell's use over its share of `uses`. The halves
 * keep the log finite, and keep a cell with a tiny share from being priced by chance.
 */
export function movePrices(prices: Float32Array, cells: Cells, field: PatchField, uses: number, step: number): void {
  const { matches, weights } = field;
  const used = new Int32Array(prices.length);
  for (let patch = 0; patch < matches.length; patch++) {
    if (!weights || weights[patch]) used[cells.of[matches[patch]]]++;
  }
  for (let cell = 1; cell < prices.length; cell++) {
    const fair = cells.shares[cell] * uses;
    prices[cell] += step * Math.log((used[cell] + fair / 2 + 0.5) / (1.5 * fair + 0.5));
  }
}

/** The offsets of a sample and its eight neighbours, in rows of some width. */
function around(width: number): number[] {
  return [-width, 0, width].flatMap((row) => [row - 1, row, row + 1]);
}

/**
 * A large piece of the reference fits itself perfectly, so it would grow until the result was a copy. A piece is the
 * patches that share a shift, to within a pixel and around the canvas's edges. It pays `step` for each `most` of them
 * beyond the first `most`.
 */
export function shiftPrices(
  spread: Spread,
  { matches, weights }: PatchField,
  most: number,
  step: number,
): Float32Array {
  const { width, height, columns, rows, layout } = spread;
  const lefts = Int32Array.from(cornersOf(columns, width));
  const tops = Int32Array.from(cornersOf(rows, height));
  const counts = new Int32Array(width * height);
  const prices = new Float32Array(2 ** Math.ceil(Math.log2(4 * matches.length)));
  // A piece that pays has a ninth of its patches under one shift. For each such: the shifts in the atlas that come to it.
  const heavy = most / 9;
  const pieces = new Map<number, Set<number>>();
  for (let patch = 0; patch < matches.length; patch++) {
    if (weights && !weights[patch]) continue;
    const left = lefts[patch % columns];
    const top = tops[patch / columns | 0];
    const y = matches[patch] / layout.width | 0;
    const x = matches[patch] - y * layout.width;
    const shift = (y - top + height) % height * width + (x - left + width) % width;
    counts[shift]++;
    if (counts[shift] < heavy) continue;
    if (!pieces.has(shift)) pieces.set(shift, new Set());
    pieces.get(shift)!.add(matches[patch] - top * layout.width - left);
  }
  for (const [shift, inAtlas] of pieces) {
    const count = around(width).reduce((sum, offset) => sum + counts[wrapped(shift + offset, counts.length)], 0);
    for (const own of inAtlas) {
      for (const offset of around(layout.width)) {
        const index = own + offset & prices.length - 1;
        prices[index] = Math.max(prices[index], step * (count / most - 1));
      }
    }
  }
  return prices;
}
