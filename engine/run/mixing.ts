/** Statistics of several references, or of another size. What happens to each depends on its kind alone. */
import type { Size } from "../../image/image.ts";
import { product, transpose } from "../../kernels/js/algebra.ts";
import { withRidge } from "../../kernels/grams.ts";
import { cycles, type Kernels, orderOf } from "../../kernels/kernels.ts";
import { shapeOf, type Statistic, type Targets } from "../statistics.ts";

/** Whether references are samples of one texture, or textures to find one between. */
export type Mixing = "pool" | "blend";

/** An old frequency bin, and the share of a new one that it covers. */
type Overlap = [bin: number, share: number];

/** For each frequency of a new axis, the old ones that its bin overlaps. */
function overlaps(from: number, to: number): Overlap[][] {
  return Array.from({ length: to }, (_, k) => {
    const low = (cycles(k, to) - 0.5) * from / to;
    const high = low + from / to;
    const shares: Overlap[] = [];
    for (let bin = Math.round(low); bin - 0.5 < high; bin++) {
      const covered = Math.min(high, bin + 0.5) - Math.max(low, bin - 0.5);
      shares.push([(bin + from) % from, covered * to / from]);
    }
    return shares;
  });
}

/** A statistic for a picture `across` times as wide and `down` times as high. Only spectra change: they keep their power. */
function resized(statistic: Statistic, across: number, down: number): Statistic {
  if (statistic.kind !== "spectrum" || across === 1 && down === 1) return statistic;
  const [maps, oldHeight, oldWidth] = shapeOf(statistic);
  const width = Math.round(oldWidth * across);
  const height = Math.round(oldHeight * down);
  const columns = overlaps(oldWidth, width);
  const rows = overlaps(oldHeight, height);
  const values = new Float64Array(maps * width * height);
  for (let at = 0; at < values.length; at++) {
    const start = Math.floor(at / (width * height)) * oldWidth * oldHeight;
    for (const [y, tall] of rows[Math.floor(at / width) % height]) {
      for (const [x, wide] of columns[at % width]) {
        values[at] += tall * wide * statistic.values[start + y * oldWidth + x];
      }
    }
  }
  return { ...statistic, values, shape: [maps, height, width] };
}

/** Targets with each statistic changed. */
export function mapTargets(
  targets: Targets,
  change: (statistic: Statistic, id: string, name: string) => Statistic,
): Targets {
  return Object.fromEntries(
    Object.entries(targets).map(([id, statistics]) => [
      id,
      Object.fromEntries(Object.entries(statistics).map(([name, statistic]) => [name, change(statistic, id, name)])),
    ]),
  );
}

/** Targets that were measured at one size, for another. */
export function resizeTargets(targets: Targets, from: Size, to: Size): Targets {
  return mapTargets(targets, (statistic) => resized(statistic, to.width / from.width, to.height / from.height));
}

function average(arrays: readonly Float64Array[], shares: readonly number[]): Float64Array {
  return arrays[0].map((_, at) => arrays.reduce((sum, values, i) => sum + shares[i] * values[at], 0));
}

/**
 * Walks from each Gram matrix towards the next along the path of optimal transport, which stays positive definite.
 * The plain mean is the Gram matrix of a patchwork; this is that of maps which are themselves in between.
 */
function blendedGram(kernels: Kernels, grams: readonly Float64Array[], shares: readonly number[]): Float64Array {
  const order = orderOf(grams[0]);
  const isDiagonal = (at: number): boolean => at % (order + 1) === 0;
  let reached = shares[0];
  return grams.reduce((blend, gram, i) => {
    reached += shares[i];
    const along = shares[i] / reached;
    const current = withRidge(blend);
    const [map] = kernels.nearestMaps([{ current, target: withRidge(gram) }]);
    const partial = map.map((value, at) => along * value + (isDiagonal(at) ? 1 - along : 0));
    const moved = product(product(partial, current), partial);
    const mirrored = transpose(moved);
    return moved.map((value, at) => (value + mirrored[at]) / 2);
  });
}

/** The samples of all, each with its own share times its reference's. */
function gathered(all: readonly Statistic[], shares: readonly number[]): Statistic {
  const values = Float64Array.from(all.flatMap(({ values }, i) => [...values].map((share) => share * shares[i])));
  return { kind: "samples", values, samples: all.flatMap(({ samples = [] }) => samples) };
}

function mixedValues(
  kernels: Kernels,
  all: readonly Statistic[],
  shares: readonly number[],
  how: Mixing,
): Float64Array {
  const [{ kind }] = all;
  const arrays = all.map(({ values }) => values);
  if (how === "pool" && kind === "extreme") {
    return arrays[0].map((_, at) => (at % 2 ? Math.max : Math.min)(...arrays.map((values) => values[at])));
  }
  if (how === "blend" && kind === "gram") return blendedGram(kernels, arrays, shares);
  if (how === "blend" && kind === "spectrum") {
    const amplitudes = arrays.map((power) => power.map(Math.sqrt));
    return average(amplitudes, shares).map((amplitude) => amplitude ** 2);
  }
  return average(arrays, shares);
}

/**
 * Combines the targets of several references, with positive shares that sum to 1. Pooling takes them as samples of one
 * texture, and blending finds a texture between them. Both average quantiles: the histogram of all the pixels together
 * would have a peak for each exposure, which no averaged variance agrees with, and which comes out as patches.
 */
export function mixTargets(
  kernels: Kernels,
  all: readonly Targets[],
  shares: readonly number[],
  how: Mixing,
): Targets {
  if (all.length === 1) return all[0];
  return mapTargets(all[0], (first, id, name) => {
    const statistics = all.map((targets) => targets[id][name]);
    if (statistics.every((statistic) => statistic?.kind === "samples")) return gathered(statistics, shares);
    if (statistics.some((statistic) => statistic?.values.length !== first.values.length)) {
      throw new Error(
        `The stage "${id}" measured "${name}" at different lengths for the references, so they cannot be mixed.`,
      );
    }
    return { ...first, values: mixedValues(kernels, statistics, shares, how) };
  });
}
