import { addScaled } from "../kernels/arrays.ts";
import { cycles, type Kernels } from "../kernels/kernels.ts";
import type { Size } from "./image.ts";

/** Moisan's periodic component: the plane less the smooth field that accounts for its jumps across the borders. */
export function periodicComponent(kernels: Kernels, plane: Float32Array, size: Size): Float32Array {
  const { width, height } = size;
  const re = new Float32Array(plane.length);
  const im = new Float32Array(plane.length);
  const addJump = (first: number, last: number): void => {
    re[first] += plane[last] - plane[first];
    re[last] -= plane[last] - plane[first];
  };
  for (let x = 0; x < width; x++) addJump(x, (height - 1) * width + x);
  for (let y = 0; y < height; y++) addJump(y * width, y * width + width - 1);
  kernels.fft(re, im, size, false);
  const across = Float64Array.from({ length: width }, (_, x) => 2 * Math.cos(2 * Math.PI * x / width));
  for (let y = 0; y < height; y++) {
    const down = 2 * Math.cos(2 * Math.PI * y / height);
    for (let x = 0, at = y * width; x < width; x++, at++) {
      const factor = at ? 1 / ((across[x] + down - 4) * plane.length) : 0;
      re[at] *= factor;
      im[at] *= factor;
    }
  }
  kernels.fft(re, im, size, true);
  return re.map((smooth, at) => plane[at] - smooth);
}

/** A periodic plane at another size: its spectrum is cropped, or padded with zeros. */
export function resampleInFrequency(kernels: Kernels, plane: Float32Array, from: Size, to: Size): Float32Array {
  if (from.width === to.width && from.height === to.height) return plane.slice();
  const re = new Float32Array(plane.length);
  const im = new Float32Array(plane.length);
  addScaled(re, plane, 1 / plane.length);
  const newRe = new Float32Array(to.width * to.height);
  const newIm = new Float32Array(newRe.length);
  kernels.fft(re, im, from, false);
  const width = Math.min(from.width, to.width);
  const height = Math.min(from.height, to.height);
  const upper = Math.ceil(width / 2);
  const rowIn = (size: Size, y: number): number => (cycles(y, height) + size.height) % size.height * size.width;
  for (const [part, newPart] of [[re, newRe], [im, newIm]]) {
    for (let y = 0; y < height; y++) {
      const source = rowIn(from, y);
      const place = rowIn(to, y);
      const lower = width - upper;
      newPart.set(part.subarray(source, source + upper), place);
      newPart.set(part.subarray(source + from.width - lower, source + from.width), place + to.width - lower);
    }
  }
  kernels.fft(newRe, newIm, to, true);
  return newRe;
}
