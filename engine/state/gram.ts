import { InputError } from "../../errors.ts";
import { centre, Divergence } from "../../kernels/grams.ts";
import { type Group, orderOf, rowsOf } from "../../kernels/kernels.ts";
import type { Statistic, Statistics } from "../statistics.ts";
import { type FeatureMap, type MapGroups, nameOf, stored, type StoredMap } from "./feature_map.ts";
import type { Workspace } from "./workspace.ts";

/** The most rows in one Gram matrix. Its time grows with their square, and its root's with their cube. */
export const MOST_GRAM_ROWS = 2048;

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
  /** Keep V₊ and V₋ for a later `sumScales`. */
  readonly keep?: boolean;
}

/** A group as the kernels take it. With means, it has one more row, of ones. */
interface Prepared extends Group {
  readonly name: string;
  readonly maps: readonly StoredMap[];
  readonly order: number;
}

function prepare(name: string, group: readonly FeatureMap[], options: MatchOptions): Prepared {
  const maps = group.map(stored).sort((a, b) => a.level - b.level), planes = maps.map(({ plane }) => plane);
  const { domain, level: finest } = maps[0], coarsest = maps[maps.length - 1], { rectified } = options;
  if (maps.some((map) => map.domain !== domain)) {
    throw new Error(`it put maps of different transforms into the Gram matrix "${name}"`);
  }
  const order = rowsOf({ planes, rectified });
  if (order > MOST_GRAM_ROWS) {
    throw new InputError(
      `it would take a Gram matrix of ${order} maps, and the limit is ${MOST_GRAM_ROWS}. ` +
        "Use fewer scales, angles or channels, or smaller groups",
    );
  }
  const keep = rectified && options.keep
    ? planes.flatMap((plane) => [domain.kernels.plane(plane), domain.kernels.plane(plane)])
    : undefined;
  const weights = domain.weightsAt(0) &&
    Array.from({ length: coarsest.level - finest + 1 }, (_, halvings) => domain.weightsAt(finest + halvings)!);
  return { name, maps, order, planes, rectified, ones: (options.means ?? "ignore") !== "ignore", keep, weights };
}

/** See `State.gram`. */
export function measureGram({ kernels }: Workspace, groups: MapGroups, options: GramOptions): Statistics {
  const statistics: Record<string, Statistic> = {};
  kernels.scope(() => {
    const { rectified, means } = options;
    const prepared = [...groups].map(([name, maps]) => prepare(name, maps, { rectified, means }));
    kernels.gram(prepared).forEach((sums, i) => {
      const { name, maps, order } = prepared[i], { gram, means } = centre(sums.read(), order);
      const labels = maps.flatMap(({ label }) =>
        rectified ? [`${nameOf(label)} +`, `${nameOf(label)} -`] : nameOf(label)
      );
      statistics[name] = { kind: "gram", values: gram, labels };
      if (options.means === "match") statistics[`${name} means`] = { kind: "mean", values: means!, labels };
    });
  });
  return statistics;
}

function valuesOf(target: Statistics, name: string, length: number): Float64Array {
  if (target[name]?.values.length === length) return target[name].values;
  throw new Error(`its target has no statistic "${name}" of ${length} values. Match the groups that were measured`);
}

/** See `State.matchGram`. */
export function matchGram({ kernels }: Workspace, groups: MapGroups, target: Statistics, options: MatchOptions): void {
  const { weight = 1, back = "gated", solver = "first-order" } = options;
  if (!Number.isFinite(weight)) throw new Divergence();
  const prepared = [...groups].map(([name, maps]) => prepare(name, maps, options));
  kernels.scope(() => {
    const jobs = kernels.gram(prepared).map((gram, i) => {
      const { name, order } = prepared[i];
      return {
        gram,
        target: valuesOf(target, name, order * order),
        means: options.means === "match" ? valuesOf(target, `${name} means`, order) : undefined,
      };
    });
    kernels.mix(prepared, kernels.transport(jobs, solver), weight, back === "gated");
  });
  for (const { maps, keep } of prepared) {
    maps.forEach((map, i) => map.rectified = keep && [keep[2 * i], keep[2 * i + 1]]);
  }
}

/** Replaces maps of one grid with a square matrix, or its transpose, times them. */
export function recombine(maps: readonly StoredMap[], matrix: Float64Array, transposed: boolean): void {
  const { kernels } = maps[0].domain, n = orderOf(matrix);
  kernels.scope(() => {
    const move = kernels.matrix(n, (k, i) => matrix[transposed ? k * n + i : i * n + k] - (i === k ? 1 : 0));
    kernels.mix([prepare("channels", maps, {})], [move], 1, false);
  });
}
