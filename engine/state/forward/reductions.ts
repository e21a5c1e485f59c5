/** The statistics that a forward pass ends in, beside their ways back. Both honour the pixel weights. */
import type { Group, Kernels } from "../../../kernels/kernels.ts";
import { type MapGroups, nameOf, stored, type StoredMap } from "../feature_map.ts";
import { measureGram } from "../gram.ts";
import type { Workspace } from "../workspace.ts";
import type { Statistic, Statistics } from "../../statistics.ts";
import type { Tape } from "./tape.ts";

/** The rows whose Gram matrix holds a map's mean, beside its diagonal. */
function withOnes(map: StoredMap): Group {
  const weights = map.weightPlane();
  return { planes: [map.plane], ones: true, weights: weights && [weights] };
}

/** The gradient of a mean is the weights. */
function seedMean(kernels: Kernels, tape: Tape, map: StoredMap, slope: number): void {
  const weights = map.weightPlane();
  if (weights) tape.addTo(map, weights, slope);
  else kernels.applyCubic(tape.gradientOf(map), [slope, 1], [-Infinity, Infinity]);
}

/** See `Operations.mean`. */
export function recordMeans(kernels: Kernels, tape: Tape, groups: MapGroups): Statistics {
  const statistics: Record<string, Statistic> = {};
  for (const [name, members] of groups) {
    const maps = members.map(stored);
    const values = kernels.scope(() => Float64Array.from(kernels.gram(maps.map(withOnes)), (sums) => sums.read()[1]));
    statistics[name] = { kind: "mean", values, labels: maps.map(({ label }) => nameOf(label)) };
    tape.recordStatistic(
      statistics[name],
      (slopes) => maps.forEach((map, i) => seedMean(kernels, tape, map, slopes[i])),
    );
  }
  return statistics;
}

/** For G = ⟨w U Uᵀ⟩ and the slopes R, the gradient is w (R + Rᵀ) U. */
function seedGram(kernels: Kernels, tape: Tape, maps: readonly StoredMap[], slopes: Float64Array): void {
  const order = maps.length;
  const symmetric = Float32Array.from(
    slopes,
    (slope, at) => slope + slopes[at % order * order + Math.floor(at / order)],
  );
  const gradients = maps.map((map) => tape.gradientOf(map));
  const weights = maps[0].weightPlane();
  kernels.scope(() => {
    let inputs = maps.map(({ plane }) => plane);
    if (weights) {
      const jobs = inputs.map((plane) => ({ out: kernels.plane(plane), a: plane, b: weights }));
      kernels.pairwise("product", jobs);
      inputs = jobs.map(({ out }) => out);
    }
    kernels.convolve({ inputs, outputs: gradients, size: 1, weights: symmetric, adding: true });
  });
}

/** See `Operations.gram`. */
export function recordGrams(workspace: Workspace, tape: Tape, groups: MapGroups): Statistics {
  const statistics = measureGram(workspace, groups, {});
  for (const [name, maps] of groups) {
    tape.recordStatistic(statistics[name], (slopes) => seedGram(workspace.kernels, tape, maps.map(stored), slopes));
  }
  return statistics;
}
