/** A picture to take patches from, as stages see it. It checks what the kernels take on trust. */
import type { Size } from "../../image/image.ts";
import { type Kernels, type Plane, planeOf } from "../../kernels/kernels.ts";
import type { PatchField, PatchMatches, PatchSearch, PatchSource, PatchVote } from "../../kernels/patches.ts";
import { PATCH_SIDE } from "../../kernels/wasm/protocol.ts";
import { type FeatureMap, stored } from "./feature_map.ts";

/** What to make `Patches` of. A patch goes by its place: the index of its top left pixel, row by row. */
export interface PatchPicture extends Size {
  readonly planes: readonly Float32Array[];
  /** Patches are compared by four bytes for each pixel. For each byte: a factor for each plane, then an offset. */
  readonly projection: Float32Array;
  /** For each place, the index of its price. Cell 0 is never chosen: give it to every patch that leaves the picture. */
  readonly cells: Int32Array;
  /** For each place, some bytes to compare with a search's `guide`: a multiple of four. */
  readonly guide?: Uint8Array;
}

/** The 8×8 patches of a picture. */
export interface Patches {
  /** Finds better matches for the patches of some maps, which stand for the picture's planes. */
  search(maps: readonly FeatureMap[], field: PatchField, search: PatchSearch): PatchMatches;
  /** Paints each map from the matches' pixels in the plane of the same index. A plane with no map is left out. */
  vote(maps: readonly (FeatureMap | undefined)[], field: PatchField, vote: PatchVote): void;
}

/** Each price and a guide cost no more than this, so that their sum with a distance fits in 31 bits. */
const MOST_PATCH_COST = 1 << 29;

/** The greatest cell, once no patch that leaves the picture has one. */
function checkedCells({ width, height, cells }: PatchPicture): number {
  let greatest = 0;
  for (let y = 0, place = 0; y < height; y++) {
    const across = y + PATCH_SIDE <= height ? width - PATCH_SIDE + 1 : 0;
    for (let x = 0; x < width; x++, place++) {
      if (cells[place] > greatest) greatest = cells[place];
      if (!(cells[place] >= 0) || x >= across && cells[place]) {
        throw new Error(`it gave a wrong cell to the place ${place}`);
      }
    }
  }
  return greatest;
}

function boundedPrices(prices: PatchSearch["prices"]): Int32Array {
  const bounded = new Int32Array(prices.length);
  for (let cell = 0; cell < prices.length; cell++) {
    bounded[cell] = Math.max(-MOST_PATCH_COST, Math.min(MOST_PATCH_COST, prices[cell]));
  }
  return bounded;
}

/** The engine's side of `Patches`. */
export class StoredPatches implements Patches {
  readonly #planes: Plane[];
  readonly #source: PatchSource;
  readonly #cells: Int32Array;
  readonly #greatestCell: number;
  readonly #guideDepth: number;

  constructor(private readonly kernels: Kernels, picture: PatchPicture) {
    const { width, height, planes, projection, cells, guide } = picture;
    this.#guideDepth = (guide?.length ?? 0) / (width * height);
    const fits = [...planes, cells].every(({ length }) => length === width * height);
    if (!planes.length || !fits || projection.length !== 4 * (planes.length + 1) || this.#guideDepth % 4) {
      throw new Error(`it made patches of arrays that do not suit ${planes.length} planes of ${width}×${height}`);
    }
    this.#greatestCell = checkedCells(picture);
    this.#cells = cells;
    this.#planes = planes.map((values) => planeOf(kernels, picture, values));
    this.#source = kernels.patchSource({ planes: this.#planes, projection, cells, guide });
  }

  search(maps: readonly FeatureMap[], field: PatchField, search: PatchSearch): PatchMatches {
    const { prices, shiftPrices = new Int32Array(1), guide } = search;
    if (maps.length !== this.#planes.length) {
      throw new Error(`it searched without a map for each of the patches' planes`);
    }
    this.#checkField(maps, field);
    if (prices.length <= this.#greatestCell) throw new Error("it searched without a price for each cell");
    if (!Number.isInteger(Math.log2(shiftPrices.length))) {
      throw new Error(`it searched with ${shiftPrices.length} prices for shifts. Give a power of two`);
    }
    if (
      guide && (guide.bytes.length !== this.#guideDepth * field.matches.length || !this.#isAffordable(guide.weight))
    ) {
      throw new Error(`it searched with a guide that does not suit the patches' own, or has too much weight`);
    }
    const planes = maps.map((map) => stored(map).plane);
    const bounded = { ...search, prices: boundedPrices(prices), shiftPrices: boundedPrices(shiftPrices) };
    return this.kernels.searchPatches(this.#source, planes, field, bounded);
  }

  vote(maps: readonly (FeatureMap | undefined)[], field: PatchField, vote: PatchVote): void {
    const planes = this.#planes.flatMap((from, i) => maps[i] ? [{ from, to: stored(maps[i]).planeToChange() }] : []);
    if (!planes.length) return;
    this.#checkField(planes.map(({ to }) => to), field);
    this.kernels.votePatches(planes, field, vote);
  }

  #isAffordable(weight: number): boolean {
    return weight >= 0 && weight * this.#guideDepth * 255 ** 2 <= MOST_PATCH_COST;
  }

  #checkField(maps: readonly Size[], { columns, rows, matches, weights }: PatchField): void {
    const [{ width, height }] = maps;
    if (Math.min(width, height) < PATCH_SIDE || maps.some((map) => map.width !== width || map.height !== height)) {
      throw new Error(`it matched patches of maps that differ in size, or are under ${PATCH_SIDE} pixels across`);
    }
    if (
      !matches.length || columns > width || rows > height ||
      [matches, weights ?? matches].some(({ length }) => length !== columns * rows)
    ) {
      throw new Error(
        `it gave a field that does not have ${columns}×${rows} patches, or has more than there are pixels`,
      );
    }
    for (let patch = 0; patch < matches.length; patch++) {
      if (!this.#cells[matches[patch]]) {
        throw new Error(`it matched a patch with the place ${matches[patch]}, of cell 0`);
      }
    }
  }
}
