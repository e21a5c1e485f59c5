/** What this backend hands out: plain arrays. Every handle that comes back to it came from it. */
import type { Grid, Indices, Matrix, Plane, Spectrum } from "../kernels.ts";

/** A plane of zeros. */
export class ArrayPlane implements Plane {
  readonly width: number;
  readonly height: number;
  readonly values: Float32Array;

  constructor({ width, height }: Grid) {
    this.width = width;
    this.height = height;
    this.values = new Float32Array(width * height);
  }

  read(): Float32Array {
    return this.values.slice();
  }

  write(values: ArrayLike<number>): void {
    this.values.set(values);
  }
}

/** A spectrum, row by row. */
export interface ArraySpectrum extends Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** A matrix, row by row. */
export interface ArrayMatrix extends Matrix {
  readonly entries: Float32Array;
}

/** A plane's own array. */
export function valuesOf(plane: Plane): Float32Array {
  return (plane as ArrayPlane).values;
}

/** The array of a list of indices, which is its handle too. */
export function listOf(indices: Indices): Int32Array {
  return indices as Int32Array;
}
