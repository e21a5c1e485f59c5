/** The linear map A that takes maps with the Gram matrix C to ones with the target T and moves them least. */
import { type Kernels, type Matrix, orderOf } from "../../kernels/kernels.ts";
import type { Workspace } from "./workspace.ts";

/** A Gram matrix, its target, and a matrix of zeros, no smaller, that receives A − I. */
export interface Transport {
  readonly current: Float64Array;
  readonly target: Float64Array;
  readonly move: Matrix;
}

/** The first-order solver scales down a row of its move that would sum to more than this, which bounds the move. */
const MOST_ROW_SUM = 2;

/** A copy that is safely positive definite, though the sums behind it were in single precision. */
export function withRidge(gram: Float64Array): Float64Array {
  const n = orderOf(gram), ridged = gram.slice();
  let largest = 0;
  for (let i = 0; i < n; i++) largest = Math.max(largest, gram[i * n + i]);
  for (let i = 0; i < n; i++) ridged[i * n + i] += 1e-6 * Math.abs(gram[i * n + i]) + 1e-8 * largest + 1e-14;
  return ridged;
}

/** Solves ACA = T by a matrix root. */
export function solveExactly(kernels: Kernels, jobs: readonly Transport[]): void {
  const maps = kernels.nearestMaps(
    jobs.map(({ current, target }) => ({ current: withRidge(current), target: withRidge(target) })),
  );
  jobs.forEach(({ move: { values, stride } }, job) => {
    const map = maps[job], n = orderOf(map);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) values[i * stride + j] = map[i * n + j] - (i === j ? 1 : 0);
    }
  });
}

/** T = QΛQᵀ. */
interface Diagonalised {
  readonly eigenvalues: Float64Array;
  readonly q: Matrix;
  readonly transposed: Matrix;
}

function diagonalise(workspace: Workspace, jobs: readonly Transport[]): Diagonalised[] {
  const { kernels } = workspace, known = workspace.cached(diagonalise, () => new Map<Float64Array, Diagonalised>());
  const fresh = jobs.filter(({ target }) => !known.has(target));
  if (fresh.length) {
    kernels.eigen(fresh.map(({ target }) => withRidge(target))).forEach(({ values, vectors }, job) => {
      const { target, move } = fresh[job], n = values.length;
      const [q, transposed] = kernels.lasting(() => [kernels.matrix(move.order), kernels.matrix(move.order)]);
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) {
          q.values[j * q.stride + i] = transposed.values[i * q.stride + j] = vectors[i * n + j];
        }
      }
      const least = 1e-9 * Math.max(...values);
      known.set(target, { eigenvalues: values.map((value) => Math.max(value, least)), q, transposed });
    });
  }
  return jobs.map(({ target }) => known.get(target)!);
}

/**
 * Turns T − C, in T's eigenbasis, into A − I: entry (i, j) over dᵢ + dⱼ. With 2dᵢ = Cᵢᵢ + √(λᵢCᵢᵢ) that is exact whenever
 * C is diagonal there, however far from T. Where C is far from diagonal it would overshoot, so dᵢ grows with its row.
 */
function divide({ values, stride }: Matrix, eigenvalues: Float64Array): void {
  const n = eigenvalues.length, halves = new Float64Array(n), scales = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    const variance = Math.max(eigenvalues[i] - values[i * stride + i], eigenvalues[i] / 64);
    halves[i] = (variance + Math.sqrt(eigenvalues[i] * variance)) / 2;
    scales[i] = 1 / Math.sqrt(2 * halves[i]);
  }
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += Math.abs(values[i * stride + j]) * scales[j];
    halves[i] *= Math.max(1, sum * scales[i] / MOST_ROW_SUM);
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) values[i * stride + j] /= halves[i] + halves[j];
  }
}

/** Solves ACA = T to first order in T − C, by four products and no root. */
export function solveToFirstOrder(workspace: Workspace, jobs: readonly Transport[]): void {
  const { kernels } = workspace, bases = diagonalise(workspace, jobs);
  const spares = jobs.map(({ move }) => kernels.matrix(move.order));
  const turn = (side: "q" | "transposed"): void => {
    kernels.multiply(jobs.map(({ move }, i) => ({ a: move, b: bases[i][side], out: spares[i] })));
    kernels.multiply(jobs.map(({ move }, i) => ({ a: bases[i][side], b: spares[i], out: move })));
  };
  for (const { current, target, move: { values, stride } } of jobs) {
    const n = orderOf(target);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) values[i * stride + j] = target[i * n + j] - current[i * n + j];
    }
  }
  turn("q");
  jobs.forEach(({ move }, job) => divide(move, bases[job].eigenvalues));
  turn("transposed");
}
