/** The linear map A that takes maps with the Gram matrix C to ones with the target T and moves them least. */
import { dot } from "../arrays.ts";
import { centre, Divergence, raised, withRidge } from "../grams.ts";
import { type Eigen, type Matrix, orderOf, type Solver, type TransportJob } from "../kernels.ts";
import { MOST_ROW_SUM } from "../wasm/protocol.ts";
import { eigen, matrix, nearestMap, product, transpose } from "./algebra.ts";

/** A variance counts as no less than this share of its target, so one step grows a map about eightfold at most. */
export const LEAST_VARIANCE = 1 / 64;

const diagonalised = new WeakMap<Float64Array, Eigen>();

/**
 * Turns T − C, in T's eigenbasis, into A − I: entry (i, j) over dᵢ + dⱼ. With 2dᵢ = Cᵢᵢ + √(λᵢCᵢᵢ) that is exact whenever
 * C is diagonal there, however far from T. Where C is far from diagonal it would overshoot, so dᵢ grows with its row.
 */
function divide(gap: Float64Array, eigenvalues: Float64Array): Float64Array {
  const n = eigenvalues.length;
  const halves = eigenvalues.map((eigenvalue, i) => {
    const variance = Math.max(eigenvalue - gap[i * n + i], LEAST_VARIANCE * eigenvalue);
    return (variance + Math.sqrt(eigenvalue * variance)) / 2;
  });
  const scales = halves.map((half) => 1 / Math.sqrt(2 * half));
  const grown = halves.map((half, i) =>
    half * Math.max(1, dot(gap.subarray(i * n, (i + 1) * n).map(Math.abs), scales) * scales[i] / MOST_ROW_SUM)
  );
  return gap.map((value, at) => value / (grown[Math.floor(at / n)] + grown[at % n]));
}

/** A − I, from ACA = T to first order in T − C: four products and no root. */
function solveToFirstOrder(current: Float64Array, target: Float64Array): Float64Array {
  if (!diagonalised.has(target)) diagonalised.set(target, eigen(withRidge(target)));
  const { values, vectors } = diagonalised.get(target)!;
  const q = transpose(vectors);
  const gap = product(vectors, product(target.map((value, at) => value - current[at]), q));
  return product(q, product(divide(gap, raised(values)), vectors));
}

/** A − I, from ACA = T by a matrix root. */
function solveExactly(current: Float64Array, target: Float64Array): Float64Array {
  const map = nearestMap({ current: withRidge(current), target: withRidge(target) });
  const n = orderOf(map);
  return map.map((value, at) => at % (n + 1) ? value : value - 1);
}

/** See `Kernels.transport`. */
export function transport({ gram, target, means: wanted }: TransportJob, solver: Solver): Matrix {
  const n = orderOf(target);
  const { gram: current, means } = centre(gram.read(), n);
  const move = (solver === "exact" ? solveExactly : solveToFirstOrder)(current, target);
  if (!Number.isFinite(Math.fround(move[0]))) throw new Divergence();
  // The row of ones adds what takes U to A(U − μ) + μ*.
  const shifts = means?.map((mean, i) => (wanted ?? means)[i] - mean - dot(move.subarray(i * n, (i + 1) * n), means));
  return matrix(gram.order, (i, j) => {
    if (j === n) return 0;
    return i === n ? shifts![j] : move[i * n + j];
  });
}
