import { total } from "../../kernels/arrays.ts";
import type { Grid, Kernels, Plane } from "../../kernels/kernels.ts";

function fillBlockMeans({ width: wide, values }: Plane, { width, height, values: means }: Plane): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = 2 * y * wide; x < width; x++, at += 2) {
      means[y * width + x] = (values[at] + values[at + 1] + values[at + wide] + values[at + wide + 1]) / 4;
    }
  }
}

/** A grid, its halvings, and the weight of each sample in every reduction. It lasts for a phase. */
export class Domain {
  #weights: Plane[] = [];

  /** `weights` need no particular sum. Without them every sample counts the same. */
  constructor(readonly kernels: Kernels, readonly grid: Grid, weights?: Float32Array) {
    if (!weights) return;
    const plane = kernels.lasting(() => kernels.plane(grid));
    plane.values.set(weights);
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
      fillBlockMeans(this.weightsAt(level - 1)!, plane);
      this.#weights[level] = plane;
    }
    return this.#weights[level];
  }
}
