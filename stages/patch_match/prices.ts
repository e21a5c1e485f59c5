/**
 * Left alone, a few bland patches would take over the canvas. So each cell of the atlas has a price, which rises while
 * the cell is used more than its share: semi-discrete optimal transport (Galerne, Leclaire and Rabin 2018).
 */
import type { PatchField } from "../../engine/plugin_api.ts";
import type { Layout } from "./atlas.ts";

/** The places of an atlas, in squares that share a price. Cell 0 has the places that may not be used. */
export interface Cells {
  /** The cell of each place. */
  readonly of: Int32Array;
  /** The share of the canvas that each cell should have. */
  readonly shares: Float32Array;
  /** One place in each cell. */
  readonly places: Int32Array;
}

/** Cuts each tile into cells of `side` places each way. The tiles have the given shares of the canvas. */
export function cellsOf(
  { width, height, tiles }: Layout,
  side: number,
  tileShares: readonly number[],
  usable: (tile: number, place: number) => boolean,
): Cells {
  const counts = tiles.map(({ across, down }) => Math.ceil(across / side) * Math.ceil(down / side));
  const of = new Int32Array(width * height);
  const shares = new Float32Array(counts.reduce((sum, count) => sum + count, 1));
  const places = new Int32Array(shares.length);
  let first = 1;
  tiles.forEach(({ start, across, down }, tile) => {
    let area = 0;
    for (let y = 0; y < down; y++) {
      const firstOfRow = first + Math.floor(y / side) * Math.ceil(across / side);
      for (let x = 0, place = start + y * width; x < across; x++, place++) {
        if (!usable(tile, place)) continue;
        const cell = firstOfRow + (x / side | 0);
        of[place] = cell;
        places[cell] = place;
        shares[cell]++;
        area++;
      }
    }
    for (let cell = first; cell < first + counts[tile]; cell++) shares[cell] *= tileShares[tile] / area;
    first += counts[tile];
  });
  return { of, shares, places };
}

/** Draws usable places, each cell as often as its share. */
export function placeDrawer({ shares, places }: Cells, random: () => number): () => number {
  const sums = new Float64Array(shares.length);
  for (let cell = 1; cell < sums.length; cell++) sums[cell] = sums[cell - 1] + shares[cell];
  return () => {
    const wanted = random() * sums[sums.length - 1];
    let low = 0;
    let high = sums.length - 1;
    while (high - low > 1) {
      const middle = low + high >> 1;
      if (sums[middle] > wanted) high = middle;
      else low = middle;
    }
    return places[high];
  };
}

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
