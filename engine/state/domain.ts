import type { Grid, Kernels, Plane } from "../../kernels/kernels.ts";

/** A grid, its halvings, and the weight of each sample in every reduction. It lasts for a phase. */
export class Domain {
  #weights: Plane[] = [];

  /** `weights` need no particular sum. Without them every sample counts the same. */
  constructor(readonly kernels: Kernels, readonly grid: Grid, weights?: Float32Array) {
    if (!weights) return;
    const plane = kernels.lasting(() => kernels.plane(grid)), total = weights.reduce((sum, weight) => sum + weight, 0);
    plane.values.set(weights.map((weight) => weight * weights.length / total));
    this.#weights.push(plane);
  }

  /** The grid after some halvings. */
  gridAt(level: number): Grid {
    return { width: this.grid.width >> level, height: this.grid.height >> level };
  }

  /** The weights on a level, of mean 1: block means of the finest. */
  weightsAt(level: number): Plane | undefined {
    if (this.#weights.length && !this.#weights[level]) {
      const { width, values } = this.weightsAt(level - 1)!;
      const plane = this.#weights[level] = this.kernels.lasting(() => this.kernels.plane(this.gridAt(level)));
      for (let at = 0; at < plane.values.length; at++) {
        const corner = 2 * (Math.floor(at / plane.width) * width + at % plane.width);
        plane.values[at] = (values[corner] + values[corner + 1] + values[corner + width] + values[corner + width + 1]) /
          4;
      }
    }
    return this.#weights[level];
  }
}
