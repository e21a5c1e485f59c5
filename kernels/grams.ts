/** What both backends and the engine do to Gram matrices. */
import { orderOf } from "./kernels.ts";
import { RIDGE } from "./wasm/protocol.ts";

/** Besides its own variance, a map's ridge counts a hundredth of the largest, and a constant for maps that are all flat. */
export const RIDGE_FLOOR_DIVISOR = 100;
export const LEAST_RIDGED = 1e-8;

/** An eigenvalue under this share of the largest is lost in rounding. */
const LEAST_EIGENVALUE = 1e-9;

/** Splits the kernel's matrix into the Gram matrix proper and, where it has a row of ones, the means. All are copies. */
export function centre(raw: Float64Array, order: number): { gram: Float64Array; means?: Float64Array } {
  if (raw.length === order * order) return { gram: raw.slice() };
  const means = raw.slice(order * (order + 1), -1);
  const gram = new Float64Array(order * order);
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < order; j++) gram[i * order + j] = raw[i * (order + 1) + j] - means[i] * means[j];
    // A variance far under the squared mean is lost in the rounding of the sums, and could come out negative.
    gram[i * order + i] += RIDGE * means[i] ** 2;
  }
  return { gram, means };
}

/** A copy that is safely positive definite, though the sums behind it were in single precision. */
export function withRidge(gram: Float64Array): Float64Array {
  const n = orderOf(gram);
  const ridged = gram.slice();
  let largest = 0;
  for (let i = 0; i < n; i++) largest = Math.max(largest, gram[i * n + i]);
  for (let i = 0; i < n; i++) {
    ridged[i * n + i] += RIDGE * (Math.abs(gram[i * n + i]) + largest / RIDGE_FLOOR_DIVISOR + LEAST_RIDGED);
  }
  return ridged;
}

/** Eigenvalues, with those that rounding has swamped raised to a floor. */
export function raised(eigenvalues: Float64Array): Float64Array {
  const least = LEAST_EIGENVALUE * Math.max(...eigenvalues);
  return eigenvalues.map((value) => Math.max(value, least));
}

/** The error for a move that is not finite. It completes a sentence about a stage. */
export class Divergence extends Error {
  constructor() {
    super("its Gram step came to a NaN or an infinity. Lower the weights or the momentum");
  }
}
