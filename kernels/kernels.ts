/**
 * The interface that every backend implements. Data lies in the backend's memory, behind handles. Calls take lists of
 * independent jobs, which a backend may thread, and may return before their work is done. A call waits only if it gives
 * numbers back or is `finish`. `write` takes its turn among the calls, which may mean waiting too.
 */
import type { ConvolutionJob, PairJob, PairOperation } from "./network.ts";
import type { Grid, Plane } from "./plane.ts";
import type {
  PatchField,
  PatchMatches,
  PatchSearch,
  PatchSource,
  PatchSourceData,
  PatchVote,
  VotedPlane,
} from "./patches.ts";
import type { Steps } from "./steps.ts";

export type { Grid, Plane };

/** The values from `low` to `high`. */
export type Range = [low: number, high: number];

/** The DFT of a plane, laid out as its backend likes. */
export type Spectrum = Grid;

/** The frequency response of a filter that is real in space. A part that is absent is zero. */
export interface Filter extends Grid {
  readonly re?: Float32Array;
  readonly im?: Float32Array;
}

/** A square single-precision matrix in a backend's memory. */
export interface Matrix {
  readonly order: number;
}

/** A list of whole numbers in a backend's memory. */
export interface Indices {
  readonly length: number;
}

/** The rings of pixels just inside a hole. */
export interface Rim {
  /** For each pixel: 0 if it is known, else its ring from 1 on, and a greater number beyond the last ring. */
  readonly depths: Plane;
  /** The pixels of the rings, the outermost first. */
  readonly pixels: Indices;
  /** The number of rings. */
  readonly rings: number;
}

/** What became of a window of a plane. */
export interface WindowChange {
  /** The whole plane that the window was cut from, which is not the one that the change is added to. */
  readonly before: Plane;
  /** On the window's grid: its new values, and a factor for each one's change. */
  readonly moved: Plane;
  readonly shares: Plane;
  /** A factor for all. */
  readonly gain: number;
}

/** A plane and the filter that makes it. Both lie on one grid, which may be coarser than the source's. */
export interface Band {
  readonly filter: Filter;
  readonly plane: Plane;
}

/** The bands of one source. */
export interface ForwardJob {
  readonly source: Spectrum;
  readonly bands: readonly Band[];
}

/** out = IDFT(gain · Σ conj(filter) · DFT(plane) − less · source), on the source's grid. */
export interface InverseJob extends ForwardJob {
  readonly gain: Filter;
  readonly less: Filter;
  readonly out: Plane;
}

/**
 * The rows of one Gram matrix. Each grid is the first one halved some times, and a coarse sample stands for the whole
 * block of fine ones that it covers.
 */
export interface Group {
  /** Finest grid first. */
  readonly planes: readonly Plane[];
  /** Each plane w gives the rows σ(w) and σ(−w), in place of w. */
  readonly rectified?: boolean;
  /** A row of ones comes last. */
  readonly ones?: boolean;
  /** Where `mix` stores each moved row but the ones. */
  readonly keep?: readonly Plane[];
  /** Weights of mean 1 for the first plane's grid, and their block means for every halving of it. */
  readonly weights?: readonly Plane[];
}

/** The rectified sums over scales of some bands: plus = Σ σ(w), minus = Σ σ(−w), interpolated onto one grid. */
export interface ScaleSum {
  /** Finest grid first. */
  readonly bands: readonly Plane[];
  readonly plus: Plane;
  readonly minus: Plane;
}

/** The weighted mean of UUᵀ for a group's rows U. */
export interface Sums {
  readonly order: number;
  /** Waits for it, and returns a copy of its entries, row by row. */
  read(): Float64Array;
}

/** What a group's Gram matrix should become. With a row of ones, that is the covariance of the other rows. */
export interface TransportJob {
  readonly gram: Sums;
  /** It must not change afterwards: a backend may keep what it derives from it. */
  readonly target: Float64Array;
  /** The means that those rows should have. Default: as they are. */
  readonly means?: Float64Array;
}

/** `exact` takes a matrix root. `first-order` is much faster, and has the same fixed points. */
export type Solver = "exact" | "first-order";

/** The eigenvalues of a symmetric matrix, with an eigenvector in each row of `vectors`. */
export interface Eigen {
  readonly values: Float64Array;
  readonly vectors: Float64Array;
}

/** The highest power that `Kernels.moments` takes. */
export const MOST_MOMENT_ORDER = 12;

