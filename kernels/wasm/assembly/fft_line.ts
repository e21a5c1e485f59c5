// Stockham's FFT of four lines at once. An element is 32 bytes: four real parts, then four imaginary ones.
// A plan is the words: length, twiddles, padded plan, chirp, chirp spectrum, radices..., 0 (see ../fft_plan.ts).
import { madd, msub, word } from "./simd";

/** Stores (re + i·im)(cos + i·sin). */
export function storeProduct(at: usize, re: v128, im: v128, cos: v128, sin: v128): void {
  v128.store(at, msub<f32>(im, sin, f32x4.mul(re, cos)));
  v128.store(at, madd<f32>(re, sin, f32x4.mul(im, cos)), 16);
}

function storeTwiddled(at: usize, re: v128, im: v128, twiddle: usize): void {
  storeProduct(at, re, im, v128.load32_splat(twiddle), v128.load32_splat(twiddle, 4));
}

function storeElement(at: usize, re: v128, im: v128): void {
  v128.store(at, re);
  v128.store(at, im, 16);
}

/** One radix-4 pass. `run` is the bytes of consecutive elements that share their twiddles. */
function radix4(n: usize, run: usize, twiddles: usize, from: usize, to: usize): void {
  const quarter = n * 8;
  for (let start: usize = 0; start < quarter; start += run) {
    const turn = start >> 2;
    let out = to + 4 * start;
    for (let at = from + start, end = at + run; at < end; at += 32, out += 32) {
      const b = at + quarter;
      const c = b + quarter;
      const d = c + quarter;
      const aIm = v128.load(at, 16);
      const cIm = v128.load(c, 16);
      const aRe = v128.load(at);
      const cRe = v128.load(c);
      const bIm = v128.load(b, 16);
      const dIm = v128.load(d, 16);
      const bRe = v128.load(b);
      const dRe = v128.load(d);
      const sumRe = f32x4.add(aRe, cRe);
      const sumIm = f32x4.add(aIm, cIm);
      const gapRe = f32x4.sub(aRe, cRe);
      const gapIm = f32x4.sub(aIm, cIm);
      const oddRe = f32x4.add(bRe, dRe);
      const oddIm = f32x4.add(bIm, dIm);
      const crossRe = f32x4.sub(bIm, dIm);
      const crossIm = f32x4.sub(dRe, bRe);
      storeElement(out, f32x4.add(sumRe, oddRe), f32x4.add(sumIm, oddIm));
      if (start == 0) {
        storeElement(out + run, f32x4.add(gapRe, crossRe), f32x4.add(gapIm, crossIm));
        storeElement(out + 2 * run, f32x4.sub(sumRe, oddRe), f32x4.sub(sumIm, oddIm));
        storeElement(out + 3 * run, f32x4.sub(gapRe, crossRe), f32x4.sub(gapIm, crossIm));
      } else {
        storeTwiddled(out + run, f32x4.add(gapRe, crossRe), f32x4.add(gapIm, crossIm), twiddles + turn);
        storeTwiddled(out + 2 * run, f32x4.sub(sumRe, oddRe), f32x4.sub(sumIm, oddIm), twiddles + 2 * turn);
        storeTwiddled(out + 3 * run, f32x4.sub(gapRe, crossRe), f32x4.sub(gapIm, crossIm), twiddles + 3 * turn);
      }
    }
  }
}

/** The radix-2 pass. Plans put it last, where every twiddle is 1. */
function lastRadix2(half: usize, from: usize, to: usize): void {
  for (let at: usize = 0; at < half; at += 16) {
    const a = v128.load(from + at);
    const b = v128.load(from + half + at);
    v128.store(to + at, f32x4.add(a, b));
    v128.store(to + half + at, f32x4.sub(a, b));
  }
}

