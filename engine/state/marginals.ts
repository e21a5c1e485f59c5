/** The statistics of single maps' values. */
import { stepsOf } from "../../kernels/host_steps.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import type { MomentTarget, WeightedPlane } from "../../kernels/steps.ts";
import { pendingStatistic, type Statistic, type Statistics } from "../statistics.ts";
import { type FeatureMap, nameOf, stored } from "./feature_map.ts";

function toRead(map: FeatureMap): WeightedPlane {
  return { plane: stored(map).plane, weights: stored(map).weightPlane() };
}

function toChange(map: FeatureMap): WeightedPlane {
  return { plane: stored(map).planeToChange(), weights: stored(map).weightPlane() };
}

function labelsOf(maps: readonly FeatureMap[]): string[] {
  return maps.map(({ label }) => nameOf(label));
}

/** See `State.marginals`. */
export function measureMarginals(kernels: Kernels, maps: readonly FeatureMap[]): Statistics {
  const labels = labelsOf(maps);
  const rows = maps.map((map) => stepsOf(kernels).marginals(toRead(map)));
  const column = (name: "mean" | "variance" | "skewness" | "kurtosis"): Statistic =>
    pendingStatistic({ kind: "mean", labels }, () => Float64Array.from(rows, (row) => row()[name]));
  return {
    mean: column("mean"),
    variance: column("variance"),
    skewness: column("skewness"),
    kurtosis: column("kurtosis"),
    range: pendingStatistic({ kind: "extreme", labels }, () => Float64Array.from(rows.flatMap((row) => row().range))),
  };
}

/** See `State.matchMoment`. */
export function matchMoment(kernels: Kernels, map: FeatureMap, target: MomentTarget): void {
  const { order, value, mean, deviation } = target;
  if (order !== 3 && order !== 4) throw new Error(`it matched a moment of order ${order}. Give 3 or 4`);
  if (![value, mean, deviation].every(Number.isFinite)) {
    throw new Error(`it matched a moment to ${value}, a mean of ${mean} and a deviation of ${deviation}. Give numbers`);
  }
  stepsOf(kernels).matchMoment(toChange(map), target);
}

/** See `State.histograms`. */
export function measureHistograms(kernels: Kernels, maps: readonly FeatureMap[], count: number): Statistic {
  const values = stepsOf(kernels).histograms(maps.map(toRead), count);
  return pendingStatistic({ kind: "quantiles", shape: [maps.length, count], labels: labelsOf(maps) }, values);
}

/** See `State.matchQuantiles`. */
export function matchQuantiles(
  kernels: Kernels,
  maps: readonly FeatureMap[],
  wanted: Float64Array,
  weight: number,
): void {
  if (maps.length) stepsOf(kernels).matchHistograms(maps.map(toChange), wanted, weight);
}