/** What has passed between the host and a device. */
export interface DeviceCounts {
  readonly readBacks: number;
  readonly dispatches: number;
  /** How many were made. */
  readonly buffers: number;
  readonly bindGroups: number;
}

/** What a backend adds if it runs on a device of its own, where each wait costs as much as several iterations. */
export interface Device {
  readonly steps: Steps;
  /** The kernels that it leaves to the processor. A phase that needs no others should run on these alone. */
  readonly host: Kernels;
  /** The samples of the maps that a stage should hold at once. */
  readonly batchSamples: number;
  /** Starts the work that was asked for, and does not wait for it. */
  send(): void;
  /** Says what to throw for a fault in the work that follows, which shows only at a later wait. */
  blame(explain: (fault: Error) => Error): void;
  counts(): DeviceCounts;
}

/** The numerical core. Results do not depend on the number of threads. */
export interface Kernels {
  readonly device?: Device;
  /** The threads at work, the caller's included. */
  readonly threads: number;
  /** The bytes that the backend may take, and the most that it has held since the last `reset`. */
  readonly memoryLimit: number;
  memoryUsed(): number;

  /** A plane with arbitrary contents. It lasts to the end of the scope, or until `reset` outside of any. */
  plane(grid: Grid): Plane;
  /** A matrix with the given entries, which lasts as a plane does. */
  matrix(order: number, entry: (i: number, j: number) => number): Matrix;
  /** A copy of some whole numbers, which lasts as a plane does. */
  indices(list: ArrayLike<number>): Indices;
  /** A filter from its row-major response. It lasts until `reset`. */
  filter(response: Filter): Filter;
  /** The row-major response of a filter. Do not change it. */
  responseOf(filter: Filter): Filter;
  /** Σ|filter|² at each frequency of a grid that is no coarser than theirs, row by row. */
  power(filters: readonly Filter[], grid: Grid): Float32Array;
  /** Runs `work`, then takes back what it was given. */
  scope<T>(work: () => T): T;
  /** Runs `work` outside of every scope, so that what it is given lasts until `reset`. */
  lasting<T>(work: () => T): T;
  /** Waits for all the work that was asked for, and throws what went wrong in it. */
  finish(): void;
  /** Takes back everything. */
  reset(): void;
  /** Stops the threads and gives up the memory. */
  close(): void;

  /** The unnormalised DFT of a row-major complex picture of any size, in place. */
  fft(re: Float32Array, im: Float32Array, grid: Grid, inverse: boolean): void;
  /** The spectra of planes. They last as planes do. */
  spectra(planes: readonly Plane[]): Spectrum[];
  /** Fills each band with its source, filtered, and sampled on the band's grid. */
  forward(jobs: readonly ForwardJob[]): void;
  /** The way back from `forward`. */
  inverse(jobs: readonly InverseJob[]): void;

  /** The weighted means of t⁰ … t^order, for t = (value − centre) / scale. */
  moments(plane: Plane, weights: Plane | undefined, centre: number, scale: number, order: number): number[];
  /** The least and the greatest of the values that have weight. */
  extremes(plane: Plane, weights?: Plane): Range;
  /** The weighted quantiles at (i + ½) / count, from a fine histogram of a range that holds them. */
  quantiles(plane: Plane, weights: Plane | undefined, range: Range, count: number): Float64Array;
  /** Replaces each value with a cubic of it, clamped to a range. The coefficients start with the constant. */
  applyCubic(plane: Plane, coefficients: readonly number[], range: Range): void;
  /** Moves each value by `gain` times the piecewise linear change that takes the quantiles `from` to the quantiles `to`. */
  moveQuantiles(plane: Plane, from: Float64Array, to: Float64Array, gain: number): void;
  /** out = p·a + q·b, on one grid. `out` may be one of the two. */
  combine(out: Plane, p: number, a: Plane, q: number, b: Plane): void;
  /** Fills a plane with white noise, uniform between −½ and ½, which a 32-bit key fixes. */
  fillNoise(plane: Plane, key: number): void;
  /** Fills a plane with zeros. */
  clear(plane: Plane): void;

