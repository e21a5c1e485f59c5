// Loops over a run of one plane. Sums are in double precision. Planes have slack, so a write may pass a plane's end.
import { madd } from "./simd";
import { Hash } from "../protocol";

/** Two floats, as doubles. Where only one is left, the second is 0. */
function pairAt(at: usize, left: usize): v128 {
  return f64x2.promote_low_f32x4(left > 4 ? v128.load64_zero(at) : v128.load32_zero(at));
}

/** The weights of the two values at `x` in a run. `weights` may be 0, for ones. */
export function weightsAt(weights: usize, x: usize, bytes: usize): v128 {
  return weights ? pairAt(weights + x, bytes - x) : bytes - x > 4 ? f64x2(1, 1) : f64x2(1, 0);
}

function storeSum(out: usize, power: usize, sums: v128): void {
  store<f64>(out + 8 * power, f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1));
}

/**
 * The weighted sums of t⁰ … t⁶, or of t⁶ … t¹² if `upper`, for t = (value − centre) · factor. `affine` holds those two
 * doubles, and `weights` may be 0. Seven sums are as many as stay in registers.
 */
export function powerSums(values: usize, weights: usize, bytes: usize, affine: usize, upper: bool, out: usize): void {
  const centre = v128.load64_splat(affine);
  const factor = v128.load64_splat(affine, 8);
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  for (let x: usize = 0; x < bytes; x += 8) {
    const t = f64x2.mul(f64x2.sub(pairAt(values + x, bytes - x), centre), factor);
    const t2 = f64x2.mul(t, t);
    const t3 = f64x2.mul(t2, t);
    let weight = weightsAt(weights, x, bytes);
    if (upper) weight = f64x2.mul(f64x2.mul(weight, t3), t3);
    s0 = f64x2.add(s0, weight);
    s1 = madd<f64>(weight, t, s1);
    s2 = madd<f64>(weight, t2, s2);
    weight = f64x2.mul(weight, t3);
    s3 = f64x2.add(s3, weight);
    s4 = madd<f64>(weight, t, s4);
    s5 = madd<f64>(weight, t2, s5);
    s6 = madd<f64>(weight, t3, s6);
  }
  storeSum(out, 0, s0);
  storeSum(out, 1, s1);
  storeSum(out, 2, s2);
  storeSum(out, 3, s3);
  storeSum(out, 4, s4);
  storeSum(out, 5, s5);
  storeSum(out, 6, s6);
}

/** The least and the greatest of the values that have weight, as two floats. `weights` may be 0. */
export function extremes(values: usize, weights: usize, bytes: usize, out: usize): void {
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  for (let x: usize = 0; x < bytes; x += 16) {
    const value = v128.load(values + x);
    let counted = i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32> (bytes - x)));
    if (weights) counted = v128.and(counted, f32x4.ne(v128.load(weights + x), f32x4.splat(0)));
    // What does not count becomes a NaN, which pmin and pmax pass over.
    const seen = v128.or(value, v128.not(counted));
    low = f32x4.pmin(low, seen);
    high = f32x4.pmax(high, seen);
  }
  const lows = f32x4.pmin(low, v128.shuffle<f64>(low, low, 1, 1));
  const highs = f32x4.pmax(high, v128.shuffle<f64>(high, high, 1, 1));
  store<f32>(out, min(f32x4.extract_lane(lows, 0), f32x4.extract_lane(lows, 1)));
  store<f32>(out, max(f32x4.extract_lane(highs, 0), f32x4.extract_lane(highs, 1)), 4);
}

/** See `Kernels.applyCubic`. `terms` holds four coefficients, the least result and the greatest, as doubles. */
export function applyCubic(values: usize, bytes: usize, terms: usize): void {
  const a = v128.load64_splat(terms);
  const b = v128.load64_splat(terms, 8);
  const c = v128.load64_splat(terms, 16);
  const d = v128.load64_splat(terms, 24);
  const low = v128.load64_splat(terms, 32);
  const high = v128.load64_splat(terms, 40);
  for (const end = values + bytes; values < end; values += 8) {
    const t = f64x2.promote_low_f32x4(v128.load64_zero(values));
    const y = madd<f64>(madd<f64>(madd<f64>(d, t, c), t, b), t, a);
    v128.store64_lane(values, f32x4.demote_f64x2_zero(f64x2.pmin(f64x2.pmax(y, low), high)), 0);
  }
}

/** See `Kernels.combine`. `factors` holds p and q, as doubles. */
export function combine(out: usize, bytes: usize, a: usize, b: usize, factors: usize): void {
  const p = f32x4.splat(<f32> load<f64>(factors));
  const q = f32x4.splat(<f32> load<f64>(factors, 8));
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(out + x, madd<f32>(v128.load(a + x), p, f32x4.mul(v128.load(b + x), q)));
  }
}

function scramble(words: v128): v128 {
  words = i32x4.mul(v128.xor(words, i32x4.shr_u(words, 16)), i32x4.splat(Hash.First));
  words = i32x4.mul(v128.xor(words, i32x4.shr_u(words, 13)), i32x4.splat(Hash.Second));
  return v128.xor(words, i32x4.shr_u(words, 16));
}

/** See `Kernels.fillNoise`. The run starts at the plane's sample `first`. */
export function fillNoise(out: usize, bytes: usize, first: i32, key: i32): void {
  const keys = i32x4.splat(key);
  const unit = f32x4.splat(1.0 / 4294967296.0);
  let places = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (const end = out + bytes; out < end; out += 16, places = i32x4.add(places, i32x4.splat(4))) {
    const once = scramble(i32x4.add(i32x4.mul(places, i32x4.splat(Hash.Spread)), keys));
    v128.store(out, f32x4.mul(f32x4.convert_i32x4_s(scramble(v128.xor(once, keys))), unit));
  }
}

/** See `Kernels.clear`. */
export function clear(out: usize, bytes: usize): void {
  for (let x: usize = 0; x < bytes; x += 16) v128.store(out + x, f32x4.splat(0));
}
