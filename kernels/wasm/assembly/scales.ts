// Sums of bands over scales, and the way back. A term is three words: its plane, a second plane, and its level.
// Scratch holds a pyramid of planes, and after it one row.
import { evens, madd, odds, roundUp, word, zipHigh, zipLow } from "./simd";

function bytesOf(width: usize, height: usize, level: usize): usize {
  return 4 * (width >> level) * (height >> level);
}

/** The plane that stands for a level: `own` on its level, and else one in scratch. */
function planeAt(level: usize, own: usize, ownLevel: usize, width: usize, height: usize, scratch: usize): usize {
  if (level == ownLevel) return own;
  for (let finer: usize = 0; finer < level; finer++) scratch += roundUp(bytesOf(width, height, finer), 64) + 64;
  return scratch;
}

/** Interpolates a plane of `bytes` a row onto the next finer grid, bilinearly and periodically. */
function upsample(from: usize, bytes: usize, height: usize, to: usize, adding: bool, row: usize): void {
  const half = f32x4.splat(0.5);
  const whole = bytes & ~15;
  const kept = i32x4.splat(adding ? -1 : 0);
  for (let y: usize = 0; y < height * 2; y++, to += 2 * bytes) {
    const upper = from + (y >> 1) * bytes;
    const lower = from + ((y + 1) >> 1) % height * bytes;
    for (let x: usize = 0; x < bytes; x += 16) {
      v128.store(row + x, f32x4.mul(f32x4.add(v128.load(upper + x), v128.load(lower + x)), half));
    }
    store<f32>(row + bytes, load<f32>(row));
    for (let x: usize = 0; x < whole; x += 16) {
      const on = v128.load(row + x);
      const between = f32x4.mul(f32x4.add(on, v128.load(row + x, 4)), half);
      const at = to + 2 * x;
      v128.store(at, f32x4.add(v128.and(v128.load(at), kept), zipLow(on, between)));
      v128.store(at, f32x4.add(v128.and(v128.load(at, 16), kept), zipHigh(on, between)), 16);
    }
    for (let x = whole; x < bytes; x += 4) {
      const on = load<f32>(row + x);
      const at = to + 2 * x;
      store<f32>(at, (adding ? load<f32>(at) : 0) + on);
      store<f32>(at, (adding ? load<f32>(at, 4) : 0) + (on + load<f32>(row + x, 4)) / 2, 4);
    }
  }
}

/** The transpose of `upsample`, scaled to keep the mean. `bytes` and `height` are the coarse plane's. */
function downsample(from: usize, to: usize, bytes: usize, height: usize, row: usize): void {
  const two = f32x4.splat(2);
  const sixteenth = f32x4.splat(0.0625);
  const wide = bytes * 2;
  for (let y: usize = 0; y < height; y++, to += bytes) {
    const centre = from + 2 * y * wide;
    const upper = y ? centre - wide : from + (2 * height - 1) * wide;
    for (let x: usize = 0; x < wide; x += 16) {
      v128.store(
        row + x,
        madd<f32>(v128.load(centre + x), two, f32x4.add(v128.load(upper + x), v128.load(centre + wide + x))),
        4,
      );
    }
    store<f32>(row, load<f32>(row + wide));
    for (let x: usize = 0; x < bytes; x += 16) {
      const at = row + 2 * x;
      const left = v128.load(at);
      const right = v128.load(at, 16);
      const sides = f32x4.add(evens(left, right), evens(v128.load(at, 8), v128.load(at, 24)));
      v128.store(to + x, f32x4.mul(madd<f32>(odds(left, right), two, sides), sixteenth));
    }
  }
}

