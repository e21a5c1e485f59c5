/**
 * Tiles of which any joins any other. The first tiles with itself. Each other one is painted into a hole in a field of
 * the first, and so continues, on every side, what all the others continue.
 */
import type { Plan } from "../engine/pipeline/plan.ts";
import { hasScales, phasesOf, type Scaling } from "../engine/run/phases.ts";
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";
import { seededRandom } from "../image/random.ts";
import { cut, type Window } from "../image/window.ts";
import { fastLength } from "../kernels/sizes.ts";
import type { Ground } from "./ground.ts";
import { checkImage, sameSize } from "./material.ts";

/** The pixels at each border that all tiles share. */
const SHARED_RIM = 1;

/**
 * How much of the field a tile sees on each side: this many pixels at least, and this many of the coarsest phase's. With
 * more, patches would go on to copy what the first tile has inside.
 */
const LEAST_SURROUND = 24;
const COARSE_SURROUND = 1.5;

/** The hole's edge wanders by this share of the surround, so that no flaw in the join lies on a straight line. */
const WANDER = 0.5;

/** Whatever the surround, it wanders by no more than this share of the tile. */
const MOST_WANDER = 0.1;

/** The field's sides are multiples of this, so that a pyramid needs no padding. */
const SIDE_STEP = 32;

/** A tile of a set, from 0, and how many there are. */
export interface TilePlace {
  readonly tile: number;
  readonly tiles: number;
}

/** What a run needs in order to make one tile of a set. */
export interface Tile {
  readonly place: TilePlace;
  /** What it is painted on, in place of the ground of a texture that stands alone. */
  groundFor(own: Ground): Ground;
  /** Takes its channels once it is made. */
  keep(channels: readonly Float32Array[]): void;
}

/** The field around a tile, in the tile's coordinates. */
export function fieldAround(size: Size, plan: Plan, scaling: Scaling): Window {
  const phases = phasesOf(plan, scaling, size);
  const coarsest = Math.min(...phases.map(({ resolution }) => resolution));
  const surround = Math.max(LEAST_SURROUND, Math.round(COARSE_SURROUND / coarsest));
  const [width, height] = [size.width, size.height].map((side) =>
    phases.some(hasScales) ? fastLength(side + 2 * surround, SIDE_STEP) : side + 2 * surround
  );
  return { x: -surround, y: -surround, width, height };
}

/** What a window shows of a plane that repeats. */
function repeated(plane: Float32Array, { width, height }: Size, window: Window): Float32Array {
  const wrap = (index: number, length: number): number => (index % length + length) % length;
  const columns = Int32Array.from({ length: window.width }, (_, x) => wrap(window.x + x, width));
  const part = new Float32Array(window.width * window.height);
  for (let y = 0; y < window.height; y++) {
    const row = wrap(window.y + y, height) * width;
    for (let x = 0; x < window.width; x++) part[y * window.width + x] = plane[row + columns[x]];
  }
  return part;
}

/** Depths along one side, which go smoothly from one random depth to the next, at random steps of about `most`. */
function wandering(length: number, most: number, random: () => number): Float32Array {
  const depths = new Float32Array(length);
  let from = random();
  for (let start = 0; start < length;) {
    const step = Math.ceil(most * (0.5 + 1.5 * random()));
    const to = random();
    for (let at = 0; at < step && start + at < length; at++) {
      depths[start + at] = SHARED_RIM + most * (from + (to - from) * Math.sin(Math.PI / 2 * at / step) ** 2);
    }
    from = to;
    start += step;
  }
  return depths;
}

/** The pixels of a field that one tile paints anew. */
function holeIn(field: Window, { width, height }: Size, tile: number): Float32Array {
  const most = Math.min(WANDER * -field.x, MOST_WANDER * Math.min(width, height));
  const random = seededRandom(tile);
  const [top, bottom, left, right] = [width, width, height, height].map((length) => wandering(length, most, random));
  const hole = new Float32Array(field.width * field.height);
  for (let y = 0; y < height; y++) {
    const start = (y - field.y) * field.width - field.x;
    for (let x = Math.floor(left[y]); x < width - Math.floor(right[y]); x++) {
      hole[start + x] = Number(y + 1 > top[x] && height - y > bottom[x]);
    }
  }
  return hole;
}

/** The tiles of one set, which are made in order. */
export class TileSet {
  #first: readonly Float32Array[] = [];

  /** `field` is from `fieldAround`. */
  constructor(private readonly field: Window) {}

  tile(place: TilePlace): Tile {
    if (place.tile) return { place, groundFor: (own) => this.#inField(own, place.tile), keep: () => {} };
    return {
      place,
      groundFor: (own) => own,
      keep: (channels) => {
        this.#first = channels.map((channel) => channel.slice());
      },
    };
  }

  #inField({ size, directions, picturesOf }: Ground, index: number): Ground {
    const { field } = this;
    const onField = (plane: Float32Array): Float32Array => repeated(plane, size, field);
    const tile = { ...size, x: -field.x, y: -field.y };
    const area = { width: field.width, height: field.height };
    const channels = this.#first.map(onField);
    return {
      size,
      area,
      known: { channels, hole: holeIn(field, size, index) },
      directions: { regions: directions?.regions?.map(onField), firstTile: { ...area, planes: channels } },
      picturesOf: (made) => picturesOf(made.map((channel) => cut(channel, field, tile))),
    };
  }
}

/** The columns and the rows of an atlas of some tiles: nearly a square, and full if that can be. */
export function atlasShape(count: number): Size {
  const root = Math.sqrt(count);
  for (let height = Math.floor(root); 2 * height * height >= count; height--) {
    if (count % height === 0) return { width: count / height, height };
  }
  return { width: Math.ceil(root), height: Math.ceil(count / Math.ceil(root)) };
}

/**
 * The tiles of a set in one picture, row by row. Where they do not fill the last row, the first ones come again.
 *
 * ```ts
 * const tiles: Image[] = [];
 * await synthesizeSeries(reference, { tileSet: 4, onResult: ({ image }) => void tiles.push(image) });
 * const atlas = atlasOf(tiles);
 * ```
 */
export function atlasOf(tiles: readonly Image[]): Image {
  if (!Array.isArray(tiles) || !tiles.length) throw new InputError("An atlas needs tiles. Give a list of pictures.");
  const [first] = tiles as readonly Image[];
  tiles.forEach((tile, i) => {
    checkImage(tile, `Tile ${i + 1}`);
    if (sameSize(tile, first) && tile.planes.length === first.planes.length) return;
    throw new InputError(
      `Tile ${i + 1} differs from the first in its size or its channels. Give the tiles of one set.`,
    );
  });
  const { width: columns, height: rows } = atlasShape(tiles.length);
  const { width, height } = first;
  const planes = first.planes.map((_, c) => {
    const plane = new Float32Array(columns * width * rows * height);
    for (let cell = 0; cell < columns * rows; cell++) {
      const source = tiles[cell % tiles.length].planes[c];
      const corner = (Math.floor(cell / columns) * height * columns + cell % columns) * width;
      for (let y = 0; y < height; y++) {
        plane.set(source.subarray(y * width, (y + 1) * width), corner + y * columns * width);
      }
    }
    return plane;
  });
  return { ...first, width: columns * width, height: rows * height, planes };
}
