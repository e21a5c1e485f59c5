/** The Gram step: correlate some maps, match the result to a target, and invert. */
import { InputError } from "../../errors.ts";
import { centre, Divergence } from "../../kernels/grams.ts";
import { stepsOf } from "../../kernels/host_steps.ts";
import {
  type Group,
  type Kernels,
  type Matrix,
  orderOf,
  type Plane,
  rowsOf,
  type Sums,
} from "../../kernels/kernels.ts";
import { pendingStatistic, type Statistic, type Statistics } from "../statistics.ts";
import { type FeatureMap, type MapGroups, mapLike, nameOf, stored, type StoredMap } from "./feature_map.ts";
import { type Halves, KeptHalves } from "./kept.ts";
import type { Correlation, GramMatch, GramOptions, MatchOptions } from "./parts.ts";
import type { Workspace } from "./workspace.ts";

/** The most rows in one Gram matrix. Its time grows with their square, and its root's with their cube. */
export const MOST_GRAM_ROWS = 2048;

/** A group as the kernels take it. With means, it has one more row than `order`, of ones. */
interface NamedGroup extends Group {
  readonly name: string;
  readonly maps: readonly StoredMap[];
  readonly order: number;
}

/** The weights on each level from the first map's to the last one's. */
function weightsOf(maps: readonly StoredMap[]): Plane[] | undefined {
  const { domain, level: finest } = maps[0];
  if (!domain.weightsAt(0)) return undefined;
  const levels = maps[maps.length - 1].level - finest + 1;
  return Array.from({ length: levels }, (_, halvings) => domain.weightsAt(finest + halvings)!);
}

function namedGroup(name: string, members: readonly FeatureMap[], options: GramOptions): NamedGroup {
  const { rectified, means = "ignore" } = options;
  const maps = members.map(stored).sort((a, b) => a.level - b.level);
  if (maps.some(({ domain }) => domain !== maps[0].domain)) {
    throw new Error(`it put maps of different transforms into the Gram matrix "${name}"`);
  }
  const planes = maps.map(({ plane }) => plane);
  const order = rowsOf({ planes, rectified });
  if (order > MOST_GRAM_ROWS) {
    throw new InputError(
      `it would take a Gram matrix of ${order} maps, and the limit is ${MOST_GRAM_ROWS}. ` +
        "Use fewer scales, angles or channels, or smaller groups",
    );
  }
  return { name, maps, order, planes, rectified, ones: means !== "ignore", weights: weightsOf(maps) };
}

function rowLabels({ maps, rectified }: NamedGroup): string[] {
  const names = maps.map(({ label }) => nameOf(label));
  return rectified ? names.flatMap((name) => [`${name} +`, `${name} -`]) : names;
}

/** The values of one of a target's statistics. */
export function targetValues(target: Statistics, name: string, length: number): Float64Array {
  if (target[name]?.values.length === length) return target[name].values;
  throw new Error(`its target has no statistic "${name}" of ${length} values. Match the groups that were measured`);
}

function newHalves(map: StoredMap): Halves {
  return [mapLike(map, { ...map.label, sign: 1 }), mapLike(map, { ...map.label, sign: -1 })];
}

/** The engine's side of a `Correlation`. It lasts as a plane does. */
export class StoredCorrelation implements Correlation {
  #groups: NamedGroup[];
  #sums: Sums[];

  constructor(
    private readonly kernels: Kernels,
    groups: MapGroups,
    private readonly options: GramOptions,
    private readonly kept: KeptHalves = new KeptHalves(),
  ) {
    this.#groups = [...groups].map(([name, maps]) => namedGroup(name, maps, options));
    this.#sums = kernels.gram(this.#groups);
  }

  read(): Statistics {
    const statistics: Record<string, Statistic> = {};
    this.#groups.forEach((group, i) => {
      const entries = stepsOf(this.kernels).entries(this.#sums[i]);
      const labels = rowLabels(group);
      statistics[group.name] = pendingStatistic({ kind: "gram", labels }, () => centre(entries(), group.order).gram);
      if (this.options.means !== "match") return;
      const means = (): Float64Array => centre(entries(), group.order).means!;
      statistics[`${group.name} means`] = pendingStatistic({ kind: "mean", labels }, means);
    });
    return statistics;
  }

  match(target: Statistics, { solver = "first-order" }: MatchOptions = {}): GramMatch {
    const jobs = this.#groups.map(({ name, order }, i) => ({
      gram: this.#sums[i],
      target: targetValues(target, name, order * order),
      means: this.options.means === "match" ? targetValues(target, `${name} means`, order) : undefined,
    }));
    const moves = this.kernels.transport(jobs, solver);
    return { invert: (options = {}) => this.#invert(moves, options) };
  }

  #invert(moves: readonly Matrix[], { weight = 1, back = "gated", keep }: MatchOptions): void {
    if (!Number.isFinite(weight)) throw new Divergence();
    const groups = this.#groups.map((group) => {
      const planes = group.maps.map((map) => map.planeToChange());
      if (!keep || !group.rectified) return { ...group, planes };
      const halves = group.maps.map(newHalves);
      group.maps.forEach((map, i) => this.kept.keep(map, halves[i]));
      return { ...group, planes, keep: halves.flat().map(({ plane }) => plane) };
    });
    this.kernels.mix(groups, moves, weight, back === "gated");
  }
}

/** See `State.gram`. */
export function measureGram({ kernels }: Workspace, groups: MapGroups, options: GramOptions): Statistics {
  return kernels.scope(() => new StoredCorrelation(kernels, groups, options).read());
}

/** Replaces maps of one grid with a square matrix, or its transpose, times them. */
export function recombine(maps: readonly StoredMap[], matrix: Float64Array, transposed: boolean): void {
  const { kernels } = maps[0].domain;
  const order = orderOf(matrix);
  const entry = (i: number, k: number): number => matrix[transposed ? k * order + i : i * order + k];
  kernels.scope(() => {
    // `mix` adds SᵀU to the maps U, so S is the matrix's transpose less the identity.
    const move = kernels.matrix(order, (k, i) => entry(i, k) - Number(i === k));
    kernels.mix([{ planes: maps.map((map) => map.planeToChange()) }], [move], 1, false);
  });
}
