// The 2-D FFT of two real planes at once, as the real and imaginary parts of one complex picture.
// A spectrum is stored in strips of four horizontal frequencies, each strip a line of elements (see fft_line.ts).
// Inverse transforms are forward ones whose input and output have their real and imaginary parts swapped.
import { transformLine } from "./fft_line";
import { fetch, roundUp, storeColumns, word } from "./simd";

/** The bytes between lines of the half-done transform. The slack keeps them out of each other's cache sets. */
function pitchOf(length: usize): usize {
  return 32 * roundUp(length, 4) + 64;
}

/** A thread's scratch holds a line, the spare lines of `transformLine`, and then its `middle`: a half-done transform. */
function spareIn(scratch: usize, width: usize, height: usize): usize {
  return scratch + pitchOf(max(width, height));
}

export function middleIn(scratch: usize, width: usize, height: usize): usize {
  return scratch + 9 * pitchOf(max(width, height));
}

/** Turns a line, whose lanes are four rows, into four elements of each of the crossing lines. */
function cross(line: usize, length: usize, to: usize, pitch: usize): void {
  for (const end = line + 32 * length; line < end; line += 128, to += pitch) {
    storeColumns(
      v128.load(line),
      v128.load(line, 32),
      v128.load(line, 64),
      v128.load(line, 96),
      to,
      to + 32,
      to + 64,
      to + 96,
    );
    storeColumns(
      v128.load(line, 16),
      v128.load(line, 48),
      v128.load(line, 80),
      v128.load(line, 112),
      to + 16,
      to + 48,
      to + 80,
      to + 112,
    );
  }
}

/** Reads rows y to y + 3 of a plane into one part of a line. An absent plane is zero. */
function readRows(plane: usize, width: usize, height: usize, y: usize, to: usize): void {
  const bytes = width * 4;
  const last = height - 1;
  if (!plane) {
    for (const end = to + 32 * width; to < end; to += 32) v128.store(to, f32x4.splat(0));
    return;
  }
  const a = plane + y * bytes;
  const b = plane + min(y + 1, last) * bytes;
  const c = plane + min(y + 2, last) * bytes;
  const d = plane + min(y + 3, last) * bytes;
  fetch(a, d + bytes - a);
  for (let x: usize = 0; x < bytes; x += 16, to += 128) {
    storeColumns(v128.load(a + x), v128.load(b + x), v128.load(c + x), v128.load(d + x), to, to + 32, to + 64, to + 96);
  }
}

/** Writes one part of a line to rows y to y + 3 of a plane. */
function writeRows(from: usize, plane: usize, width: usize, height: usize, y: usize): void {
  const bytes = width * 4;
  const rows = min<usize>(4, height - y);
  const whole = rows == 4 ? bytes & ~15 : 0;
  let at = plane + y * bytes;
  fetch(at, rows * bytes);
  for (const end = at + whole; at < end; at += 16, from += 128) {
    storeColumns(
      v128.load(from),
      v128.load(from, 32),
      v128.load(from, 64),
      v128.load(from, 96),
      at,
      at + bytes,
      at + 2 * bytes,
      at + 3 * bytes,
    );
  }
  for (let x = whole; x < bytes; x += 4, at += 4, from += 32) {
    for (let row: usize = 0; row < rows; row++) store<f32>(at + row * bytes, load<f32>(from + 4 * row));
  }
}

/** Begins the forward transform of re + i·im, for the rows `from` to `to`. `forwardStrip` then gives each strip. */
export function forwardRows(
  across: usize,
  down: usize,
  re: usize,
  im: usize,
  middle: usize,
  from: usize,
  to: usize,
  scratch: usize,
): void {
  const width = word(across, 0);
  const height = word(down, 0);
  for (let y = from; y < to; y += 4) {
    readRows(re, width, height, y, scratch);
    readRows(im, width, height, y, scratch + 16);
    cross(transformLine(across, scratch, spareIn(scratch, width, height)), width, middle + 32 * y, pitchOf(height));
  }
}

/** Finishes one strip of the forward transform, and returns where it is. */
export function forwardStrip(across: usize, down: usize, middle: usize, strip: usize, scratch: usize): usize {
  const width = word(across, 0);
  const height = word(down, 0);
  return transformLine(down, middle + strip * pitchOf(height), spareIn(scratch, width, height));
}

/** Takes in one strip of an inverse transform, which the caller has put at `scratch` with its parts swapped. */
export function inverseStrip(across: usize, down: usize, middle: usize, strip: usize, scratch: usize): void {
  const width = word(across, 0);
  const height = word(down, 0);
  cross(transformLine(down, scratch, spareIn(scratch, width, height)), height, middle + 128 * strip, pitchOf(width));
}

/** Finishes the inverse transform into one or two planes, for the rows `from` to `to`. */
export function inverseRows(
  across: usize,
  down: usize,
  re: usize,
  im: usize,
  middle: usize,
  from: usize,
  to: usize,
  scratch: usize,
): void {
  const width = word(across, 0);
  const height = word(down, 0);
  for (let y = from; y < to; y += 4) {
    const line = transformLine(across, middle + (y >> 2) * pitchOf(width), spareIn(scratch, width, height));
    writeRows(line + 16, re, width, height, y);
    if (im) writeRows(line, im, width, height, y);
  }
}
