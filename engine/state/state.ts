import type { Size } from "../../image/image.ts";
import type { MomentTarget } from "../../kernels/steps.ts";
import type { Sample, Statistic, Statistics } from "../statistics.ts";
import type { FeatureMap, Label, MapGroups } from "./feature_map.ts";
import type { KeptArray, Span } from "./memory.ts";
import type { Patches, PatchPicture } from "./patches.ts";
import type { Differentiable, Forward } from "./operations.ts";
import type { GramOptions, MatchOptions, RectifiedGroups, Transform, TransformOptions } from "./parts.ts";

/** What a stage works on: one pass over one picture. Every reduction here honours the pixel weights. */
export interface State {
  /** The picture: a map for each channel that is neither flat nor a copy of another. */
  readonly pixels: readonly FeatureMap[];
  /** The number of scales at this resolution. */
  readonly scales: number;
  /** The share of the full size at which this phase runs. */
  readonly resolution: number;
  /** The canvas's full size. */
  readonly size: Size;
  /** In a fill: the canvas at full size, with the pixels that stay as `known`. */
  readonly given?: Sample;
  /** Under a guide, for a stage with `fullSize`: each region's share of each pixel of the canvas, at full size. */
  readonly regions?: readonly Float32Array[];
  /** The start at full size, if its layout is to be kept. It lacks the last channels if those are of material maps. */
  readonly layout?: Sample;
  /** In a tile set: the first tile, repeated over the canvas at full size. A regular pattern keeps in step with it. */
  readonly firstTile?: Sample;
  /** The principal components of the reference's channels, in rows, the strongest first. */
  readonly basis: Float64Array;
  /** The channels that hold the X and the Y of each normal map, which are stored about ½. */
  readonly normals: readonly (readonly [x: number, y: number])[];
  /** How far the phase has come, from 0 to 1. */
  readonly progress: number;
  /** A uniform number in [0, 1), fixed by the seed, the iteration and the stage. */
  random(): number;

  /** A part that an earlier stage made: a `Part`, or whatever a plugin put there. */
  get<Kind = Transform>(name: string): Kind;
  /** Makes or replaces a part. The stage must list it under `writes`. */
  set(name: string, part: unknown): void;
  /** What this stage last kept under a name, in this phase or an earlier one. Do not change it. */
  kept<Kind extends KeptArray = Float64Array>(name: string): Kind | undefined;
  /** Keeps an array for later iterations, and in checkpoints. List its name under `keeps`, and change it no more. */
  keep(name: string, values: KeptArray): void;
  /** What `make` gave the first time that this stage asked. A resumed run makes it again, so it must give the same. */
  remember<T>(name: string, span: Span, make: () => T): T;
  /** A new map of zeros on the grid of another. */
  createMap(label: Label, like: FeatureMap): FeatureMap;
  /** Calls `work` on runs of the groups, frees the maps that it made, and so bounds memory when each map begets `growth`. */
  inBatches(groups: MapGroups, growth: number, work: (maps: readonly FeatureMap[]) => void): void;

  /** Moves a map by whole samples, wrapping around its grid. Its weights stay where they are. */
  shift(map: FeatureMap, right: number, down: number): void;
  /** Replaces n maps of one grid with a row-major n × n matrix, or its transpose, times them. */
  recombine(maps: readonly FeatureMap[], matrix: Float64Array, transposed?: boolean): void;

  /** Filters maps of one grid with the pipeline's bank. */
  transform(sources: readonly FeatureMap[], options?: TransformOptions): Transform;
  /**
   * For each wavelet, the sums of σ(w) and of σ(−w) over its bands, on the picture's grid halved `halvings` times.
   * Where "kept-rectified" has V₊ and V₋ for all of a wavelet's bands, it sums those.
   */
  sumScales(bands: readonly FeatureMap[], halvings?: number): FeatureMap[];
  /** The way back: adds `weight` times each sum's change to its bands, where `gates` (default: they) have its sign. */
  spreadScales(
    changes: readonly FeatureMap[],
    bands: readonly FeatureMap[],
    weight: number,
    gates?: readonly FeatureMap[],
  ): void;

  /** The first step of a rectified Gram step. `gram` and `matchGram` take all of its steps in one call. */
  rectify(groups: MapGroups): RectifiedGroups;
  /** The Gram matrix of each group. */
  gram(groups: MapGroups, options?: GramOptions): Statistics;
  /** Moves each group by the linear map that reaches its target and moves it least. No map may be in two groups. */
  matchGram(groups: MapGroups, target: Statistics, options?: MatchOptions): void;
  /** The means of t⁰ … t^order, for t = (value − centre) / scale. The order is at most 12. */
  moments(map: FeatureMap, order: number, centre?: number, scale?: number): number[];
  /** The least and the greatest value. */
  extremes(map: FeatureMap): [number, number];
  /** Replaces each value with a polynomial of it, of degree 3 at most and constant first, clamped to a range. */
  applyPolynomial(map: FeatureMap, coefficients: readonly number[], low?: number, high?: number): void;
  /** The statistics "mean", "variance", "skewness", "kurtosis" and "range", with a row for each map. */
  marginals(maps: readonly FeatureMap[]): Statistics;
  /** Replaces a map's values with the cubic of them that comes nearest to a skewness or a kurtosis. */
  matchMoment(map: FeatureMap, target: MomentTarget): void;
  /** What `quantiles` gives, as a statistic. On a GPU, a pass waits only once for all statistics that the state made. */
  histograms(maps: readonly FeatureMap[], count: number): Statistic;
  /** The quantiles of each map at (i + ½) / count, one map after another. */
  quantiles(maps: readonly FeatureMap[], count: number): Float64Array;
  /** Moves each map's values, keeping their order, `weight` of the way to the quantiles that `quantiles` gave. */
  matchQuantiles(maps: readonly FeatureMap[], quantiles: Float64Array, weight?: number): void;
  /** The patches of a picture, to search and to vote with. They last as a map does, or for a phase if it remembers them. */
  patches(picture: PatchPicture): Patches;
  /** A forward pass over some maps, with the loss, the gradient and the step that follow from it. */
  differentiate(maps: readonly FeatureMap[], forward: Forward): Differentiable;
  /** The unnormalised DFT of a row-major complex picture of any size, in place. */
  fft(re: Float32Array, im: Float32Array, size: Size, inverse?: boolean): void;
}
