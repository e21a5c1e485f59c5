/** What the patch kernels take. They compare square patches of a canvas with those of a source picture. */
import type { Grid, Plane } from "./plane.ts";

/**
 * A picture to take patches from. A patch goes by its place: the index of its top left sample, row by row. Patches are
 * compared as texels, which are four bytes for each sample, so the cost does not grow with the planes.
 */
export interface PatchSourceData {
  readonly planes: readonly Plane[];
  /** For each byte of a texel: a factor for each plane, then an offset. The sum is rounded, and clamped to 0..255. */
  readonly projection: Float32Array;
  /** For each place, the index of its price. Cell 0 is never chosen: give it to every patch that leaves the picture. */
  readonly cells: Int32Array;
  /** For each place, some bytes to compare with a search's `guide`: a multiple of four. */
  readonly guide?: Uint8Array;
}

/** A source in a backend's memory. */
export type PatchSource = Grid;

/** Patches that are spread evenly over a periodic canvas, row by row, and the source's patch for each. */
export interface PatchField {
  readonly columns: number;
  readonly rows: number;
  /** A place in the source for each patch. */
  readonly matches: Int32Array;
  /** How much each patch counts in a vote. One with no weight is not searched either. Default: 1. */
  readonly weights?: Float32Array;
}

/** One sweep of PatchMatch, for the least squared distance between texels, plus the prices, plus the guide's cost. */
export interface PatchSearch {
  /** For each cell. They are cut to whole numbers. */
  readonly prices: Int32Array | Float32Array;
  /**
   * Prices for shifts, whose number is a power of two. A match's shift is its place less that of the patch's own corner,
   * were the canvas as wide as the source, modulo that number.
   */
  readonly shiftPrices?: Int32Array | Float32Array;
  /** A patch tries its neighbours' matches, and then one at random within this, half of this, and so on, of its own. */
  readonly radius: number;
  /** How many places it tries anywhere in the source. */
  readonly leaps: number;
  /** Fixes the random places, and by its lowest bit the sweep's direction. */
  readonly key: number;
  /** For each patch, as many bytes as the source's guide has. Their squared distance costs `weight`, a whole number. */
  readonly guide?: { readonly bytes: Uint8Array; readonly weight: number };
}

/** What a sweep found. */
export interface PatchMatches {
  readonly matches: Int32Array;
  /** The sum of their squared distances, without prices or guides. */
  readonly distance: number;
}

/** How matches make a picture: each sample is their mean under a Gaussian window. */
export interface PatchVote {
  /** The window's deviation, in samples. */
  readonly deviation: number;
  /** The share of the way from the old picture to the voted one. At 1 the old picture is not read. */
  readonly gain: number;
  /** Then give each sample the values of the one match that is nearest to that, so that no new colour appears. */
  readonly snap: boolean;
}

/** A plane of the source, and the plane of the canvas that is voted from it. */
export interface VotedPlane {
  readonly from: Plane;
  readonly to: Plane;
}

/** Where patch `index`, of `count` along a side of `length` samples, starts. */
export function cornerOf(index: number, count: number, length: number): number {
  return Math.floor(index * length / count);
}

/** A vote's window along one axis. */
export function voteWindow(side: number, deviation: number): Float32Array {
  const centre = (side - 1) / 2;
  return Float32Array.from({ length: side }, (_, i) => Math.exp(-(((i - centre) / deviation) ** 2) / 2));
}
