// From a Gram matrix and its target to the move of a mix. ../../js/transport.ts defines it, and gives the reasons.
import { nearestMap } from "./algebra";
import { product } from "./products";
import { madd, roundUp } from "./simd";
import { Control, Fault, MOST_ROW_SUM, RIDGE, Step } from "../protocol";

/** A job, as ../transport.ts writes it. */
@unmanaged
export class Transport {
  /** The order of the target. */
  n: usize;
  /** The Gram matrix, in doubles, and its order: n + 1 if it has a row of ones. */
  gram: usize;
  order: usize;
  /** Doubles. The target has its ridge for the exact solver, and the means may be 0. */
  target: usize;
  means: usize;
  /** Matrices of floats, and the bytes between their rows. */
  move: usize;
  pitch: usize;
  spare: usize;
  q: usize;
  transposed: usize;
  eigenvalues: usize;

  /** Where the measured means are, or 0. */
  measured(): usize {
    return this.order > this.n ? this.gram + 8 * this.n * this.order : 0;
  }
}

/** The job at an address. */
export function transportAt(address: usize): Transport {
  return changetype<Transport>(address);
}

/** Writes row i of the Gram matrix proper, which is the covariance where there are means. */
function centreRow(job: Transport, i: usize, to: usize): void {
  const from = job.gram + 8 * i * job.order;
  const means = job.measured();
  const mean = means ? load<f64>(means + 8 * i) : 0;
  if (!means) memory.copy(to, from, 8 * job.n);
  else {
    for (let x: usize = 0, bytes = job.n * 8, less = f64x2.splat(-mean); x < bytes; x += 16) {
      v128.store(to + x, madd<f64>(v128.load(means + x), less, v128.load(from + x)));
    }
  }
  store<f64>(to + 8 * i, load<f64>(to + 8 * i) + RIDGE * mean * mean);
}

/** move = T − C, with zeros around it. */
function subtract(job: Transport, row: usize): void {
  const n = job.n;
  memory.fill(job.move, 0, job.pitch * job.order);
  for (let i: usize = 0; i < n; i++) {
    const target = job.target + 8 * i * n;
    const to = job.move + i * job.pitch;
    centreRow(job, i, row);
    for (let x: usize = 0; x < 4 * n; x += 8) {
      const gap = f64x2.sub(v128.load(target + 2 * x), v128.load(row + 2 * x));
      v128.store64_lane(to + x, f32x4.demote_f64x2_zero(gap), 0);
    }
    store<f32>(to + 4 * n, 0);
  }
}

function divide(job: Transport, halves: usize): void {
  const n = job.n;
  const bytes = roundUp(4 * n, 16);
  const scales = halves + bytes;
  memory.fill(halves, 0, 2 * bytes);
  for (let i: usize = 0; i < n; i++) {
    const eigenvalue = load<f64>(job.eigenvalues + 8 * i);
    const variance = max(eigenvalue - <f64> load<f32>(job.move + i * job.pitch + 4 * i), eigenvalue / 64);
    const twice = variance + sqrt(eigenvalue * variance);
    store<f32>(halves + 4 * i, <f32> (twice / 2));
    store<f32>(scales + 4 * i, <f32> (1 / sqrt(twice)));
  }
  for (let i: usize = 0, row = job.move; i < n; i++, row += job.pitch) {
    let sums = f32x4.splat(0);
    for (let x: usize = 0; x < bytes; x += 16) {
      sums = madd<f32>(f32x4.abs(v128.load(row + x)), v128.load(scales + x), sums);
    }
    sums = f32x4.add(sums, v128.shuffle<f64>(sums, sums, 1, 1));
    const sum = (f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1)) * load<f32>(scales + 4 * i);
    store<f32>(halves + 4 * i, load<f32>(halves + 4 * i) * max<f32>(1, sum / <f32> MOST_ROW_SUM));
  }
  for (let i: usize = 0, row = job.move; i < n; i++, row += job.pitch) {
    for (let x: usize = 0, half = v128.load32_splat(halves + 4 * i); x < bytes; x += 16) {
      v128.store(row + x, f32x4.div(v128.load(row + x), f32x4.add(half, v128.load(halves + x))));
    }
  }
}

/** Fills the row of ones, if there is one, and reports a move that is not finite. */
function shift(job: Transport): void {
  const n = job.n;
  const means = job.measured();
  const wanted = job.means ? job.means : means;
  for (let i: usize = 0, row = job.move; means && i < n; i++, row += job.pitch) {
    let sum = load<f64>(wanted + 8 * i) - load<f64>(means + 8 * i);
    for (let k: usize = 0; k < n; k++) sum -= <f64> load<f32>(row + 4 * k) * load<f64>(means + 8 * k);
    store<f32>(job.move + n * job.pitch + 4 * i, <f32> sum);
  }
  if (!isFinite(load<f32>(job.move))) atomic.or<i32>(Control.Faults, Fault.Diverged);
}

/** Takes the steps from `first` to `last`, and of a product only some rows. Scratch is n + 4 doubles. */
export function solveToFirstOrder(
  job: Transport,
  first: usize,
  last: usize,
  row: usize,
  rows: usize,
  scratch: usize,
): void {
  const n = job.n;
  const pitch = job.pitch;
  for (let step = <i32> first; step <= <i32> last; step++) {
    const side = step < Step.Divide ? job.q : job.transposed;
    if (step == Step.Subtract) subtract(job, scratch);
    else if (step == Step.Divide) divide(job, scratch);
    else if (step == Step.Shift) shift(job);
    else if (step == Step.TurnRight || step == Step.ReturnRight) {
      product(job.move + 4 * row, pitch, side, job.spare + row * pitch, pitch, rows, n, 4 * n);
    } else product(side + 4 * row, pitch, job.spare, job.move + row * pitch, pitch, rows, n, 4 * n);
  }
}

/** Solves by a matrix root, and destroys the target. Scratch is 3n² + 3n + 1 doubles. */
export function solveExactly(job: Transport, scratch: usize): void {
  const n = job.n;
  const map = scratch;
  const diagonal = (n + 1) * 8;
  const end = map + 8 * n * n;
  let largest: f64 = 0;
  for (let i: usize = 0; i < n; i++) centreRow(job, i, map + 8 * i * n);
  for (let at = map; at < end; at += diagonal) largest = max(largest, load<f64>(at));
  for (let at = map; at < end; at += diagonal) {
    store<f64>(at, load<f64>(at) + RIDGE * (abs(load<f64>(at)) + largest / 100 + 1e-8));
  }
  nearestMap(map, job.target, <i32> n, end);
  memory.fill(job.move, 0, job.pitch * job.order);
  for (let i: usize = 0; i < n; i++) {
    for (let j: usize = 0; j < n; j++) {
      store<f32>(job.move + i * job.pitch + 4 * j, <f32> (load<f64>(map + 8 * (i * n + j)) - (i == j ? 1 : 0)));
    }
  }
  shift(job);
}
