/**
 * The exact solver, for a few maps. With T = RRᵀ, A = R(RᵀCR)^(−½)Rᵀ. That product squares the spread of the
 * eigenvalues, far beyond single precision. But with R = QΛ^½ it is nearly diagonal, however graded, and Jacobi's method
 * finds even the least eigenvalues of such a matrix to their own precision (Demmel and Veselić 1992).
 */
import { LEAST_RIDGED, RIDGE_FLOOR_DIVISOR } from "../grams.ts";
import { RIDGE } from "../wasm/protocol.ts";
import type { Block } from "./heap.ts";
import type { Queue } from "./queue.ts";
import { Fault, groupShader } from "./shader.ts";
import { CURRENT, type Current, CURRENT_ENTRY, type HeldTarget } from "./targets.ts";

/** One thread solves each job, which is quick only for a few maps. */
export const MOST_EXACT_ORDER = 12;

/** Jacobi's method takes about five sweeps. */
const MOST_SWEEPS = 12;

/** An entry under this share of the geometric mean of its diagonal entries is rounding error. */
const NEGLIGIBLE = 1e-7;

const SOLVE = groupShader(
  { ...CURRENT, q: "reads", eigenvalues: "reads", out: "writes", culprit: "u32" },
  /* wgsl */ `${CURRENT_ENTRY}
  const N = ${MOST_EXACT_ORDER}u;
  // RᵀCR and R, which turn together until the first is diagonal.
  var<workgroup> middle: array<f32, N * N>;
  var<workgroup> root: array<f32, N * N>;
  var<workgroup> column: array<f32, N>;

  // Fills both, and gives the least that the ridge adds to a variance.
  fn prepare(job: Job) -> f32 {
    let n = job.n;
    var largest = 0.0;
    for (var i = 0u; i < n; i++) {
      let variance = currentEntry(job, i, i);
      if (!isFinite(variance)) { raise(job.culprit, ${Fault.Diverged}); }
      largest = max(largest, variance);
      for (var k = 0u; k < n; k++) { root[i * N + k] = at(job.q + i * n + k) * sqrt(at(job.eigenvalues + k)); }
    }
    let leastRidge = ${RIDGE} * (largest / ${RIDGE_FLOOR_DIVISOR} + ${LEAST_RIDGED});
    for (var k = 0u; k < n; k++) {
      for (var i = 0u; i < n; i++) {
        var sum = (${RIDGE} * abs(currentEntry(job, i, i)) + leastRidge) * root[i * N + k];
        for (var j = 0u; j < n; j++) { sum += currentEntry(job, i, j) * root[j * N + k]; }
        column[i] = sum;
      }
      for (var p = 0u; p <= k; p++) {
        var sum = 0.0;
        for (var i = 0u; i < n; i++) { sum += root[i * N + p] * column[i]; }
        middle[p * N + k] = sum;
        middle[k * N + p] = sum;
      }
    }
    return leastRidge;
  }

  // Turns the entry (p, q) away, unless it is negligible.
  fn rotate(n: u32, p: u32, q: u32) -> bool {
    let first = middle[p * N + p];
    let second = middle[q * N + q];
    let entry = middle[p * N + q];
    if (abs(entry) <= ${NEGLIGIBLE} * sqrt(abs(first)) * sqrt(abs(second))) { return false; }
    let gap = (second - first) / 2;
    let size = max(abs(gap), abs(entry));
    let tangent = select(-entry, entry, gap >= 0) / (abs(gap) + size * length(vec2f(gap, entry) / size));
    let cosine = inverseSqrt(1 + tangent * tangent);
    let turn = mat2x2f(cosine, tangent * cosine, -tangent * cosine, cosine);
    for (var k = 0u; k < n; k++) {
      let inRoot = turn * vec2f(root[k * N + p], root[k * N + q]);
      root[k * N + p] = inRoot.x;
      root[k * N + q] = inRoot.y;
      let inMiddle = turn * vec2f(middle[k * N + p], middle[k * N + q]);
      middle[k * N + p] = inMiddle.x;
      middle[p * N + k] = inMiddle.x;
      middle[k * N + q] = inMiddle.y;
      middle[q * N + k] = inMiddle.y;
    }
    middle[p * N + p] = first - tangent * entry;
    middle[q * N + q] = second + tangent * entry;
    middle[p * N + q] = 0;
    middle[q * N + p] = 0;
    return true;
  }

  fn run(job: Job, group: u32, thread: u32) {
    let n = job.n;
    let leastRidge = prepare(job);
    var turned = true;
    for (var sweep = 0; turned && sweep < ${MOST_SWEEPS}; sweep++) {
      turned = false;
      for (var p = 0u; p < n; p++) {
        for (var q = p + 1; q < n; q++) { turned = rotate(n, p, q) || turned; }
      }
    }
    // Rounding must not take an eigenvalue under what the ridge alone gives it.
    for (var k = 0u; k < n; k++) {
      var square = 0.0;
      for (var i = 0u; i < n; i++) { square += root[i * N + k] * root[i * N + k]; }
      column[k] = inverseSqrt(max(middle[k * N + k], leastRidge * square));
    }
    for (var entry = 0u; entry < n * n; entry++) {
      let i = entry / n;
      let j = entry % n;
      var sum = 0.0;
      for (var k = 0u; k < n; k++) { sum += root[i * N + k] * column[k] * root[j * N + k]; }
      put(job.out + entry, sum - f32(i == j));
    }
  }`,
  1,
);

/** A − I, in a block of the scope. */
export function solveExactly(queue: Queue, current: Current, { q, eigenvalues }: HeldTarget): Block {
  const out = queue.heap.take(current.n ** 2);
  queue.add(SOLVE, { count: 1, ...current, q, eigenvalues, out, culprit: queue.culprit });
  return out;
}
