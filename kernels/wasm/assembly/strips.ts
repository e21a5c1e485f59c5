// Between rows and strips. A strip is four columns wide, and holds one vector for each row. Where the width is no multiple
// of four, the last strip's spare lanes hold arbitrary values, which reach no result.
import { madd, word } from "./simd";

/** Copies rows into the strips of a filter's part. */
export function toStrips(rows: usize, width: usize, height: usize, strips: usize): void {
  for (let x: usize = 0; x < width; x += 4) {
    for (let y: usize = 0; y < height; y++, strips += 16) v128.store(strips, v128.load(rows + 4 * (y * width + x)));
  }
}

/** Copies strips whose vectors are `step` bytes apart into rows. Each row covers what the one before spills. */
export function toRows(strips: usize, step: usize, width: usize, height: usize, rows: usize): void {
  for (let y: usize = 0; y < height; y++) {
    for (let x: usize = 0, from = strips + y * step; x < width; x += 4, from += height * step) {
      v128.store(rows + 4 * (y * width + x), v128.load(from));
    }
  }
}

/** See `Kernels.power`. Each part of a filter is three words: its address, its width and its height. */
export function power(parts: usize, count: usize, width: usize, height: usize, rows: usize): void {
  memory.fill(rows, 0, 4 * width * height);
  for (const end = parts + 12 * count; parts < end; parts += 12) {
    const narrow = word(parts, 1);
    const low = word(parts, 2);
    const lanes: usize = narrow % 8 ? 1 : 4;
    for (let y: usize = 0; y < low; y++) {
      const line = rows + 4 * width * (y * 2 < low ? y : y + height - low);
      const first = word(parts, 0) + 16 * y;
      for (let x: usize = 0; x < narrow; x += lanes) {
        const from = first + 16 * (x >> 2) * low + 4 * (x & 3);
        const to = line + 4 * (x * 2 < narrow ? x : x + width - narrow);
        if (lanes == 4) v128.store(to, madd<f32>(v128.load(from), v128.load(from), v128.load(to)));
        else store<f32>(to, load<f32>(to) + load<f32>(from) * load<f32>(from));
      }
    }
  }
}
