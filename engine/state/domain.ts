import { total } from "../../kernels/arrays.ts";
import { type Grid, type Kernels, type Plane, planeOf } from "../../kernels/kernels.ts";

/** A grid, its halvings, and the weight of each sample in every reduction. It lasts for a phase. */
export class Domain {
  #weights: Plane[] = [];
  #readWeights: (Float32Array | undefined)[] = [];

  /** `weights` need no particular sum. Without them every sample counts the same. */
  constructor(readonly kernels: Kernels, readonly grid: Grid, weights?: Float32Array) {
    if (!weights) return;
    const plane = kernels.lasting(() => planeOf(kernels, grid, weights));
    kernels.combine(plane, weights.length / total(weights), plane, 0, plane);
    this.#weights.push(plane);
  }

  /** The grid after some halvings. */
  gridAt(level: number): Grid {
    return { width: this.grid.width >> level, height: this.grid.height >> level };
  }

  /** The weights on a level, of mean 1: block means of the finest. */
  weightsAt(level: number): Plane | undefined {
    if (this.#weights.length && !this.#weights[level]) {
      const plane = this.kernels.lasting(() => this.kernels.plane(this.gridAt(level)));
      this.kernels.blockMeans(this.weightsAt(level - 1)!, plane);
      this.#weights[level] = plane;
    }
    return this.#weights[level];
  }

  /** The values of those weights, which are read once. Do not change them. */
  readWeights(level: number): Float32Array | undefined {
    this.#readWeights[level] ??= this.weightsAt(level)?.read();
    return this.#readWeights[level];
  }
}
