/** What the state hands to a stage besides maps, and the options of the calls that make it. */
import type { Statistics } from "../statistics.ts";
import type { FeatureMap, Label } from "./feature_map.ts";

/** How to filter a set of maps. */
export interface TransformOptions {
  /** Filter the principal components of the picture's channels, the strongest first, in place of the channels. */
  readonly principal?: boolean;
  /** Which wavelets a source gets. Default: all. */
  readonly wavelets?: (source: Label, wavelet: Omit<Label, "channel">) => boolean;
  /** False leaves out the lowpass, the highpass and the residual, which then stay as they are. */
  readonly passes?: boolean;
}

/** The wavelet transform of a set of maps. */
export interface Transform {
  readonly bands: readonly FeatureMap[];
  readonly lowpass: readonly FeatureMap[];
  readonly highpass: readonly FeatureMap[];
  /** For each source that did not get every wavelet: what the others would have held, in one map. */
  readonly residual: readonly FeatureMap[];
  /** New maps with the values that some of the bands had when they were made. */
  original(bands: readonly FeatureMap[]): FeatureMap[];
  /** For each source, a new map of what the changes to this transform amount to, by the dual frame. */
  change(): FeatureMap[];
  /** Adds `change()` to the sources. */
  invert(): void;
  /**
   * Theorem 2. Given the sums of σ(w) and σ(−w) over the scales of every wavelet, finds the sources that they, the
   * lowpass and the highpass stand for, by the duals of the summed filters. Every map is then filtered from those.
   */
  invertSums(sums: readonly FeatureMap[]): void;
}

/** Which Gram matrix to take of a group of maps. */
export interface GramOptions {
  /** Take σ(w) and σ(−w) of each map w, in place of w. */
  readonly rectified?: boolean;
  /** `ignore` takes the plain mean of products. `keep` takes the covariance, and `match` the means as well. */
  readonly means?: "ignore" | "keep" | "match";
}

/** How to move a group of maps to a Gram matrix. */
export interface MatchOptions extends GramOptions {
  /** The share of the move to make. Default: 1. */
  readonly weight?: number;
  /** From moved rectified maps V₊ and V₋ to a band: V₊ − V₋, or (default) V₊ where it was positive and −V₋ elsewhere. */
  readonly back?: "gated" | "difference";
  /** `exact` takes a matrix root. `first-order` (default) is much faster, and has the same fixed points. */
  readonly solver?: "exact" | "first-order";
  /** Put V₊ and V₋ into the part "kept-rectified", where a later `sumScales` finds them. */
  readonly keep?: boolean;
}

/** U = σ(w) and σ(−w), for each map w of some groups. The kernels work them out as they go, so they take no memory. */
export interface RectifiedGroups {
  /** Takes each group's Gram matrix, C = ⟨U Uᵀ⟩. */
  correlate(options?: Pick<GramOptions, "means">): Correlation;
}

/** The Gram matrices of some groups. They stay with the kernels until they are read. */
export interface Correlation {
  /** Waits for them, and gives them as statistics. */
  read(): Statistics;
  /** Finds V = AU for each group, where A is the linear map that reaches the target and moves U least. */
  match(target: Statistics, options?: Pick<MatchOptions, "solver">): GramMatch;
}

/** Groups of maps, moved to their targets. The maps must stay as they were correlated until it is inverted. */
export interface GramMatch {
  /** Takes the move back through the rectification, and into the maps. */
  invert(options?: Pick<MatchOptions, "weight" | "back" | "keep">): void;
}

/**
 * The part "kept-rectified". After a Gram step V₊ and V₋ are no longer the two halves of any one band, so the band
 * cannot hold them. The part is empty at the start of each iteration.
 */
export interface KeptRectified {
  /** The V₊ and V₋ that a step with `keep` made of a band, unless the band has changed since. */
  of(band: FeatureMap): readonly [plus: FeatureMap, minus: FeatureMap] | undefined;
}

/** The kinds of part that the built-in stages pass on. A plugin's own part may be anything. */
export type Part = Transform | readonly FeatureMap[] | KeptRectified;
