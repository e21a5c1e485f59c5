/**
 * Steps are runs of kernels in which one's numbers decide what the next does. `HostSteps` defines them by waiting for
 * those numbers. A device, where waiting is slow, takes the whole step itself.
 */
import type { Plane } from "./plane.ts";

/** Numbers that were asked for, and waits for them. One wait brings all that have been asked for so far. */
export type Pending<T> = () => T;

/** A plane, and how much each of its samples counts. */
export interface WeightedPlane {
  readonly plane: Plane;
  readonly weights?: Plane;
}

/** The distribution of a plane's values. A flat plane has no variance, and a Gaussian's skewness and kurtosis. */
export interface Marginals {
  readonly mean: number;
  readonly variance: number;
  readonly skewness: number;
  readonly kurtosis: number;
  readonly range: readonly [low: number, high: number];
}

/** What a map's skewness or kurtosis should be, and what its mean and its deviation should be then. */
export interface MomentTarget {
  /** 3 for the skewness, 4 for the kurtosis. */
  readonly order: 3 | 4;
  readonly value: number;
  readonly mean: number;
  readonly deviation: number;
  /** The values are then clamped to this. Default: they are not. */
  readonly range?: readonly [low: number, high: number];
}

/** White noise along each of some directions in the space of a picture's channels. */
export interface Noise {
  /** A direction in each row. */
  readonly basis: Float64Array;
  /** For each direction, the key of `Kernels.fillNoise`. */
  readonly keys: readonly number[];
  /** The noise's deviation, over that of the picture along its direction. */
  readonly share: number;
}

/** What the momentum's guard remembers. */
export interface Guard {
  /** The last update of each channel. */
  readonly update: readonly Plane[];
  /** One sample: the share of each update that is made. */
  readonly damping: Plane;
}

/** What the guard leaves of later updates, each time that it sees an oscillation begin. */
export const GUARD_DAMPING = 0.85;

/** An update turns back if the cosine of its angle to the last is under this. */
export const TURNING_COSINE = -0.5;

/** The squared width of uniform noise, over its variance. */
export const WIDTH_PER_VARIANCE = 12;

/** A plane with less variance than this is flat. */
const FLAT_VARIANCE = 1e-14;

/** The steps that an iteration and its losses take. */
export interface Steps {
  /** The values of planes, for one wait. */
  read(planes: readonly Plane[]): Float32Array[];
  /** The entries that a Gram matrix has now. */
  entries(sums: { read(): Float64Array }): Pending<Float64Array>;
  marginals(of: WeightedPlane): Pending<Marginals>;
  /** The quantiles of each plane at (i + ½) / count, one plane after another. */
  histograms(of: readonly WeightedPlane[], count: number): Pending<Float64Array>;

  /** Moves each plane's values, keeping their order, `gain` of the way to the quantiles that `histograms` gave. */
  matchHistograms(of: readonly WeightedPlane[], wanted: Float64Array, gain: number): void;
  /** Portilla and Simoncelli's step: replaces the values with the cubic of them that comes nearest to a target. */
  matchMoment(of: WeightedPlane, target: MomentTarget): void;
  /** Adds noise to a picture's channels, and the same noise to those of its `past`, if that has any. */
  shake(picture: readonly Plane[], past: readonly Plane[], noise: Noise): void;
  /**
   * Adds a damped update to a picture. One that is longer than the last and points against it is the start of a growing
   * oscillation, so the guard shrinks it and all later ones.
   */
  advance(picture: readonly Plane[], update: readonly Plane[], guard: Guard): void;
  /** Throws `NotFinite` if a plane holds a NaN or an infinity: at once, or from a later call that waits. */
  checkFinite(planes: readonly Plane[]): void;
}

/** The error for a picture that is not finite. It completes a sentence about a stage. */
export class NotFinite extends Error {
  constructor() {
    super("it left a NaN or an infinity in the picture. Lower the weights or the momentum");
  }
}

/** Marginals from a mean, the moments of order 0 to 4 about it, and a range. */
export function marginalsOf(mean: number, central: readonly number[], range: Marginals["range"]): Marginals {
  const [, , variance, third, fourth] = central;
  if (!(variance > FLAT_VARIANCE)) return { mean, variance: 0, skewness: 0, kurtosis: 3, range };
  return { mean, variance, skewness: third / variance ** 1.5, kurtosis: fourth / variance ** 2, range };
}
