// Filtering, two bands to a transform. A pair is six words: for each band its plane and its filter's two parts.
// A filter is laid out as a spectrum, 16 bytes an element. An absent part has address 0, where memory holds zeros.
import { storeProduct } from "./fft_line";
import { forwardRows, forwardStrip, inverseRows, inverseStrip, middleIn } from "./fft_plane";
import { addTo, madd, msub, word } from "./simd";
import { Half } from "../protocol";

/** The frequencies that go together between a coarse grid and a fine one: a whole strip, or one. */
function lanesFor(width: usize, narrow: usize): usize {
  return narrow == width || narrow % 8 == 0 ? 4 : 1;
}

/** Copies, or adds, `count` elements of one or four lanes. */
function move(from: usize, to: usize, count: usize, lanes: usize, adding: bool): void {
  for (const end = to + 32 * count; to < end; from += 32, to += 32) {
    if (lanes == 1) {
      store<f32>(to, load<f32>(from) + (adding ? load<f32>(to) : 0));
      store<f32>(to, load<f32>(from, 16) + (adding ? load<f32>(to, 16) : 0), 16);
    } else if (adding) addTo(to + 16, v128.load(from, 16)), addTo(to, v128.load(from));
    else v128.store(to, v128.load(from, 16), 16), v128.store(to, v128.load(from));
  }
}

/** Copies the frequencies of one strip of a coarse grid from a fine spectrum. */
function cropStrip(fine: usize, width: usize, height: usize, strip: usize, narrow: usize, low: usize, to: usize): void {
  const lanes = lanesFor(width, narrow);
  const upper = (low + 1) >> 1;
  const lower = low - upper;
  for (let x = strip * 4; x < strip * 4 + 4; x += lanes, to += 4) {
    const fineX = x * 2 < narrow ? x : min(x, narrow - 1) + width - narrow;
    const from = fine + 32 * (fineX >> 2) * height + 4 * (fineX & 3);
    move(from, to, upper, lanes, false);
    move(from + 32 * (height - lower), to + 32 * upper, lower, lanes, false);
  }
}

/** Adds to one strip of a fine grid what a coarse spectrum has of its frequencies. */
function addToStrip(
  coarse: usize,
  narrow: usize,
  low: usize,
  strip: usize,
  width: usize,
  height: usize,
  to: usize,
): void {
  const lanes = lanesFor(width, narrow);
  const upper = (low + 1) >> 1;
  const lower = low - upper;
  for (let fineX = strip * 4; fineX < min(width, strip * 4 + 4); fineX += lanes, to += 4) {
    if (fineX * 2 >= narrow && fineX < width - (narrow >> 1)) continue;
    const x = fineX * 2 < narrow ? fineX : fineX + narrow - width;
    const from = coarse + 32 * (x >> 2) * low + 4 * (x & 3);
    move(from, to, upper, lanes, true);
    move(from + 32 * upper, to + 32 * (height - lower), lower, lanes, true);
  }
}

/** Where one of some equal shares of a side starts: at a multiple of four, or at the side's end. */
function shareStart(plan: usize, share: usize, shares: usize): usize {
  return min(word(plan, 0), ((word(plan, 0) + 3) >> 2) * share / shares * 4);
}

function partAt(part: usize, offset: usize): v128 {
  return v128.load(select<usize>(part + offset, 0, part));
}

/**
 * The spectrum of re + i·im: `job` is those two and where it goes. Threads may share out each of its `halves`, and then
 * have one `middle`. Otherwise that is 0.
 */
export function spectrum(
  across: usize,
  down: usize,
  job: usize,
  middle: usize,
  halves: usize,
  share: usize,
  shares: usize,
  scratch: usize,
): void {
  const bytes = 32 * word(down, 0);
  if (!middle) middle = middleIn(scratch, word(across, 0), word(down, 0));
  if (halves & Half.First) {
    const from = shareStart(down, share, shares);
    const to = shareStart(down, share + 1, shares);
    forwardRows(across, down, word(job, 0), word(job, 1), middle, from, to, scratch);
  }
  if (!(halves & Half.Second)) return;
  for (let x = shareStart(across, share, shares), end = shareStart(across, share + 1, shares); x < end; x += 4) {
    memory.copy(word(job, 2) + (x >> 2) * bytes, forwardStrip(across, down, middle, x >> 2, scratch), bytes);
  }
}

