/** PatchMatch (Barnes et al. 2009), in whole numbers, so that every backend finds the same matches. */
import type { Grid, Plane } from "../kernels.ts";
import {
  cornerOf,
  type PatchField,
  type PatchMatches,
  type PatchSearch,
  type PatchSource,
  type PatchSourceData,
} from "../patches.ts";
import { Hash, PATCH_SIDE, SEARCH_BAND_ROWS } from "../wasm/protocol.ts";
import { valuesOf } from "./handles.ts";

/** A picture with four bytes for each sample. */
interface Texels extends Grid {
  readonly bytes: Uint8ClampedArray;
}

/** What this backend keeps of a source. */
interface TexelSource extends Texels {
  readonly projection: Float32Array;
  readonly cells: Int32Array;
  readonly guide?: Uint8Array;
}

/** The texels of some planes. Each step is rounded to single precision, as vector code rounds it. */
function packTexels(handles: readonly Plane[], projection: Float32Array): Texels {
  const [{ width, height }] = handles;
  const planes = handles.map(valuesOf);
  const bytes = new Uint8ClampedArray(4 * width * height);
  for (let at = 0; at < bytes.length; at++) {
    const first = at % 4 * (planes.length + 1);
    let sum = projection[first + planes.length];
    planes.forEach((plane, i) => sum = Math.fround(sum + Math.fround(plane[at >> 2] * projection[first + i])));
    bytes[at] = sum;
  }
  return { width, height, bytes };
}

/** See `Kernels.patchSource`. */
export function patchSource({ planes, projection, cells, guide }: PatchSourceData): TexelSource {
  return { ...packTexels(planes, projection), projection, cells, guide };
}

/** One patch's random whole numbers, each below the count that is asked for. */
function drawsFor(patch: number, key: number): (count: number) => number {
  let drawn = Math.imul(patch ^ key, Hash.First);
  return (count) => {
    drawn = drawn + Hash.Spread | 0;
    let hash = Math.imul(drawn ^ drawn >>> 16, Hash.First);
    hash = Math.imul(hash ^ hash >>> 13, Hash.Second);
    return Math.floor((hash >>> 8) * count / 2 ** 24);
  };
}

/** The squared distance between the patch of a periodic canvas at (left, top) and the source's at a place. */
function patchDistance(canvas: Texels, left: number, top: number, source: Texels, place: number): number {
  let sum = 0;
  for (let y = 0; y < PATCH_SIDE; y++) {
    for (let x = 0; x < PATCH_SIDE; x++) {
      const ours = 4 * ((top + y) % canvas.height * canvas.width + (left + x) % canvas.width);
      const theirs = 4 * (place + y * source.width + x);
      for (let byte = 0; byte < 4; byte++) sum += (canvas.bytes[ours + byte] - source.bytes[theirs + byte]) ** 2;
    }
  }
  return sum;
}

function guideCost({ guide }: PatchSearch, patch: number, source: TexelSource, place: number): number {
  if (!guide || !source.guide) return 0;
  const depth = source.guide.length / source.cells.length;
  let sum = 0;
  for (let byte = 0; byte < depth; byte++) {
    sum += (guide.bytes[patch * depth + byte] - source.guide[place * depth + byte]) ** 2;
  }
  return guide.weight * sum;
}

/**
 * See `Kernels.searchPatches`. The field is swept in bands of rows. A band sees its own new matches and the others' old
 * ones, so bands can run at once and in any order.
 */
export function searchPatches(
  handle: PatchSource,
  planes: readonly Plane[],
  field: PatchField,
  search: PatchSearch,
): PatchMatches {
  const source = handle as TexelSource;
  const canvas = packTexels(planes, source.projection);
  const { columns, rows } = field;
  const prices = new Int32Array(search.prices);
  const shiftPrices = new Int32Array(search.shiftPrices ?? [0]);
  const matches = field.matches.slice();
  const leftOf = (column: number): number => cornerOf(column, columns, canvas.width);
  const topOf = (row: number): number => cornerOf(row, rows, canvas.height);
  const bandOf = (row: number): number => Math.floor(row / SEARCH_BAND_ROWS);

  /** Improves one patch's match, and returns its distance. */
  function improve(patch: number): number {
    const column = patch % columns;
    const row = Math.floor(patch / columns);
    const corner = topOf(row) * source.width + leftOf(column);
    let best = { place: -1, cost: Infinity, distance: 0 };
    const consider = (place: number): void => {
      if (!source.cells[place]) return;
      const distance = patchDistance(canvas, leftOf(column), topOf(row), source, place);
      const shiftPrice = shiftPrices[place - corner & shiftPrices.length - 1];
      const cost = distance + prices[source.cells[place]] + shiftPrice + guideCost(search, patch, source, place);
      if (cost < best.cost) best = { place, cost, distance };
    };

    consider(matches[patch]);
    for (const [across, down] of [[-1, 0], [1, 0], [0, -1], [0, 1]]) {
      const otherRow = (row + down + rows) % rows;
      const known = bandOf(otherRow) === bandOf(row) ? matches : field.matches;
      const shift = (topOf(row + down) - topOf(row)) * source.width + leftOf(column + across) - leftOf(column);
      consider(known[otherRow * columns + (column + across + columns) % columns] - shift);
    }
    const draw = drawsFor(patch, search.key);
    for (let radius = search.radius; radius > 0; radius >>= 1) {
      const across = draw(2 * radius + 1) - radius;
      const down = draw(2 * radius + 1) - radius;
      consider(best.place + down * source.width + across);
    }
    for (let leap = 0; leap < search.leaps; leap++) {
      const across = draw(source.width);
      consider(draw(source.height) * source.width + across);
    }
    matches[patch] = best.place;
    return best.distance;
  }

  let distance = 0;
  for (let step = 0; step < matches.length; step++) {
    const patch = search.key & 1 ? matches.length - 1 - step : step;
    if (field.weights?.[patch] !== 0) distance += improve(patch);
  }
  return { matches, distance };
}
