import { gaussian } from "../image/random.ts";
import { orthonormalise } from "../kernels/arrays.ts";

/** A uniformly random orthogonal matrix, row by row, as `State.recombine` takes it. `random` is uniform in [0, 1). */
export function randomRotation(order: number, random: () => number): Float64Array {
  const rows = Array.from({ length: order }, () => new Float64Array(order).map(() => gaussian(random)));
  return Float64Array.from(orthonormalise(rows).flatMap(({ values }) => [...values]));
}
