// Filtering, two bands to a transform. A pair is six words: for each band its plane and its filter's two parts.
// A filter is laid out as a spectrum, 16 bytes an element. An absent part has address 0, where memory holds zeros.
import { storeProduct } from "./fft_line";
import { afterTransform, forwardRows, forwardStrip, inverseRows, inverseStrip } from "./fft_plane";
import { addTo, madd, msub, word } from "./simd";

/** Copies the low frequencies of a fine spectrum to a coarse one, or adds the coarse one to them. */
function exchange(
  fine: usize,
  width: usize,
  height: usize,
  coarse: usize,
  narrow: usize,
  low: usize,
  adding: bool,
): void {
  const lanes: usize = narrow == width || narrow % 8 == 0 ? 4 : 1;
  for (let x: usize = 0; x < narrow; x += lanes) {
    const fineX = x * 2 < narrow ? x : x + width - narrow;
    const fineLine = fine + 32 * (fineX >> 2) * height + 4 * (fineX & 3);
    let at = coarse + 32 * (x >> 2) * low + 4 * (x & 3);
    for (let y: usize = 0; y < low; y++, at += 32) {
      const fineAt = fineLine + 32 * (y * 2 < low ? y : y + height - low);
      if (lanes == 4 && adding) {
        addTo(fineAt, v128.load(at));
        addTo(fineAt + 16, v128.load(at, 16));
      } else if (lanes == 4) {
        v128.store(at, v128.load(fineAt));
        v128.store(at, v128.load(fineAt, 16), 16);
      } else if (adding) {
        store<f32>(fineAt, load<f32>(fineAt) + load<f32>(at));
        store<f32>(fineAt, load<f32>(fineAt, 16) + load<f32>(at, 16), 16);
      } else {
        store<f32>(at, load<f32>(fineAt));
        store<f32>(at, load<f32>(fineAt, 16), 16);
      }
    }
  }
}

function partAt(part: usize, offset: usize): v128 {
  return v128.load(select<usize>(part + offset, 0, part));
}

/** The spectrum of re + i·im. */
export function spectrum(across: usize, down: usize, re: usize, im: usize, out: usize, scratch: usize): void {
  const bytes = 32 * word(down, 0);
  forwardRows(across, down, re, im, scratch);
  for (let strip: usize = 0; strip * 4 < word(across, 0); strip++) {
    memory.copy(out + strip * bytes, forwardStrip(across, down, strip, scratch), bytes);
  }
}

/** first + i·second = IDFT(source · (ψ₁ + iψ₂)), on the plans' grid. */
export function analyse(
  across: usize,
  down: usize,
  source: usize,
  width: usize,
  height: usize,
  pair: usize,
  scratch: usize,
): void {
  const narrow = word(across, 0), low = word(down, 0), scale = f32x4.splat(1 / (<f32> width * <f32> height));
  const firstRe = word(pair, 1), firstIm = word(pair, 2), secondRe = word(pair, 4), secondIm = word(pair, 5);
  if (narrow != width) {
    const cropped = afterTransform(scratch, narrow, low);
    exchange(source, width, height, cropped, narrow, low, false);
    source = cropped;
  }
  for (let strip: usize = 0, offset: usize = 0; strip * 4 < narrow; strip++) {
    for (let at = scratch, end = at + 32 * low; at < end; at += 32, source += 32, offset += 16) {
      const re = f32x4.mul(f32x4.sub(partAt(firstRe, offset), partAt(secondIm, offset)), scale);
      const minusIm = f32x4.mul(f32x4.add(partAt(firstIm, offset), partAt(secondRe, offset)), f32x4.neg(scale));
      storeProduct(at, v128.load(source, 16), v128.load(source), re, minusIm);
    }
    inverseStrip(across, down, strip, scratch);
  }
  inverseRows(across, down, word(pair, 0), word(pair, 3), scratch);
}

/** sum = Σ DFT(first + i·second) · conj(ψ₁ + iψ₂) / samples. The real part of its IDFT is the adjoint of `analyse`. */
export function adjoint(across: usize, down: usize, pairs: usize, count: usize, sum: usize, scratch: usize): void {
  const width = word(across, 0), height = word(down, 0), scale = f32x4.splat(1 / (<f32> width * <f32> height));
  for (let pair = pairs; pair < pairs + 24 * count; pair += 24) {
    const firstRe = word(pair, 1), firstIm = word(pair, 2), secondRe = word(pair, 4), secondIm = word(pair, 5);
    const sofar = pair == pairs ? 0 : sum;
    forwardRows(across, down, word(pair, 0), word(pair, 3), scratch);
    for (let strip: usize = 0, offset: usize = 0; strip * 4 < width; strip++) {
      for (
        let at = forwardStrip(across, down, strip, scratch), end = at + 32 * height;
        at < end;
        at += 32, offset += 16
      ) {
        const re = f32x4.mul(f32x4.sub(partAt(firstRe, offset), partAt(secondIm, offset)), scale);
        const im = f32x4.mul(f32x4.add(partAt(firstIm, offset), partAt(secondRe, offset)), scale);
        const a = v128.load(at), b = v128.load(at, 16), to = sum + 2 * offset;
        v128.store(to, madd<f32>(a, re, madd<f32>(b, im, partAt(sofar, 2 * offset))));
        v128.store(to, madd<f32>(b, re, msub<f32>(a, im, partAt(sofar, 2 * offset + 16))), 16);
      }
    }
  }
}

/** out = IDFT(gain · Σ sums − less · source). Each sum is three words: address, width and height. */
export function finish(
  across: usize,
  down: usize,
  sums: usize,
  count: usize,
  source: usize,
  gain: usize,
  less: usize,
  out: usize,
  scratch: usize,
): void {
  const width = word(across, 0), height = word(down, 0), scale = f32x4.splat(1 / (<f32> width * <f32> height));
  let total = word(sums, 0), next = sums + 12;
  if (word(sums, 1) != width) {
    total = afterTransform(scratch, width, height);
    memory.fill(total, 0, 32 * ((width + 3) >> 2) * height);
    next = sums;
  }
  for (; next < sums + 12 * count; next += 12) {
    exchange(total, width, height, word(next, 0), word(next, 1), word(next, 2), true);
  }
  for (let strip: usize = 0; strip * 4 < width; strip++) {
    for (
      let at = scratch, end = at + 32 * height;
      at < end;
      at += 32, total += 32, source += 32, gain += 16, less += 16
    ) {
      const factor = v128.load(gain), taken = f32x4.mul(v128.load(less), scale);
      v128.store(at, msub<f32>(v128.load(source, 16), taken, f32x4.mul(v128.load(total, 16), factor)));
      v128.store(at, msub<f32>(v128.load(source), taken, f32x4.mul(v128.load(total), factor)), 16);
    }
    inverseStrip(across, down, strip, scratch);
  }
  inverseRows(across, down, out, 0, scratch);
}
