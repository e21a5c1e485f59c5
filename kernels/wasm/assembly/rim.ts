// See js/rim.ts. Places are offsets in bytes, the same in every plane.
import { RIM_HANDED_ON, RIM_SMOOTHING } from "../protocol";
import { wide } from "./layout";
import { word } from "./simd";

/** The cells of the 3×3 square around a pixel are counted row by row. This one is the pixel itself. */
const MIDDLE: usize = 4;

function placeOfCell(pixel: usize, cell: usize, width: usize, height: usize): usize {
  const x = (pixel % width + width + cell % 3 - 1) % width;
  const y = (pixel / width + height + cell / 3 - 1) % height;
  return 4 * (y * width + x);
}

/** See `Kernels.restoreKnown`. `rim` lists `count` pixels, and `corrections` is scratch. */
export function restoreKnown(
  plane: usize,
  width: usize,
  height: usize,
  known: usize,
  depths: usize,
  rim: usize,
  count: usize,
  corrections: usize,
): void {
  for (let at: usize = 0; at < 4 * width * height; at += 4) {
    if (load<f32>(depths + at) != 0) continue;
    store<f32>(corrections + at, load<f32>(known + at) - load<f32>(plane + at));
    store<f32>(plane + at, load<f32>(known + at));
  }
  for (let i: usize = 0; i < count; i++) {
    const at = 4 * word(rim, i);
    let sum: f64 = 0;
    let outer: f64 = 0;
    for (let cell: usize = 0; cell < 9; cell++) {
      const other = placeOfCell(word(rim, i), cell, width, height);
      if (load<f32>(depths + other) >= load<f32>(depths + at)) continue;
      sum += wide(corrections + other);
      outer++;
    }
    const correction = RIM_HANDED_ON * sum / outer;
    store<f32>(corrections + at, <f32> correction);
    store<f32>(plane + at, <f32> (wide(plane + at) + correction));
  }
  let outermost: usize = 0;
  while (outermost < count && load<f32>(depths + 4 * word(rim, outermost)) == 1) outermost++;
  for (let i: usize = 0; i < outermost; i++) {
    const at = 4 * word(rim, i);
    let sum: f64 = 0;
    for (let cell: usize = 0; cell < 9; cell++) {
      if (cell != MIDDLE) sum += wide(plane + placeOfCell(word(rim, i), cell, width, height));
    }
    store<f32>(corrections + at, <f32> (RIM_SMOOTHING * (sum / 8 - wide(plane + at))));
  }
  for (let i: usize = 0; i < outermost; i++) {
    const at = 4 * word(rim, i);
    store<f32>(plane + at, load<f32>(plane + at) + load<f32>(corrections + at));
  }
}