  /** Moves a plane's values by whole samples, around its edges. */
  shift(plane: Plane, right: number, down: number): void;
  /** Fills a plane with the means of the 2×2 blocks of one that is twice as wide and as high. */
  blockMeans(fine: Plane, coarse: Plane): void;
  /** Copies a periodic plane into the corner of one that is no smaller, and continues it smoothly over the rest. */
  pad(from: Plane, to: Plane): void;
  /** The way back from `pad`: adds a change, which it may spoil, to a plane that is no larger. */
  addFolded(from: Plane, to: Plane): void;
  /** Fills `part` with the window of a plane whose corner is at a sample of it. The window wraps around the edges. */
  cutWindow(whole: Plane, part: Plane, left: number, top: number): void;
  /** The way back from `cutWindow`: adds gain · shares · (moved − before) to that window. */
  addWindow(whole: Plane, change: WindowChange, left: number, top: number): void;
  /** Sets the pixels outside a hole to the known ones. Their correction carries on into the rim, and dies away there. */
  restoreKnown(plane: Plane, known: Plane, rim: Rim): void;

  /** The transpose of `pad`: adds a gradient, which it spoils, to a plane that is no larger. */
  addPadTranspose(from: Plane, to: Plane): void;
  /** Adds each sample of a plane to the 2×2 block that `blockMeans` would make it of. */
  addToBlocks(coarse: Plane, fine: Plane): void;
  /** A function of two planes, sample by sample. */
  pairwise(operation: PairOperation, jobs: readonly PairJob[]): void;
  /** Each output is its bias plus the sum of the inputs, each correlated with a filter of its own. */
  convolve(job: ConvolutionJob): void;

  /** Each group's Gram matrix. They last as planes do. */
  gram(groups: readonly Group[]): Sums[];
  /** The least moves that take groups to their targets, for `mix`. They last as planes do. */
  transport(jobs: readonly TransportJob[], solver: Solver): Matrix[];
  /**
   * Moves each group's rows by SᵀU, averaged onto each row's grid, and adds `gain` times each row's move to its
   * plane, or subtracts it for σ(−w). With `gated`, a rectified row does so only where it is positive.
   */
  mix(groups: readonly Group[], moves: readonly Matrix[], gain: number, gated: boolean): void;

  /** Fills `plus` and `minus`. With `opposites`, sums the bands into `plus` and those into `minus`, unrectified. */
  sumScales(jobs: readonly (ScaleSum & { readonly opposites?: readonly Plane[] })[]): void;
  /** The way back: adds gain · plus to each band where its gate is positive, and −gain · minus elsewhere. */
  spreadScales(jobs: readonly (ScaleSum & { readonly gates: readonly Plane[] })[], gain: number): void;

  /** Makes a picture ready to be searched. It lasts as a plane does. */
  patchSource(data: PatchSourceData): PatchSource;
  /** One sweep for better matches of a periodic canvas, which has a plane for each of the source's. It waits. */
  searchPatches(source: PatchSource, canvas: readonly Plane[], field: PatchField, search: PatchSearch): PatchMatches;
  /** Paints planes of a periodic canvas from their matches. What no patch with weight covers stays as it is. */
  votePatches(planes: readonly VotedPlane[], field: PatchField, vote: PatchVote): void;

  /** Diagonalises symmetric matrices. */
  eigen(matrices: readonly Float64Array[]): Eigen[];
  /** For positive definite C = LLᵀ and T: A = L⁻ᵀ(LᵀTL)^½L⁻¹, the symmetric matrix with ACA = T. */
  nearestMaps(jobs: readonly { readonly current: Float64Array; readonly target: Float64Array }[]): Float64Array[];
}

/** A new plane with some values. */
export function planeOf(kernels: Kernels, grid: Grid, values: ArrayLike<number>): Plane {
  const plane = kernels.plane(grid);
  plane.write(values);
  return plane;
}

/** The number of a group's rows. */
export function rowsOf({ planes, rectified, ones }: Group): number {
  return (rectified ? 2 : 1) * planes.length + (ones ? 1 : 0);
}

/** The side of a square matrix that is stored flat. */
export function orderOf(matrix: ArrayLike<number>): number {
  return Math.round(Math.sqrt(matrix.length));
}

/** How many times `fine` must be halved to give `coarse`. */
export function halvings(fine: Grid, coarse: Grid): number {
  return Math.clz32(coarse.width) - Math.clz32(fine.width);
}

/** The signed frequency, in cycles per picture, at index k of an n-point DFT. */
export function cycles(k: number, n: number): number {
  return 2 * k < n ? k : k - n;
}

/** The range of some values in rising order, widened a little if it is empty. */
export function spanOf(rising: Float64Array): Range {
  const low = rising[0];
  return [low, Math.max(rising[rising.length - 1], low + 1e-12 * (1 + Math.abs(low)))];
}
