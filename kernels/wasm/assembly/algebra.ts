// Dense algebra on row-major matrices of doubles, written so that every inner loop runs along a row.
import { madd, msub } from "./simd";

function get(array: usize, index: i32): f64 {
  return load<f64>(array + 8 * index);
}

function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + 8 * index, value);
}

function dot(a: usize, b: usize, count: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  for (; count > 3; count -= 4, a += 32, b += 32) {
    first = madd<f64>(v128.load(a), v128.load(b), first);
    second = madd<f64>(v128.load(a, 16), v128.load(b, 16), second);
  }
  first = f64x2.add(first, second);
  let sum = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  for (let i = 0; i < count; i++) sum += get(a, i) * get(b, i);
  return sum;
}

/** to += factor · from. */
function addScaled(to: usize, from: usize, factor: f64, count: i32): void {
  const factors = f64x2.splat(factor);
  for (; count > 1; count -= 2, to += 16, from += 16) {
    v128.store(to, madd<f64>(v128.load(from), factors, v128.load(to)));
  }
  if (count == 1) set(to, 0, get(to, 0) + factor * get(from, 0));
}

function scale(row: usize, factor: f64, count: i32): void {
  for (let i = 0; i < count; i++) set(row, i, factor * get(row, i));
}

/** (a, b) = (cos·a − sin·b, sin·a + cos·b). */
function rotate(a: usize, b: usize, cos: f64, sin: f64, count: i32): void {
  const coses = f64x2.splat(cos);
  const sines = f64x2.splat(sin);
  for (; count > 1; count -= 2, a += 16, b += 16) {
    const x = v128.load(a);
    const y = v128.load(b);
    v128.store(a, msub<f64>(y, sines, f64x2.mul(x, coses)));
    v128.store(b, madd<f64>(x, sines, f64x2.mul(y, coses)));
  }
  if (count == 1) {
    const x = get(a, 0);
    const y = get(b, 0);
    set(a, 0, cos * x - sin * y);
    set(b, 0, sin * x + cos * y);
  }
}

/** Householder's reduction, A = Zᵀ·tridiagonal·Z. Row k of `a` is left holding v, for the reflection I − vvᵀ. */
function tridiagonalise(a: usize, n: i32, diagonal: usize, beside: usize, z: usize, work: usize): void {
  for (let k = 0; k < n; k++) {
    const rest = n - k - 1;
    const v = a + 8 * (k * n + k + 1);
    const norm = sqrt(dot(v, v, rest));
    set(diagonal, k, get(a, k * n + k));
    set(beside, k, 0);
    if (norm < 1e-150) continue;
    const length = copysign(norm, get(v, 0));
    set(beside, k, -length);
    set(v, 0, get(v, 0) + length);
    scale(v, 1 / sqrt(length * get(v, 0)), rest);
    for (let i = 0; i < rest; i++) set(work, i, dot(v + 8 * (i + 1) * n, v, rest));
    addScaled(work, v, -dot(work, v, rest) / 2, rest);
    for (let i = 0; i < rest; i++) {
      addScaled(v + 8 * (i + 1) * n, work, -get(v, i), rest);
      addScaled(v + 8 * (i + 1) * n, v, -get(work, i), rest);
    }
  }
  memory.fill(z, 0, 8 * n * n);
  for (let k = n - 1; k >= 0; k--) {
    const rest = n - k - 1;
    const v = a + 8 * (k * n + k + 1);
    set(z, k * n + k, 1);
    for (let i = k + 1; i < n; i++) {
      const row = z + 8 * (i * n + k + 1);
      addScaled(row, v, -dot(row, v, rest), rest);
    }
  }
}

/** Diagonalises `a`, which it destroys, by implicit QR steps with Wilkinson's shift. `work` is 2n doubles. */
export function eigen(a: usize, n: i32, values: usize, vectors: usize, work: usize): void {
  const beside = work + 8 * n;
  tridiagonalise(a, n, values, beside, vectors, work);
  for (let last = n - 1, steps = 0; last > 0 && steps < 50 * n; steps++) {
    let first = last;
    while (
      first > 0 &&
      abs(get(beside, first - 1)) > 2e-16 * (abs(get(values, first - 1)) + abs(get(values, first))) + 1e-140
    ) first--;
    if (first == last) {
      last--;
      continue;
    }
    const corner = get(beside, last - 1);
    const half = (get(values, last - 1) - get(values, last)) / 2;
    const shift = get(values, last) - corner * corner / (half + copysign(sqrt(half * half + corner * corner), half));
    let x = get(values, first) - shift;
    let bulge = get(beside, first);
    for (let k = first; k < last; k++) {
      const length = sqrt(x * x + bulge * bulge);
      const cos = length ? x / length : 1;
      const sin = length ? -bulge / length : 0;
      const upper = get(values, k);
      const lower = get(values, k + 1);
      const link = get(beside, k);
      const moved = sin * (sin * (upper - lower) + 2 * cos * link);
      if (k > first) set(beside, k - 1, length);
      set(values, k, upper - moved);
      set(values, k + 1, lower + moved);
      x = cos * sin * (upper - lower) + (cos * cos - sin * sin) * link;
      set(beside, k, x);
      if (k + 1 < last) {
        bulge = -sin * get(beside, k + 1);
        set(beside, k + 1, cos * get(beside, k + 1));
      }
      rotate(vectors + 8 * k * n, vectors + 8 * (k + 1) * n, cos, sin, n);
    }
  }
}

/** Replaces `current` with the map of `Kernels.nearestMaps`, and destroys `target`. Scratch is 2n² + 3n doubles. */
export function nearestMap(current: usize, target: usize, n: i32, scratch: usize): void {
  const row = 8 * n;
  const upper = scratch;
  const square = upper + n * row;
  const values = square + n * row;
  // upper = Lᵀ, by Cholesky's method.
  for (let k = 0; k < n; k++) {
    const line = upper + k * row + 8 * k;
    memory.copy(line, current + k * row + 8 * k, 8 * (n - k));
    for (let i = 0; i < k; i++) addScaled(line, upper + i * row + 8 * k, -get(upper, i * n + k), n - k);
    set(line, 0, max(get(line, 0), 1e-12 * get(current, k * n + k)));
    scale(line, 1 / sqrt(get(line, 0)), n - k);
  }
  // square = LᵀTL, by way of LᵀT.
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) set(current, i * n + j, dot(upper + i * row + 8 * i, target + j * row + 8 * i, n - i));
    for (let j = 0; j <= i; j++) {
      const entry = dot(current + i * row + 8 * j, upper + j * row + 8 * j, n - j);
      set(square, i * n + j, entry);
      set(square, j * n + i, entry);
    }
  }
  eigen(square, n, values, target, values + row);
  // Column k of `square` becomes λ^¼ L⁻ᵀ times the k-th eigenvector, so that A = square · squareᵀ.
  for (let k = 0; k < n; k++) {
    const vector = target + k * row;
    const weight = sqrt(sqrt(max(get(values, k), 0)));
    for (let i = n - 1; i >= 0; i--) {
      const known = dot(upper + i * row + 8 * (i + 1), vector + 8 * (i + 1), n - i - 1);
      set(vector, i, (get(vector, i) - known) / get(upper, i * n + i));
      set(square, i * n + k, weight * get(vector, i));
    }
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = dot(square + i * row, square + j * row, n);
      set(current, i * n + j, entry);
      set(current, j * n + i, entry);
    }
  }
}
