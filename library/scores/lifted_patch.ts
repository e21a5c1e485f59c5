import type { Image } from "../../image/image.ts";
import { fft2 } from "../../kernels/js/fft.ts";
import { centredGrey, type Grey, padded, powerOfTwoFrom, rootMeanSquare } from "../../image/grey.ts";

const SIDE = 32;
const STRIDE = 16;

/**
 * The highest normalised correlation between a 32×32 patch of the result, taken every 16 pixels, and any patch of the
 * reference: near 1 when a piece was lifted whole. Flat patches are left out, and with none left the answer is 0.
 */
export function liftedPatch(reference: Image, result: Image): number {
  const side = Math.min(SIDE, reference.width, reference.height, result.width, result.height);
  const source = centredGrey(reference);
  const made = centredGrey(result);
  const width = powerOfTwoFrom(source.width);
  const height = powerOfTwoFrom(source.height);
  const count = width * height;
  const sourceRe = padded(source, { width, height });
  const sourceIm = new Float64Array(count);
  fft2(sourceRe, sourceIm, width, height);
  const weights = padded(inverseNorms(source, side), { width, height });
  const patches = unitPatches(made, side);
  let best = 0;
  // Two patches share a transform, as its real and imaginary parts.
  for (let p = 0; p < patches.length; p += 2) {
    const re = padded(patches[p], { width, height });
    const im = padded(patches[p + 1] ?? patches[p], { width, height });
    fft2(re, im, width, height);
    for (let k = 0; k < count; k++) {
      const real = sourceRe[k] * re[k] + sourceIm[k] * im[k];
      im[k] = sourceIm[k] * re[k] - sourceRe[k] * im[k];
      re[k] = real;
    }
    fft2(re, im, width, height, true);
    for (let i = 0; i < count; i++) best = Math.max(best, re[i] * weights[i], -im[i] * weights[i]);
  }
  return Math.min(1, best / count);
}

/** The norm under which a patch is flat: a tenth of the picture's contrast, or one 8-bit level. */
function flatNorm(grey: Grey, side: number): number {
  return side * Math.max(1 / 255, rootMeanSquare(grey.values) / 10);
}

/** The patches on the stride that are not flat, each with mean 0 and norm 1. */
function unitPatches(grey: Grey, side: number): Grey[] {
  const weights = inverseNorms(grey, side);
  const patches: Grey[] = [];
  for (let top = 0; top < weights.height; top += STRIDE) {
    for (let left = 0; left < weights.width; left += STRIDE) {
      const weight = weights.values[top * weights.width + left];
      if (weight === 0) continue;
      const raw = new Float64Array(side * side)
        .map((_, i) => grey.values[(top + Math.floor(i / side)) * grey.width + left + i % side]);
      const mean = raw.reduce((sum, value) => sum + value) / raw.length;
      patches.push({ width: side, height: side, values: raw.map((value) => (value - mean) * weight) });
    }
  }
  return patches;
}

/** For each top left corner, 1 / ‖patch − its mean‖, or 0 where the patch is flat. */
function inverseNorms(grey: Grey, side: number): Grey {
  const sums = windowSums(grey, side);
  const flat = flatNorm(grey, side);
  const squares = windowSums({ ...grey, values: grey.values.map((value) => value * value) }, side);
  const values = sums.values.map((sum, i) => {
    const energy = squares.values[i] - sum * sum / (side * side);
    return energy > flat * flat ? 1 / Math.sqrt(energy) : 0;
  });
  return { ...sums, values };
}

/** The sum over every whole square window, by a summed-area table. */
function windowSums({ width, height, values }: Grey, side: number): Grey {
  const pitch = width + 1;
  const table = new Float64Array(pitch * (height + 1));
  for (let y = 0; y < height; y++) {
    let row = 0;
    for (let x = 0; x < width; x++) {
      row += values[y * width + x];
      table[(y + 1) * pitch + x + 1] = table[y * pitch + x + 1] + row;
    }
  }
  const across = width - side + 1;
  const down = height - side + 1;
  const sums = new Float64Array(across * down).map((_, i) => {
    const top = Math.floor(i / across) * pitch + i % across;
    const bottom = top + side * pitch;
    return table[bottom + side] - table[bottom] - table[top + side] + table[top];
  });
  return { width: across, height: down, values: sums };
}
