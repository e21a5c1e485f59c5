import type { Image, Size } from "./image.ts";
import { fft2 } from "../kernels/js/fft.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { centredGrey, type Grey, padded, powerOfTwoFrom, rootMeanSquare } from "./grey.ts";

/** The pictures are compared on a grid of up to this side, unless the smaller would then be too coarse. */
const USUAL_GRID = 256;
/** The samples that the smaller picture keeps along a side. Far fewer would match almost anything by chance. */
const LEAST_SAMPLES = 64;
/** The most samples in a grid. Beyond it, only the middle of the larger picture is searched. */
const LARGEST_AREA = 2 ** 21;
/** Contrast below this is rounding error. */
const FLAT = 1e-6;

/**
 * The peak correlation of the two pictures' brightness over all circular shifts, from 0 to 1. Above 0.6 the result is
 * mostly the reference again, unless that is periodic. Where sizes differ, the smaller picture slides over the larger.
 * A flat picture scores 0. With `kernels` it is faster, in single precision.
 */
export function copyScore(reference: Image, result: Image, kernels?: Kernels): number {
  const least = { width: Math.min(reference.width, result.width), height: Math.min(reference.height, result.height) };
  const field = { width: Math.max(reference.width, result.width), height: Math.max(reference.height, result.height) };
  const grid = { width: gridSide(field.width, least.width), height: gridSide(field.height, least.height) };
  while (grid.width * grid.height > LARGEST_AREA) {
    const side = grid.width > grid.height ? "width" : "height";
    grid[side] /= 2;
    field[side] = Math.ceil(field[side] / 2);
  }
  // One stretch for both keeps their grain alike, and makes the larger wrap around exactly at the grid's edge.
  const [a, b] = [reference, result].map((image) =>
    stretch(centredGrey(middleOf(image, field)), grid.width / field.width, grid.height / field.height)
  );
  const contrastA = rootMeanSquare(a.values);
  const contrastB = rootMeanSquare(b.values);
  if (contrastA < FLAT || contrastB < FLAT) return 0;
  const overlap = Math.min(a.width, b.width) * Math.min(a.height, b.height);
  const peak = peakProduct(padded(a, grid), padded(b, grid), grid, kernels);
  return Math.min(1, peak / (overlap * contrastA * contrastB));
}

/** A side of the grid, from that side of the larger picture and of the smaller. */
function gridSide(larger: number, smaller: number): number {
  const wanted = Math.max(USUAL_GRID, larger * LEAST_SAMPLES / smaller);
  return powerOfTwoFrom(Math.min(larger, wanted));
}

/** As much of the middle of a picture as fits a size. */
function middleOf(image: Image, most: Size): Image {
  const width = Math.min(image.width, most.width);
  const height = Math.min(image.height, most.height);
  if (width === image.width && height === image.height) return image;
  const corner = (image.height - height >> 1) * image.width + (image.width - width >> 1);
  const planes = image.planes.map((plane) =>
    new Float32Array(width * height).map((_, at) => plane[corner + Math.floor(at / width) * image.width + at % width])
  );
  return { width, height, planes };
}

/** The largest Σ a(x + s) b(x) over shifts s, for sides that are powers of two. Overwrites both arrays. */
function peakProduct(a: Float64Array, b: Float64Array, { width, height }: Size, kernels?: Kernels): number {
  const transform = (inverse: boolean): void => {
    if (!kernels) return fft2(a, b, width, height, inverse);
    const re = new Float32Array(a);
    const im = new Float32Array(b);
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
      const k = y * width + x;
      const mirror = mirrorY * width + (-x & width - 1);
      if (mirror < k) continue;
      const re = (a[k] * b[mirror] + b[k] * a[mirror]) / 2;
      const im = (a[k] * a[k] + b[k] * b[k] - a[mirror] * a[mirror] - b[mirror] * b[mirror]) / 4;
      a[k] = re;
      a[mirror] = re;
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
  const length = Math.max(1, Math.round(width * scale));
  const radius = Math.max(1, 1 / scale);
  const out = new Float64Array(length * height);
  for (let x = 0; x < length; x++) {
    const centre = (x + 0.5) / scale - 0.5;
    for (let tap = Math.ceil(centre - radius); tap < centre + radius; tap++) {
      const weight = (1 - Math.abs(tap - centre) / radius) / radius;
      const source = (tap % width + width) % width;
      for (let y = 0; y < height; y++) out[x * height + y] += weight * values[y * width + source];
    }
  }
  return { width: height, height: length, values: out };
}