/** Interpolates each level of the pyramid onto the next finer one, from the level `from` to the level `to`. */
function refine(
  from: usize,
  to: usize,
  own: usize,
  ownLevel: usize,
  width: usize,
  height: usize,
  adding: bool,
  scratch: usize,
  row: usize,
): void {
  for (let level = from; level > to; level--) {
    const coarse = planeAt(level, own, ownLevel, width, height, scratch);
    const fine = planeAt(level - 1, own, ownLevel, width, height, scratch);
    upsample(coarse, 4 * (width >> level), height >> level, fine, adding, row);
  }
}

/** sum += max(sign · band, floor). Planes have slack, so whole vectors are safe. */
function addRectified(sum: usize, band: usize, bytes: usize, sign: f32, floor: f32): void {
  const signs = f32x4.splat(sign);
  const floors = f32x4.splat(floor);
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(sum + x, f32x4.add(v128.load(sum + x), f32x4.pmax(f32x4.mul(v128.load(band + x), signs), floors)));
  }
}

/** One of the two sums of `Kernels.sumScales`. Level 0 is width × height, and there are `levels` in all. */
export function sumScales(
  terms: usize,
  count: usize,
  width: usize,
  height: usize,
  levels: usize,
  out: usize,
  outLevel: usize,
  negative: bool,
  scratch: usize,
): void {
  const row = planeAt(levels, 0, -1, width, height, scratch);
  for (let level: usize = 0; level < levels; level++) {
    const sum = planeAt(level, out, outLevel, width, height, scratch);
    const bytes = bytesOf(width, height, level);
    if (level == 0 || level > outLevel) memory.fill(sum, 0, bytes);
    else {
      const finer = planeAt(level - 1, out, outLevel, width, height, scratch);
      downsample(finer, sum, 4 * (width >> level), height >> level, row);
    }
    for (let term = terms; term < terms + 12 * count; term += 12) {
      if (word(term, 2) != level) continue;
      if (word(term, 1)) addRectified(sum, word(term, negative ? 1 : 0), bytes, 1, -Infinity);
      else addRectified(sum, word(term, 0), bytes, negative ? -1 : 1, 0);
    }
  }
  refine(levels - 1, outLevel, out, outLevel, width, height, true, scratch, row);
}

/** Fills the pyramid in scratch from the plane on one of its levels. */
function regrid(own: usize, ownLevel: usize, width: usize, height: usize, levels: usize, scratch: usize): void {
  const row = planeAt(levels, 0, -1, width, height, scratch);
  refine(ownLevel, 0, own, ownLevel, width, height, false, scratch, row);
  for (let level = ownLevel + 1; level < levels; level++) {
    const finer = planeAt(level - 1, own, ownLevel, width, height, scratch);
    downsample(
      finer,
      planeAt(level, own, ownLevel, width, height, scratch),
      4 * (width >> level),
      height >> level,
      row,
    );
  }
}

/** See `Kernels.spreadScales`. A term's second plane is its gate. */
export function spreadScales(
  terms: usize,
  count: usize,
  width: usize,
  height: usize,
  levels: usize,
  plus: usize,
  minus: usize,
  ownLevel: usize,
  gain: f32,
  scratch: usize,
): void {
  const second = planeAt(levels, 0, -1, width, height, scratch);
  const gains = f32x4.splat(gain);
  regrid(plus, ownLevel, width, height, levels, scratch);
  regrid(minus, ownLevel, width, height, levels, second);
  for (let term = terms; term < terms + 12 * count; term += 12) {
    const band = word(term, 0);
    const gate = word(term, 1);
    const level = word(term, 2);
    const up = planeAt(level, plus, ownLevel, width, height, scratch);
    const down = planeAt(level, minus, ownLevel, width, height, second);
    for (let x: usize = 0, bytes = bytesOf(width, height, level); x < bytes; x += 16) {
      const change = v128.bitselect(
        v128.load(up + x),
        f32x4.neg(v128.load(down + x)),
        f32x4.gt(v128.load(gate + x), f32x4.splat(0)),
      );
      v128.store(band + x, madd<f32>(change, gains, v128.load(band + x)));
    }
  }
}
