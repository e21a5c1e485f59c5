// Quantiles from a histogram, and the curve that moves them. `affine` holds two doubles: where the equal steps of both
// start, and how many go to a unit.
import { weightsAt } from "./pointwise";
import { madd } from "./simd";
import { QUANTILE_STEPS } from "../protocol";

const STEPS: usize = QUANTILE_STEPS;

/** Where two values lie among the steps, from 0 up to `most`. */
function placesOf(at: usize, affine: usize, most: f64): v128 {
  const offset = f64x2.sub(f64x2.promote_low_f32x4(v128.load64_zero(at)), v128.load64_splat(affine));
  const places = f64x2.mul(offset, v128.load64_splat(affine, 8));
  return f64x2.pmin(f64x2.splat(most), f64x2.pmax(f64x2.splat(0), places));
}

/** Adds each value's weight to the double of its bin. `weights` may be 0. */
export function histogram(values: usize, weights: usize, bytes: usize, out: usize, affine: usize): void {
  memory.fill(out, 0, STEPS * 8);
  for (let x: usize = 0; x < bytes; x += 8) {
    const indices = i32x4.trunc_sat_f64x2_s_zero(placesOf(values + x, affine, QUANTILE_STEPS - 1));
    const weight = weightsAt(weights, x, bytes);
    const first = out + 8 * i32x4.extract_lane(indices, 0);
    const second = out + 8 * i32x4.extract_lane(indices, 1);
    store<f64>(first, load<f64>(first) + f64x2.extract_lane(weight, 0));
    store<f64>(second, load<f64>(second) + f64x2.extract_lane(weight, 1));
  }
}

/** Adds the histograms of some parts into the first, and reads `count` quantiles from that. */
export function readQuantiles(bins: usize, parts: usize, affine: usize, count: i32, out: usize): void {
  const bytes = STEPS * 8;
  const last = bins + bytes - 8;
  let totals = f64x2.splat(0);
  for (let at = bins; at < last; at += 16) {
    let sum = v128.load(at);
    for (let part: usize = 1; part < parts; part++) sum = f64x2.add(sum, v128.load(at + part * bytes));
    v128.store(at, sum);
    totals = f64x2.add(totals, sum);
  }
  const total = f64x2.extract_lane(totals, 0) + f64x2.extract_lane(totals, 1);
  for (let i = 0, at = bins, below: f64 = 0; i < count; i++, out += 8) {
    const wanted = (i + 0.5) / count * total;
    for (; at < last && below + load<f64>(at) < wanted; at += 8) below += load<f64>(at);
    const place = <f64> ((at - bins) >> 3) + (wanted - below) / load<f64>(at);
    store<f64>(out, load<f64>(affine) + place / load<f64>(affine, 8));
  }
}

/** The change at each step that takes the quantiles `from` to `to`, times a third double of `affine`. A zero follows. */
export function drawCurve(from: usize, to: usize, count: usize, affine: usize, curve: usize): void {
  const low = load<f64>(affine);
  const step = 1 / load<f64>(affine, 8);
  const gain = load<f64>(affine, 16);
  const last = from + count * 8 - 16;
  for (let at = 0; at <= QUANTILE_STEPS; at++, curve += 8) {
    const value = low + at * step;
    while (from < last && load<f64>(from, 8) < value) from += 8, to += 8;
    const left = load<f64>(from);
    const right = load<f64>(from, 8);
    const share = (value - left) / (right > left ? right - left : 1);
    const along = share < 1 ? share : 1;
    store<f64>(curve, gain * ((1 - along) * (load<f64>(to) - left) + along * (load<f64>(to, 8) - right)));
  }
  store<f64>(curve, 0);
}

/** Adds to each value the curve at its place, which is linear between the steps and constant outside. */
export function addCurve(values: usize, bytes: usize, curve: usize, affine: usize): void {
  for (const end = values + bytes; values < end; values += 8) {
    const places = placesOf(values, affine, QUANTILE_STEPS);
    const indices = i32x4.trunc_sat_f64x2_s_zero(places);
    const first = v128.load(curve + 8 * i32x4.extract_lane(indices, 0));
    const second = v128.load(curve + 8 * i32x4.extract_lane(indices, 1));
    const below = v128.shuffle<f64>(first, second, 0, 2);
    const above = v128.shuffle<f64>(first, second, 1, 3);
    const change = madd<f64>(f64x2.sub(places, f64x2.convert_low_i32x4_s(indices)), f64x2.sub(above, below), below);
    v128.store64_lane(values, f32x4.add(v128.load64_zero(values), f32x4.demote_f64x2_zero(change)), 0);
  }
}
