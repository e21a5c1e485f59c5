import { type Eigen, orderOf } from "../kernels.ts";
import type { ArrayMatrix } from "./handles.ts";

/** Jacobi's method takes about ten sweeps. This bounds it for a matrix that is not finite. */
const MOST_SWEEPS = 50;

/** An entry whose square is under this share of the product of its diagonal entries is rounding error. */
const NEGLIGIBLE = 1e-28;

function identity(n: number): Float64Array {
  return new Float64Array(n * n).map((_, at) => Number(at % (n + 1) === 0));
}

/** The product of two square matrices. */
export function product(a: Float64Array, b: Float64Array): Float64Array {
  const n = orderOf(a);
  const out = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      const factor = a[i * n + k];
      for (let j = 0; j < n; j++) out[i * n + j] += factor * b[k * n + j];
    }
  }
  return out;
}

/** The transpose of a square matrix. */
export function transpose(square: Float64Array): Float64Array {
  const n = orderOf(square);
  return square.map((_, at) => square[at % n * n + Math.floor(at / n)]);
}

/** See `Kernels.matrix`. */
export function matrix(order: number, entry: (i: number, j: number) => number): ArrayMatrix {
  const entries = new Float32Array(order * order).map((_, at) => entry(Math.floor(at / order), at % order));
  return { order, entries };
}

/** Turns two rows, or two columns, of a matrix of order n by an angle. */
function rotate(matrix: Float64Array, n: number, first: number, second: number, step: number, angle: number): void {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let k = 0; k < n * step; k += step) {
    const a = matrix[first + k];
    const b = matrix[second + k];
    matrix[first + k] = cos * a - sin * b;
    matrix[second + k] = sin * a + cos * b;
  }
}

/** Jacobi's method: rotate each off-diagonal entry away in turn, until none is left. */
export function eigen(matrix: Float64Array): Eigen {
  const n = orderOf(matrix);
  const a = matrix.slice();
  const vectors = identity(n);
  let turned = true;
  for (let sweep = 0; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const first = a[p * n + p];
        const second = a[q * n + q];
        const entry = a[p * n + q];
        if (entry * entry <= NEGLIGIBLE * Math.abs(first * second)) continue;
        const angle = Math.atan(2 * entry / (second - first)) / 2;
        rotate(a, n, p * n, q * n, 1, angle);
        rotate(a, n, p, q, n, angle);
        rotate(vectors, n, p * n, q * n, 1, angle);
        turned = true;
      }
    }
  }
  return { values: Float64Array.from({ length: n }, (_, i) => a[i * n + i]), vectors };
}

/** A power of a positive semidefinite matrix. */
function power({ values, vectors }: Eigen, exponent: number): Float64Array {
  const n = values.length;
  const scales = values.map((value) => value > 0 ? value ** exponent : 0);
  return product(transpose(vectors).map((value, at) => value * scales[at % n]), vectors);
}

/** See `Kernels.nearestMaps`. Any factor L of C gives the same map; this takes C^½. */
export function nearestMap({ current, target }: { current: Float64Array; target: Float64Array }): Float64Array {
  const parts = eigen(current);
  const root = power(parts, 0.5);
  const inverse = power(parts, -0.5);
  return product(inverse, product(power(eigen(product(root, product(target, root))), 0.5), inverse));
}
