// The two loops in which the time goes. Their register tiles are the largest that V8 keeps out of memory on x86-64.
import { madd, zipHigh, zipLow } from "./simd";

/** Adds the lane sums of a, b and c to three doubles, and zero to a fourth. */
function addSums(at: usize, a: v128, b: v128, c: v128): void {
  const zero = f32x4.splat(0);
  const ab = f32x4.add(zipLow(a, b), zipHigh(a, b)), cz = f32x4.add(zipLow(c, zero), zipHigh(c, zero));
  const first = f32x4.add(ab, v128.shuffle<f64>(ab, ab, 1, 1)), second = f32x4.add(cz, v128.shuffle<f64>(cz, cz, 1, 1));
  v128.store(at, f64x2.add(v128.load(at), f64x2.promote_low_f32x4(first)));
  v128.store(at, f64x2.add(v128.load(at, 16), f64x2.promote_low_f32x4(second)), 16);
}

/** Adds the dot products of three rows of `left` with three of `right` to the first `rows` rows of a block of doubles. */
function dotTile(
  left: usize,
  right: usize,
  pitch: usize,
  bytes: usize,
  out: usize,
  outPitch: usize,
  rows: usize,
): void {
  let s00 = f32x4.splat(0), s01 = s00, s02 = s00, s10 = s00, s11 = s00, s12 = s00, s20 = s00, s21 = s00, s22 = s00;
  const end = left + bytes, twice = 2 * pitch;
  do {
    const b0 = v128.load(right), b1 = v128.load(right + pitch), b2 = v128.load(right + twice);
    let a = v128.load(left);
    s00 = madd<f32>(a, b0, s00), s01 = madd<f32>(a, b1, s01), s02 = madd<f32>(a, b2, s02);
    a = v128.load(left + pitch);
    s10 = madd<f32>(a, b0, s10), s11 = madd<f32>(a, b1, s11), s12 = madd<f32>(a, b2, s12);
    a = v128.load(left + twice);
    s20 = madd<f32>(a, b0, s20), s21 = madd<f32>(a, b1, s21), s22 = madd<f32>(a, b2, s22);
    left += 16, right += 16;
  } while (left < end);
  addSums(out, s00, s01, s02);
  if (rows > 1) addSums(out + outPitch, s10, s11, s12);
  if (rows > 2) addSums(out + 2 * outPitch, s20, s21, s22);
}

/** out[i][j] += left[i] · right[j], for first ≤ i < end and j ≤ i. It spoils a few entries above the diagonal. */
export function addLowerDots(
  left: usize,
  right: usize,
  pitch: usize,
  bytes: usize,
  first: usize,
  end: usize,
  out: usize,
  outPitch: usize,
): void {
  for (let i = first; i < end; i += 3) {
    for (let j: usize = 0; j < min(i + 3, end); j += 3) {
      dotTile(left + i * pitch, right + j * pitch, pitch, bytes, out + i * outPitch + 8 * j, outPitch, end - i);
    }
  }
}

/** out = aᵀb, where a is depth × rows and b is depth × bytes. It fills whole tiles of 6 rows by 32 bytes. */
export function product(
  a: usize,
  aPitch: usize,
  b: usize,
  out: usize,
  pitch: usize,
  rows: usize,
  depth: usize,
  bytes: usize,
): void {
  for (let row: usize = 0; row < rows; row += 6) {
    for (let x: usize = 0; x < bytes; x += 32) {
      let s00 = f32x4.splat(0), s01 = s00, s10 = s00, s11 = s00, s20 = s00, s21 = s00;
      let s30 = s00, s31 = s00, s40 = s00, s41 = s00, s50 = s00, s51 = s00;
      let factors = a + 4 * row, from = b + x;
      const end = from + depth * pitch, skip = aPitch - 20;
      // Loads step a pointer and take no offsets: V8 keeps a bound for each offset in a register, and they would spill.
      do {
        const b1 = v128.load(from + 16), b0 = v128.load(from);
        let factor: v128;
        factor = v128.load32_splat(factors), factors += 4;
        s00 = madd<f32>(factor, b0, s00), s01 = madd<f32>(factor, b1, s01);
        factor = v128.load32_splat(factors), factors += 4;
        s10 = madd<f32>(factor, b0, s10), s11 = madd<f32>(factor, b1, s11);
        factor = v128.load32_splat(factors), factors += 4;
        s20 = madd<f32>(factor, b0, s20), s21 = madd<f32>(factor, b1, s21);
        factor = v128.load32_splat(factors), factors += 4;
        s30 = madd<f32>(factor, b0, s30), s31 = madd<f32>(factor, b1, s31);
        factor = v128.load32_splat(factors), factors += 4;
        s40 = madd<f32>(factor, b0, s40), s41 = madd<f32>(factor, b1, s41);
        factor = v128.load32_splat(factors), factors += skip;
        s50 = madd<f32>(factor, b0, s50), s51 = madd<f32>(factor, b1, s51);
        from += pitch;
      } while (from < end);
      let to = out + row * pitch + x;
      v128.store(to, s00), v128.store(to, s01, 16), to += pitch;
      v128.store(to, s10), v128.store(to, s11, 16), to += pitch;
      v128.store(to, s20), v128.store(to, s21, 16), to += pitch;
      v128.store(to, s30), v128.store(to, s31, 16), to += pitch;
      v128.store(to, s40), v128.store(to, s41, 16), to += pitch;
      v128.store(to, s50), v128.store(to, s51, 16);
    }
  }
}

/** The yardstick for the loops above: twelve independent multiply-adds a round, and no memory. */
export function bareMadds(rounds: i32, seed: f32): f32 {
  const a = f32x4.splat(seed), b = f32x4.splat(seed / 2);
  let s0 = a, s1 = b, s2 = f32x4.add(s0, s1), s3 = f32x4.add(s1, s2), s4 = f32x4.add(s2, s3), s5 = f32x4.add(s3, s4);
  let s6 = f32x4.neg(s0),
    s7 = f32x4.neg(s1),
    s8 = f32x4.neg(s2),
    s9 = f32x4.neg(s3),
    s10 = f32x4.neg(s4),
    s11 = f32x4.neg(s5);
  for (; rounds > 0; rounds--) {
    s0 = madd<f32>(a, b, s0), s1 = madd<f32>(a, b, s1), s2 = madd<f32>(a, b, s2), s3 = madd<f32>(a, b, s3);
    s4 = madd<f32>(a, b, s4), s5 = madd<f32>(a, b, s5), s6 = madd<f32>(a, b, s6), s7 = madd<f32>(a, b, s7);
    s8 = madd<f32>(a, b, s8), s9 = madd<f32>(a, b, s9), s10 = madd<f32>(a, b, s10), s11 = madd<f32>(a, b, s11);
  }
  const first = f32x4.add(f32x4.add(f32x4.add(s0, s1), f32x4.add(s2, s3)), f32x4.add(s4, s5));
  const second = f32x4.add(f32x4.add(f32x4.add(s6, s7), f32x4.add(s8, s9)), f32x4.add(s10, s11));
  return f32x4.extract_lane(f32x4.add(first, second), 0);
}
