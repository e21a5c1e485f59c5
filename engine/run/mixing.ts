/** Statistics of several references, or of another size. What happens to each depends on its kind alone. */
import type { Size } from "../../image/image.ts";
import { product } from "../../kernels/js/algebra.ts";
import { withRidge } from "../../kernels/grams.ts";
import { cycles, type Kernels, orderOf } from "../../kernels/kernels.ts";
import { shapeOf, type Statistic, type Targets } from "../statistics.ts";

/** For each frequency of a new axis, the old ones that its bin overlaps, and their shares of it. */
function overlaps(from: number, to: number): [number, number][][] {
  return Array.from({ length: to }, (_, k) => {
    const low = (cycles(k, to) - 0.5) * from / to, high = low + from / to, shares: [number, number][] = [];
    for (let bin = Math.round(low); bin - 0.5 < high; bin++) {
      shares.push([(bin + from) % from, (Math.min(high, bin + 0.5) - Math.max(low, bin - 0.5)) * to / from]);
    }
    return shares;
  });
}

/** A statistic for a picture `across` times as wide and `down` times as high. Only spectra change: they keep their power. */
function resized(statistic: Statistic, across: number, down: number): Statistic {
  if (statistic.kind !== "spectrum" || across === 1 && down === 1) return statistic;
  const [maps, oldHeight, oldWidth] = shapeOf(statistic);
  const width = Math.round(oldWidth * across), height = Math.round(oldHeight * down);
  const columns = overlaps(oldWidth, width),
    rows = overlaps(oldHeight, height),
    values = new Float64Array(maps * width * height);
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

function mapTargets(targets: Targets, change: (statistic: Statistic, id: string, name: string) => Statistic): Targets {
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
  const n = orderOf(grams[0]);
  let reached = shares[0];
  return grams.reduce((blend, gram, i) => {
    const along = shares[i] / (reached += shares[i]), current = withRidge(blend);
    const [map] = kernels.nearestMaps([{ current, target: withRidge(gram) }]);
    const partial = map.map((value, at) => along * value + (at % (n + 1) ? 0 : 1 - along));
    const moved = product(product(partial, current), partial);
    return moved.map((value, at) => (value + moved[at % n * n + Math.floor(at / n)]) / 2);
  });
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
  how: "pool" | "blend",
): Targets {
  if (all.length === 1) return all[0];
  return mapTargets(all[0], (first, id, name) => {
    const arrays = all.map((targets) => targets[id][name]?.values);
    if (arrays.some((values) => values?.length !== first.values.length)) {
      throw new Error(
        `The stage "${id}" measured "${name}" at different lengths for the references, so they cannot be mixed.`,
      );
    }
    const special: Partial<Record<`${typeof how} ${Statistic["kind"]}`, () => Float64Array>> = {
      "pool extreme": () =>
        first.values.map((_, at) => (at % 2 ? Math.max : Math.min)(...arrays.map((values) => values[at]))),
      "blend gram": () => blendedGram(kernels, arrays, shares),
      "blend spectrum": () =>
        average(arrays.map((power) => power.map(Math.sqrt)), shares).map((amplitude) => amplitude ** 2),
    };
    return { ...first, values: special[`${how} ${first.kind}`]?.() ?? average(arrays, shares) };
  });
}
