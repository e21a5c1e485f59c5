/** The levels of all references, one below another in one picture, so that one number places any patch. */
import type { Size } from "../../engine/plugin_api.ts";
import { type Level, reflected } from "./pyramid.ts";

/** The side of the patches that `State.patches` has. */
export const PATCH_SIDE = 8;

/** How far a patch may overhang a border. More would ask finer levels for a mirror image that they lack. */
const OVERHANG = 2;

/** Where a level lies in the atlas. */
export interface Tile {
  /** The place of its first patch. */
  readonly start: number;
  /** How many patches it has across and down. */
  readonly across: number;
  readonly down: number;
}

/** The atlas's size, and its tiles. */
export interface Layout extends Size {
  /** The mirrored pixels to the left of each level, and above it. */
  readonly margin: number;
  readonly tiles: readonly Tile[];
}

/**
 * Lays levels out. With `overhang`, a patch may reach a little beyond a border, and sees a mirror image there.
 * Few whole patches cover a border, so at a coarse size the tones there would otherwise be lost.
 */
export function layOut(levels: readonly Size[], overhang: boolean): Layout {
  const margin = overhang ? OVERHANG : 0;
  const grown = (side: number): number => Math.max(PATCH_SIDE, side + 2 * margin);
  const width = Math.max(...levels.map((level) => grown(level.width)));
  let height = 0;
  const tiles = levels.map((level) => {
    const start = height * width;
    height += grown(level.height);
    return { start, across: grown(level.width) - PATCH_SIDE + 1, down: grown(level.height) - PATCH_SIDE + 1 };
  });
  return { width, height, margin, tiles };
}

/** The tile that a place is in, and the patch's corner in that tile's level. */
export function positionOf({ width, margin, tiles }: Layout, place: number): { tile: number; x: number; y: number } {
  let tile = tiles.length - 1;
  while (tiles[tile].start > place) tile--;
  const row = (place - tiles[tile].start) / width | 0;
  return { tile, x: place - tiles[tile].start - row * width - margin, y: row - margin };
}

/** The place of the patch that is nearest to a corner in one tile's level. */
export function placeAt({ width, margin, tiles }: Layout, tile: number, x: number, y: number): number {
  const { start, across, down } = tiles[tile];
  const column = Math.max(0, Math.min(across - 1, Math.round(x) + margin));
  const row = Math.max(0, Math.min(down - 1, Math.round(y) + margin));
  return start + row * width + column;
}

/** One plane of the atlas, from the same plane of each level. */
export function assemble(layout: Layout, levels: readonly Size[], planes: readonly Float32Array[]): Float32Array {
  const { margin, tiles } = layout;
  if (tiles.length === 1 && planes[0].length === layout.width * layout.height) return planes[0];
  const atlas = new Float32Array(layout.width * layout.height);
  tiles.forEach(({ start, across, down }, i) => {
    const { width, height } = levels[i];
    for (let y = 0; y < down + PATCH_SIDE - 1; y++) {
      const from = reflected(y - margin, height) * width;
      const to = start + y * layout.width;
      atlas.set(planes[i].subarray(from, from + width), to + margin);
      for (let x = 0; x < margin; x++) atlas[to + x] = planes[i][from + reflected(x - margin, width)];
      for (let x = margin + width; x < across + PATCH_SIDE - 1; x++) {
        atlas[to + x] = planes[i][from + reflected(x - margin, width)];
      }
    }
  });
  return atlas;
}

/** Where too few patches are wholly known, as between scratches, this share of them is used: the best known. */
const LEAST_USED = 0.05;

/** A patch this much known has no trace of a hole, though the halvings round their sums. */
const WHOLLY_KNOWN = 0.9995;

/** The mean of a plane over the patch at each place. It is arbitrary where the patch leaves the picture. */
function patchMeans(plane: Float32Array, width: number): Float32Array {
  const sums = plane.slice();
  for (const step of [1, width]) {
    for (let reach = step; reach < step * PATCH_SIDE; reach *= 2) {
      for (let at = 0; at + reach < sums.length; at++) sums[at] = (sums[at] + sums[at + reach]) / 2;
    }
  }
  return sums;
}

/** The least known share that a tile's patches need. */
function thresholdOf(known: Float32Array, { start, across, down }: Tile, width: number): number {
  const partly: number[] = [];
  let wholly = 0;
  for (let y = 0; y < down; y++) {
    for (let place = start + y * width, end = place + across; place < end; place++) {
      if (known[place] >= WHOLLY_KNOWN) wholly++;
      else if (known[place] > 0) partly.push(known[place]);
    }
  }
  const lacking = Math.ceil(LEAST_USED * (wholly + partly.length)) - wholly;
  return lacking > 0 ? Float32Array.from(partly).sort()[partly.length - lacking] : WHOLLY_KNOWN;
}

/** Tells whether the patch at a place of a tile may be used. */
export function usableIn(layout: Layout, levels: readonly Level[]): (tile: number, place: number) => boolean {
  if (!levels.some((level) => level.known)) return () => true;
  const planes = levels.map(({ known, width, height }) => known ?? new Float32Array(width * height).fill(1));
  const known = patchMeans(assemble(layout, levels, planes), layout.width);
  const thresholds = layout.tiles.map((tile) => thresholdOf(known, tile, layout.width));
  return (tile, place) => known[place] >= thresholds[tile];
}