/** first + i·second = IDFT(source · (ψ₁ + iψ₂)), on the plans' grid. */
export function forward(
  across: usize,
  down: usize,
  source: usize,
  width: usize,
  height: usize,
  pair: usize,
  scratch: usize,
): void {
  const narrow = word(across, 0);
  const low = word(down, 0);
  const scale = f32x4.splat(1 / (<f32> width * <f32> height));
  const firstRe = word(pair, 1);
  const firstIm = word(pair, 2);
  const secondRe = word(pair, 4);
  const secondIm = word(pair, 5);
  const middle = middleIn(scratch, narrow, low);
  for (let strip: usize = 0, offset: usize = 0; strip * 4 < narrow; strip++) {
    let from = source + 2 * offset;
    if (narrow != width) cropStrip(source, width, height, strip, narrow, low, from = scratch);
    for (let at = scratch, end = at + 32 * low; at < end; at += 32, from += 32, offset += 16) {
      const re = f32x4.mul(f32x4.sub(partAt(firstRe, offset), partAt(secondIm, offset)), scale);
      const minusIm = f32x4.mul(f32x4.add(partAt(firstIm, offset), partAt(secondRe, offset)), f32x4.neg(scale));
      storeProduct(at, v128.load(from, 16), v128.load(from), re, minusIm);
    }
    inverseStrip(across, down, middle, strip, scratch);
  }
  inverseRows(across, down, word(pair, 0), word(pair, 3), middle, 0, low, scratch);
}

/** sum = Σ DFT(first + i·second) · conj(ψ₁ + iψ₂) / samples. The real part of its IDFT is the adjoint of `forward`. */
export function adjoint(across: usize, down: usize, pairs: usize, count: usize, sum: usize, scratch: usize): void {
  const width = word(across, 0);
  const height = word(down, 0);
  const scale = f32x4.splat(1 / (<f32> width * <f32> height));
  const middle = middleIn(scratch, width, height);
  for (let pair = pairs; pair < pairs + 24 * count; pair += 24) {
    const firstRe = word(pair, 1);
    const firstIm = word(pair, 2);
    const secondRe = word(pair, 4);
    const secondIm = word(pair, 5);
    const sofar = pair == pairs ? 0 : sum;
    forwardRows(across, down, word(pair, 0), word(pair, 3), middle, 0, height, scratch);
    for (let strip: usize = 0, offset: usize = 0; strip * 4 < width; strip++) {
      for (
        let at = forwardStrip(across, down, middle, strip, scratch), end = at + 32 * height;
        at < end;
        at += 32, offset += 16
      ) {
        const re = f32x4.mul(f32x4.sub(partAt(firstRe, offset), partAt(secondIm, offset)), scale);
        const im = f32x4.mul(f32x4.add(partAt(firstIm, offset), partAt(secondRe, offset)), scale);
        const a = v128.load(at);
        const b = v128.load(at, 16);
        const to = sum + 2 * offset;
        v128.store(to, madd<f32>(a, re, madd<f32>(b, im, partAt(sofar, 2 * offset))));
        v128.store(to, madd<f32>(b, re, msub<f32>(a, im, partAt(sofar, 2 * offset + 16))), 16);
      }
    }
  }
}

/** Puts one strip of gain · Σ sums − less · source at `line`, with its parts swapped. */
function totalStrip(job: usize, strip: usize, width: usize, height: usize, line: usize): void {
  const scale = f32x4.splat(1 / (<f32> width * <f32> height));
  const offset = strip * height * 16;
  memory.fill(line, 0, 32 * height);
  for (let sum = job + 16; word(sum, 0); sum += 12) {
    addToStrip(word(sum, 0), word(sum, 1), word(sum, 2), strip, width, height, line);
  }
  let source = word(job, 0) + 2 * offset;
  let gain = word(job, 1) + offset;
  let less = word(job, 2) + offset;
  for (const end = line + 32 * height; line < end; line += 32, source += 32, gain += 16, less += 16) {
    const factor = v128.load(gain);
    const taken = f32x4.mul(v128.load(less), scale);
    const im = f32x4.mul(v128.load(line, 16), factor);
    const re = f32x4.mul(v128.load(line), factor);
    v128.store(line, msub<f32>(v128.load(source, 16), taken, im));
    v128.store(line, msub<f32>(v128.load(source), taken, re), 16);
  }
}

/**
 * out = IDFT(gain · Σ sums − less · source), shared out as `spectrum` is. `job` is source, gain, less and out, then each
 * sum's address, width and height, and then 0.
 */
export function finish(
  across: usize,
  down: usize,
  job: usize,
  middle: usize,
  halves: usize,
  share: usize,
  shares: usize,
  scratch: usize,
): void {
  const width = word(across, 0);
  const height = word(down, 0);
  if (!middle) middle = middleIn(scratch, width, height);
  if (halves & Half.First) {
    for (let x = shareStart(across, share, shares), end = shareStart(across, share + 1, shares); x < end; x += 4) {
      totalStrip(job, x >> 2, width, height, scratch);
      inverseStrip(across, down, middle, x >> 2, scratch);
    }
  }
  if (!(halves & Half.Second)) return;
  const from = shareStart(down, share, shares);
  const to = shareStart(down, share + 1, shares);
  inverseRows(across, down, word(job, 3), 0, middle, from, to, scratch);
}
