/** From a forward pass to a step: its loss, the gradient of that, and how far to go. */
import { addScaled, dot, total } from "../../../kernels/arrays.ts";
import type { Kernels } from "../../../kernels/kernels.ts";
import { type FeatureMap, mapLike, onOneGrid, type StoredMap } from "../feature_map.ts";
import { targetValues } from "../gram.ts";
import type { Workspace } from "../workspace.ts";
import type { Statistics } from "../../statistics.ts";
import type { Differentiable, Forward } from "../operations.ts";
import { preconditionerOf } from "./preconditioner.ts";
import { extended, type Trail, uphill } from "./quasi_newton.ts";
import { Recorder } from "./recorder.ts";
import { Tape } from "./tape.ts";

/** The trial move that shows how the statistics answer a direction, as a share of the maps' deviation. */
const PROBE = 0.01;

/** No step is longer than this share of their deviation: the pass is far from linear there. */
const LONGEST_STEP = 0.25;

/** Maps that are flatter than this still move as if they had this deviation. */
const LEAST_DEVIATION = 1e-3;

/** A target's ‖S*‖² counts as no less than this share of the largest, since one that is zero has no relative error. */
const LEAST_SHARE = 1e-8;
const LEAST_SQUARE = 1e-24;

/** For each statistic of a target, the 1 / ‖S*‖² that weighs it in the loss. */
function weightsOf(target: Statistics): Map<string, number> {
  const squares = Object.entries(target).map(([name, { values }]) => [name, dot(values, values)] as const);
  const least = Math.max(LEAST_SQUARE, ...squares.map(([_, square]) => LEAST_SHARE * square));
  return new Map(squares.map(([name, square]) => [name, 1 / Math.max(least, square)]));
}

/** Σ weight · ‖a − b‖² over some statistics. */
function squaredDistance(a: Statistics, b: Statistics, weights: ReadonlyMap<string, number>): number {
  let sum = 0;
  for (const [name, { values }] of Object.entries(a)) {
    const others = targetValues(b, name, values.length);
    const gaps = values.map((value, at) => value - others[at]);
    sum += weights.get(name)! * dot(gaps, gaps);
  }
  return sum;
}

function joined(arrays: readonly Float32Array[]): Float32Array {
  const all = new Float32Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let start = 0;
  for (const values of arrays) {
    all.set(values, start);
    start += values.length;
  }
  return all;
}

/** Writes picture + distance · direction to some maps, one after another. */
function writeMoved(
  maps: readonly FeatureMap[],
  picture: Float32Array,
  direction: Float32Array,
  distance: number,
): void {
  const moved = picture.slice();
  addScaled(moved, direction, distance);
  let start = 0;
  for (const map of maps) {
    map.write(moved.subarray(start, start + map.width * map.height));
    start += map.width * map.height;
  }
}

/** The length of some maps' values, each about its own mean. */
function contrastOf(arrays: readonly Float32Array[]): number {
  const squares = arrays.map((values) => dot(values, values) - total(values) ** 2 / values.length);
  const least = arrays.map(({ length }) => length * LEAST_DEVIATION ** 2);
  return Math.sqrt(squares.reduce((sum, square, i) => sum + Math.max(square, least[i]), 0));
}

/** The engine's side of a `Differentiable`. */
export class Descent implements Differentiable {
  #kernels: Kernels;

  constructor(
    private readonly workspace: Workspace,
    private readonly maps: readonly StoredMap[],
    private readonly forward: Forward,
  ) {
    if (!maps.length || !onOneGrid(maps)) {
      throw new Error("it differentiated no maps, or maps on different grids. Give maps of one grid");
    }
    this.#kernels = workspace.kernels;
  }

  measure(): Statistics {
    return this.#measureAt(this.maps);
  }

  loss(target: Statistics): number {
    return squaredDistance(this.measure(), target, weightsOf(target));
  }

  gradient(target: Statistics): FeatureMap[] {
    return this.#differentiate(target).gradients;
  }

  /**
   * Along a direction d the statistics are taken as linear, S − t·Jd. The loss is then least at t = ⟨g, d⟩ / 2‖Jd‖², and
   * a second forward pass gives Jd.
   */
  descend(target: Statistics, weight = 1, earlier?: Trail): Trail {
    return this.#kernels.scope(() => {
      const { statistics, gradients } = this.#differentiate(target);
      const gradient = joined(gradients.map((map) => map.read()));
      const arrays = this.maps.map((map) => map.read());
      const picture = joined(arrays);
      const trail = extended(earlier ?? new Float32Array(), picture, gradient);
      const direction = uphill(trail, picture.length, preconditionerOf(this.#kernels, this.maps[0], picture));
      const slope = dot(gradient, direction);
      if (!(slope > 0)) return trail;

      const oneContrast = contrastOf(arrays) / Math.sqrt(dot(direction, direction));
      const probe = PROBE * oneContrast;
      const probed = this.maps.map((map) => mapLike(map));
      writeMoved(probed, picture, direction, -probe);
      const curvature = squaredDistance(this.#measureAt(probed), statistics, weightsOf(target)) / probe ** 2;

      const step = Math.min(LONGEST_STEP * oneContrast, slope / (2 * curvature));
      writeMoved(this.maps, picture, direction, -weight * step);
      return trail;
    });
  }

  #run(maps: readonly StoredMap[], tape: Tape): Statistics {
    const statistics = this.forward(maps, new Recorder(this.workspace, tape));
    if (typeof statistics !== "object" || !statistics || statistics instanceof Promise) {
      throw new Error(`its forward pass must return an object of the statistics that "mean" and "gram" give`);
    }
    const foreign = Object.keys(statistics).find((name) => !tape.knows(statistics[name]));
    if (foreign === undefined) return statistics;
    throw new Error(`its statistic "${foreign}" has no gradient. Return it just as "mean" or "gram" gave it`);
  }

  #measureAt(maps: readonly StoredMap[]): Statistics {
    return this.#kernels.scope(() => this.#run(maps, new Tape(this.#kernels)));
  }

  /** The statistics, and the loss's gradient. */
  #differentiate(target: Statistics): { statistics: Statistics; gradients: StoredMap[] } {
    const kernels = this.#kernels;
    const gradients = this.maps.map((map) => mapLike(map));
    const weights = weightsOf(target);
    return kernels.scope(() => {
      const tape = new Tape(kernels);
      const statistics = this.#run(this.maps, tape);
      const slopes = Object.entries(statistics).map(([name, statistic]) => {
        const wanted = targetValues(target, name, statistic.values.length);
        const factor = 2 * weights.get(name)!;
        return [statistic, statistic.values.map((value, at) => factor * (value - wanted[at]))] as const;
      });
      tape.runBackwards(slopes);
      gradients.forEach(({ plane }, i) => {
        const density = tape.gradientOf(this.maps[i]);
        kernels.combine(plane, 1 / (plane.width * plane.height), density, 0, density);
      });
      return { statistics, gradients };
    });
  }
}
