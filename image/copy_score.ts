import type { Image, Size } from "./image.ts";
import { fft2 } from "../kernels/js/fft.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { centredGrey, type Grey, padded, powerOfTwoFrom, rootMeanSquare } from "./grey.ts";

/** The longest side of the grid on which the pictures are compared. */
const LARGEST_GRID = 256;
/** Contrast below this is rounding error. */
const FLAT = 1e-6;

/**
 * The peak correlation of the two pictures' brightness over all circular shifts, from 0 to 1. Above 0.6 the result is
 * mostly the reference again, unless that is periodic. Where sizes differ, the smaller picture slides over the larger.
 * A flat picture scores 0. With `kernels` it is faster, in single precision.
 */
export function copyScore(reference: Image, result: Image, kernels?: Kernels): number {
  const across = Math.max(reference.width, result.width), down = Math.max(reference.height, result.height);
  const width = Math.min(LARGEST_GRID, powerOfTwoFrom(across)), height = Math.min(LARGEST_GRID, powerOfTwoFrom(down));
  // One stretch for both keeps their grain alike, and makes the larger wrap around exactly at the grid's edge.
  const [a, b] = [reference, result].map((image) => stretch(centredGrey(image), width / across, height / down));
  const contrastA = rootMeanSquare(a.values), contrastB = rootMeanSquare(b.values);
  if (contrastA < FLAT || contrastB < FLAT) return 0;
  const overlap = Math.min(a.width, b.width) * Math.min(a.height, b.height);
  const grid = { width, height }, peak = peakProduct(padded(a, grid), padded(b, grid), grid, kernels);
  return Math.min(1, peak / (overlap * contrastA * contrastB));
}

/** The largest Σ a(x + s) b(x) over shifts s, for sides that are powers of two. Overwrites both arrays. */
function peakProduct(a: Float64Array, b: Float64Array, { width, height }: Size, kernels?: Kernels): number {
  const transform = (inverse: boolean): void => {
    if (!kernels) return fft2(a, b, width, height, inverse);
    const re = new Float32Array(a), im = new Float32Array(b);
    kernels.fft(re, im, { width, height }, inverse);
    a.set(re);
    b.set(im);
  };
  // One transform of z = a + ib gives both spectra:
  // A(k) conj B(k) = Im(Z(k) Z(−k)) / 2 + i (|Z(k)|² − |Z(−k)|²) / 4.
  transform(false);
  for (let y = 0; y <= height >> 1; y++) {
    const mirrorY = -y & height - 1;
    for (let x = 0; x < width; x++) {
      const k = y * width + x, mirror = mirrorY * width + (-x & width - 1);
      if (mirror < k) continue;
      const re = (a[k] * b[mirror] + b[k] * a[mirror]) / 2;
      const im = (a[k] * a[k] + b[k] * b[k] - a[mirror] * a[mirror] - b[mirror] * b[mirror]) / 4;
      a[k] = a[mirror] = re;
      b[k] = im;
      b[mirror] = -im;
    }
  }
  transform(true);
  let peak = 0;
  for (let i = 0; i < a.length; i++) if (a[i] > peak) peak = a[i];
  return peak / (width * height);
}

function stretch(grey: Grey, scaleX: number, scaleY: number): Grey {
  if (scaleX === 1 && scaleY === 1) return grey;
  return stretchRowsAndTranspose(stretchRowsAndTranspose(grey, scaleX), scaleY);
}

/** A tent filter, wide enough that a shift by part of a grid step costs little correlation. */
function stretchRowsAndTranspose({ width, height, values }: Grey, scale: number): Grey {
  const length = Math.max(1, Math.round(width * scale)), radius = Math.max(1, 1 / scale);
  const out = new Float64Array(length * height);
  for (let x = 0; x < length; x++) {
    const centre = (x + 0.5) / scale - 0.5;
    for (let tap = Math.ceil(centre - radius); tap < centre + radius; tap++) {
      const weight = (1 - Math.abs(tap - centre) / radius) / radius, source = (tap % width + width) % width;
      for (let y = 0; y < height; y++) out[x * height + y] += weight * values[y * width + source];
    }
  }
  return { width: height, height: length, values: out };
}
