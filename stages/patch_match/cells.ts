/** The parts of the atlas, and the share of the canvas that each should have. */
import { type Layout, positionOf } from "./atlas.ts";
import { HALF_PATCH } from "./field.ts";
import type { Level } from "./pyramid.ts";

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

/** Gives the cells of each region, in all, the share that the region has of the canvas. */
export function shareByRegions(
  { shares, places }: Cells,
  layout: Layout,
  levels: readonly Level[],
  canvas: Level,
): void {
  const centres = [...places].map((place) => {
    const { tile, x, y } = positionOf(layout, place);
    const { width, height } = levels[tile];
    const within = (corner: number, side: number): number =>
      Math.max(0, Math.min(side - 1, Math.round(corner + HALF_PATCH)));
    return { tile, at: within(y, height) * width + within(x, width) };
  });
  const guided = new Float32Array(shares.length);
  canvas.regions!.forEach((onCanvas, region) => {
    const own = shares.map((share, cell) => share * levels[centres[cell].tile].regions![region][centres[cell].at]);
    const offered = own.reduce((sum, share) => sum + share);
    const wanted = onCanvas.reduce((sum, share) => sum + share) / onCanvas.length;
    if (offered) own.forEach((share, cell) => guided[cell] += share * wanted / offered);
  });
  // A region may be too thin to show at this size.
  if (guided.some(Boolean)) shares.set(guided);
}
