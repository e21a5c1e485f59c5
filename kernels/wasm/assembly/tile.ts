// Passes over one row of a group within the tile in hand. In a panel, the tile's lines follow each other with no gap.
import { addTo, evens, madd, odds, zipHigh, zipLow } from "./simd";

/** The tile: its offset in a plane, the bytes of a plane's line and of its own, and its height. */
let offset: usize = 0;
let planeBytes: usize = 0;
let lineBytes: usize = 0;
let lines: usize = 0;

/** Takes a tile in hand, in samples of a plane that is `planeWidth` wide, and returns its bytes in a panel. */
export function selectTile(planeWidth: usize, x: usize, y: usize, width: usize, height: usize): usize {
  planeBytes = 4 * planeWidth;
  offset = y * planeBytes + 4 * x;
  lineBytes = 4 * width;
  lines = height;
  return lines * lineBytes;
}

/** Zeroes the end of a panel's row, up to a whole register tile. */
function clearTail(at: usize): void {
  v128.store(at, f32x4.splat(0));
  v128.store(at, f32x4.splat(0), 16);
}

/** Fills a row with ones. */
export function fillOnes(to: usize): void {
  const end = to + lines * lineBytes;
  for (; to < end; to += 16) v128.store(to, f32x4.splat(1));
  clearTail(end);
}

/** Fills a row with a plane's values. */
export function copyIn(plane: usize, to: usize): void {
  const bytes = lineBytes;
  const jump = planeBytes;
  for (let from = plane + offset, end = to + lines * bytes; to < end; from += jump, to += bytes) {
    for (let x: usize = 0; x < bytes; x += 16) v128.store(to + x, v128.load(from + x));
  }
  clearTail(to);
}

/** Fills a row with σ(plane), and the row `pitch` bytes on with σ(−plane). */
export function rectify(plane: usize, to: usize, pitch: usize): void {
  const zero = f32x4.splat(0);
  const bytes = lineBytes;
  const jump = planeBytes;
  for (let line = plane + offset, end = to + lines * bytes; to < end; line += jump, to += bytes) {
    for (let from = line, plus = to, last = line + bytes; from < last; from += 32, plus += 32) {
      const b = v128.load(from, 16);
      const a = v128.load(from);
      const minus = plus + pitch;
      const upA = f32x4.pmax(a, zero);
      const upB = f32x4.pmax(b, zero);
      v128.store(plus, upB, 16);
      v128.store(plus, upA);
      v128.store(minus, f32x4.sub(upB, b), 16);
      v128.store(minus, f32x4.sub(upA, a));
    }
  }
  clearTail(to);
  clearTail(to + pitch);
}

/** Fills a row with the 2×2 means of the same row one level finer. */
export function pool(from: usize, to: usize): void {
  const bytes = lineBytes;
  const quarter = f32x4.splat(0.25);
  for (const end = to + lines * bytes; to < end; from += 4 * bytes, to += bytes) {
    for (let at = to, upper = from, last = to + bytes; at < last; at += 16, upper += 32) {
      const lower = upper + 2 * bytes;
      const left = f32x4.add(v128.load(upper), v128.load(lower));
      const right = f32x4.add(v128.load(upper, 16), v128.load(lower, 16));
      v128.store(at, f32x4.mul(f32x4.add(evens(left, right), odds(left, right)), quarter));
    }
  }
  clearTail(to);
}

/** Adds each sample of a row one level coarser to the 2×2 block that it covers. */
export function addCoarser(from: usize, to: usize): void {
  const bytes = lineBytes;
  const whole = bytes & ~31;
  for (let y: usize = 0; y < lines; y++, to += bytes) {
    const line = from + (y >> 1) * (bytes >> 1);
    for (let x: usize = 0; x < whole; x += 32) {
      const value = v128.load(line + (x >> 1));
      addTo(to + x, zipLow(value, value));
      addTo(to + x + 16, zipHigh(value, value));
    }
    for (let x = whole; x < bytes; x += 4) store<f32>(to + x, load<f32>(to + x) + load<f32>(line + 4 * (x >> 3)));
  }
}

/** plane += factor · move, where `values` is above the floor. */
export function addGated(plane: usize, values: usize, move: usize, factor: f32, floor: f32): void {
  const factors = f32x4.splat(factor);
  const floors = f32x4.splat(floor);
  const bytes = lineBytes;
  const whole = bytes & ~15;
  for (let y: usize = 0, to = plane + offset; y < lines; y++, to += planeBytes, values += bytes, move += bytes) {
    for (let x: usize = 0; x < whole; x += 16) {
      const open = v128.and(factors, f32x4.gt(v128.load(values + x), floors));
      v128.store(to + x, madd<f32>(v128.load(move + x), open, v128.load(to + x)));
    }
    for (let x = whole; x < bytes; x += 4) {
      if (load<f32>(values + x) > floor) store<f32>(to + x, load<f32>(to + x) + factor * load<f32>(move + x));
    }
  }
}

/** Stores a moved row in a plane of its own. */
export function keepRow(plane: usize, values: usize, move: usize, gain: f32): void {
  for (let y: usize = 0; y < lines; y++) {
    memory.copy(plane + offset + y * planeBytes, values + y * lineBytes, lineBytes);
  }
  addGated(plane, values, move, gain, -Infinity);
}

/** Whether the tile's lines are whole pairs of vectors, as `gatePair` needs. */
export function isWhole(): bool {
  return lineBytes % 32 == 0;
}

function gated(value: v128, plus: v128, minus: v128, gains: v128): v128 {
  const zero = f32x4.splat(0);
  return madd<f32>(
    f32x4.sub(v128.and(plus, f32x4.gt(value, zero)), v128.and(minus, f32x4.lt(value, zero))),
    gains,
    value,
  );
}

/** `addCoarser` and `addGated` for both of a plane's rectified rows, in one pass. `coarser` may be 0. */
export function gatePair(
  plane: usize,
  move: usize,
  pitch: usize,
  coarser: usize,
  coarserPitch: usize,
  gain: f32,
): void {
  const gains = f32x4.splat(gain);
  const bytes = lineBytes;
  for (let y: usize = 0, line = plane + offset; y < lines; y++, line += planeBytes) {
    let block = coarser + (y >> 1) * (bytes >> 1);
    for (let to = line, last = line + bytes; to < last; to += 32, move += 32, block += 16) {
      let plusB = v128.load(move, 16);
      let plusA = v128.load(move);
      let minusB = v128.load(move + pitch, 16);
      let minusA = v128.load(move + pitch);
      if (coarser) {
        const plus = v128.load(block);
        const minus = v128.load(block + coarserPitch);
        plusA = f32x4.add(plusA, zipLow(plus, plus));
        plusB = f32x4.add(plusB, zipHigh(plus, plus));
        minusA = f32x4.add(minusA, zipLow(minus, minus));
        minusB = f32x4.add(minusB, zipHigh(minus, minus));
      }
      const b = v128.load(to, 16);
      const a = v128.load(to);
      v128.store(to, gated(b, plusB, minusB, gains), 16);
      v128.store(to, gated(a, plusA, minusA, gains));
    }
  }
}
