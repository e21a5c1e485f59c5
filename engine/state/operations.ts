/** What a stage that is only a forward pass is written with. */
import type { FeatureMap, MapGroups } from "./feature_map.ts";
import type { TransformOptions } from "./parts.ts";
import type { Statistics } from "../statistics.ts";

/** One layer of a convolutional network. */
export interface Convolution {
  /** The side of its filters, which is odd. */
  readonly size: number;
  /** Outputs × inputs × size × size, as PyTorch's `Conv2d` has them. Do not change them afterwards. */
  readonly weights: Float32Array;
  /** One for each output. Default: zeros. */
  readonly biases?: Float32Array;
}

/** Operations whose gradients the engine knows. Each makes new maps, and every grid wraps around. */
export interface Operations {
  /** The number of scales at this resolution. */
  readonly scales: number;
  /** The bands of each map under the pipeline's wavelets. A map on a grid that is halved n times has none under scale n. */
  filter(maps: readonly FeatureMap[], options?: Pick<TransformOptions, "principal" | "wavelets">): FeatureMap[];
  /** max(x, 0). */
  rectify(maps: readonly FeatureMap[]): FeatureMap[];
  /** √(re² + im²) for each pair of maps, or |re| without `im`. */
  modulus(re: readonly FeatureMap[], im?: readonly FeatureMap[]): FeatureMap[];
  /** a · b for each pair of maps. */
  product(a: readonly FeatureMap[], b: readonly FeatureMap[]): FeatureMap[];
  /** One map: the sum of some maps of one grid, each times its factor. Default: 1. */
  sum(maps: readonly FeatureMap[], factors?: readonly number[]): FeatureMap;
  /** Each map, moved by whole samples. */
  shift(maps: readonly FeatureMap[], right: number, down: number): FeatureMap[];
  /** The means of each map's 2×2 blocks. An odd last row or column is left out. */
  pool(maps: readonly FeatureMap[]): FeatureMap[];
  /** The outputs of a layer for some maps of one grid. An output's label has its place as `channel`. */
  convolve(maps: readonly FeatureMap[], layer: Convolution): FeatureMap[];

  /** For each group, a statistic with the mean of each of its maps. */
  mean(groups: MapGroups): Statistics;
  /** For each group of maps on one grid, a statistic with the means of their products. */
  gram(groups: MapGroups): Statistics;
}

/** From some maps to statistics, each of which is just as `mean` or `gram` gave it. */
export type Forward = (maps: readonly FeatureMap[], operations: Operations) => Statistics;

/** A forward pass over some maps. Each call runs it afresh, on their values at that time. */
export interface Differentiable {
  /** Its statistics. */
  measure(): Statistics;
  /** Σ ‖S − S*‖² / ‖S*‖² over its statistics, so that each counts alike. */
  loss(target: Statistics): number;
  /** For each map, a new one with the derivative of that loss by each sample. */
  gradient(target: Statistics): FeatureMap[];
  /**
   * Moves the maps downhill, `weight` times as far as the loss would fall if the pass were linear. It returns the trail
   * of its last steps: given back at the next step on the same grid and target, that makes the direction better.
   */
  descend(target: Statistics, weight?: number, trail?: Float32Array): Float32Array;
}
