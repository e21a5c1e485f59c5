import type { Kernels, Plane } from "../../../kernels/kernels.ts";
import type { StoredMap } from "../feature_map.ts";
import type { Statistic } from "../../statistics.ts";

/** Adds to some maps' gradients what the loss's derivatives by a statistic's values amount to. */
type Seed = (slopes: Float64Array) => void;

/**
 * What a forward pass did, so that it can be gone through backwards. A map's gradient is held as a density: the
 * derivative by each sample, times the number of samples. That has one size on every grid.
 */
export class Tape {
  #steps: (() => void)[] = [];
  #seeds = new Map<Float64Array, Seed>();
  #gradients = new Map<StoredMap, Plane>();

  constructor(private readonly kernels: Kernels) {}

  /** Records how the gradient of one map goes back to those that it was made from. It may spoil that gradient. */
  record(made: StoredMap, back: (gradient: Plane) => void): void {
    this.recordAll([made], ([gradient]) => back(gradient));
  }

  /** The same for maps that were made together. Nothing goes back if no statistic depends on them. */
  recordAll(made: readonly StoredMap[], back: (gradients: Plane[]) => void): void {
    this.#steps.push(() => {
      if (made.some((map) => this.#gradients.has(map))) back(made.map((map) => this.gradientOf(map)));
    });
  }

  /** Records where a statistic came from. */
  recordStatistic({ values }: Statistic, seed: Seed): void {
    this.#seeds.set(values, seed);
  }

  /** Whether a statistic was recorded. */
  knows(statistic: Statistic): boolean {
    return this.#seeds.has(statistic?.values);
  }

  /** A map's gradient so far, to be added to. */
  gradientOf(map: StoredMap): Plane {
    if (!this.#gradients.has(map)) {
      const plane = this.kernels.plane(map);
      this.kernels.clear(plane);
      this.#gradients.set(map, plane);
    }
    return this.#gradients.get(map)!;
  }

  /** Adds a multiple of a plane to a map's gradient. */
  addTo(map: StoredMap, plane: Plane, factor = 1): void {
    const gradient = this.gradientOf(map);
    this.kernels.combine(gradient, 1, gradient, factor, plane);
  }

  /** Works out every map's gradient, from the loss's derivatives by some statistics. */
  runBackwards(slopes: readonly (readonly [Statistic, Float64Array])[]): void {
    for (const [{ values }, slope] of slopes) this.#seeds.get(values)!(slope);
    for (const step of this.#steps.toReversed()) step();
  }
}