/** One pass of a small odd radix. Outputs k and radix − k share their cosine and sine sums. */
function oddRadix(n: usize, radix: usize, run: usize, twiddles: usize, from: usize, to: usize): void {
  const part = n * 32 / radix;
  const root = part >> 2;
  for (let start: usize = 0; start < part; start += run) {
    const turn = start >> 2;
    let out = to + radix * start;
    for (let at = from + start, end = at + run; at < end; at += 32, out += 32) {
      let totalRe = v128.load(at);
      let totalIm = v128.load(at, 16);
      for (let k: usize = 1; k * 2 < radix; k++) {
        let cosRe = v128.load(at);
        let cosIm = v128.load(at, 16);
        let sinRe = f32x4.splat(0);
        let sinIm = sinRe;
        for (let j: usize = 1, power = k; j * 2 < radix; j++, power += power + k < radix ? k : k - radix) {
          const a = at + j * part;
          const b = at + (radix - j) * part;
          const twiddle = twiddles + power * root;
          const aRe = v128.load(a);
          const aIm = v128.load(a, 16);
          const bRe = v128.load(b);
          const bIm = v128.load(b, 16);
          const cos = v128.load32_splat(twiddle);
          const sin = v128.load32_splat(twiddle, 4);
          const sumRe = f32x4.add(aRe, bRe);
          const sumIm = f32x4.add(aIm, bIm);
          cosRe = madd<f32>(sumRe, cos, cosRe);
          cosIm = madd<f32>(sumIm, cos, cosIm);
          sinRe = madd<f32>(f32x4.sub(bIm, aIm), sin, sinRe);
          sinIm = madd<f32>(f32x4.sub(aRe, bRe), sin, sinIm);
          if (k == 1) {
            totalRe = f32x4.add(totalRe, sumRe);
            totalIm = f32x4.add(totalIm, sumIm);
          }
        }
        const mirror = radix - k;
        storeTwiddled(out + k * run, f32x4.add(cosRe, sinRe), f32x4.add(cosIm, sinIm), twiddles + k * turn);
        storeTwiddled(out + mirror * run, f32x4.sub(cosRe, sinRe), f32x4.sub(cosIm, sinIm), twiddles + mirror * turn);
      }
      storeElement(out, totalRe, totalIm);
    }
  }
}

/** Runs a plan's passes back and forth between two buffers, and returns the one that holds the result. */
function passes(plan: usize, from: usize, to: usize): usize {
  const n = word(plan, 0);
  const twiddles = word(plan, 1);
  for (let index: usize = 5, run: usize = 32; word(plan, index); run *= word(plan, index++)) {
    const radix = word(plan, index);
    const next = from;
    if (radix == 4) radix4(n, run, twiddles, from, to);
    else if (radix == 2) lastRadix2(run, from, to);
    else oddRadix(n, radix, run, twiddles, from, to);
    from = to;
    to = next;
  }
  return from;
}

/** to = from × table, by elements. `real` is where an input's real part lies, 0 or 16. */
function modulate(count: usize, from: usize, real: usize, table: usize, to: usize, swapped: bool): void {
  for (let k: usize = 0; k < count; k++, from += 32, to += 32, table += 8) {
    storeTwiddled(to, v128.load(from + real), v128.load(from + 16 - real), table);
    if (swapped) storeElement(to, v128.load(to, 16), v128.load(to));
  }
}

/** The forward DFT of the elements at `line`, which it may destroy. Returns where the result is. */
export function transformLine(plan: usize, line: usize, spare: usize): usize {
  const padded = word(plan, 2);
  if (!padded) return passes(plan, line, spare);
  // Bluestein's convolution with a chirp. Its inverse transform is a forward one on swapped parts.
  const n = word(plan, 0);
  const length = word(padded, 0);
  const other = spare + 32 * length;
  modulate(n, line, 0, word(plan, 3), spare, false);
  memory.fill(spare + 32 * n, 0, 32 * (length - n));
  modulate(length, passes(padded, spare, other), 0, word(plan, 4), spare, true);
  modulate(n, passes(padded, spare, other), 16, word(plan, 3), line, false);
  return line;
}
