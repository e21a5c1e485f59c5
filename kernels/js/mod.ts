import type { Kernels } from "../kernels.ts";
import { extremes } from "../arrays.ts";
import { power } from "../responses.ts";
import { eigen, matrix, nearestMap } from "./algebra.ts";
import { forward, inverse, spectrumOf } from "./convolve.ts";
import { fft2 } from "./fft.ts";
import { gram, mix } from "./gram.ts";
import { ArrayPlane, valuesOf } from "./handles.ts";
import { addFolded, blockMeans, pad, shift } from "./layout.ts";
import { applyCubic, combine, fillNoise, moments } from "./pointwise.ts";
import { moveQuantiles, quantiles } from "./quantiles.ts";
import { restoreKnown } from "./rim.ts";
import { spreadScales, sumScales } from "./scales.ts";
import { transport } from "./transport.ts";

/** The kernels in plain loops: the definition that the WebAssembly backend is tested against. */
export const jsKernels: Kernels = {
  threads: 1,
  memoryUsed: () => 0,

  plane: (grid) => new ArrayPlane(grid),
  matrix,
  indices: (list) => Int32Array.from(list),
  filter: (response) => response,
  responseOf: (filter) => filter,
  power,
  // The garbage collector owns this backend's memory, so lifetimes need no bookkeeping.
  scope: (work) => work(),
  lasting: (work) => work(),
  finish: () => {},
  reset: () => {},
  close: () => {},

  fft(re, im, { width, height }, backwards): void {
    const wideRe = Float64Array.from(re);
    const wideIm = Float64Array.from(im);
    fft2(wideRe, wideIm, width, height, backwards);
    re.set(wideRe);
    im.set(wideIm);
  },
  spectra: (planes) => planes.map(spectrumOf),
  forward: (jobs) => jobs.forEach(forward),
  inverse: (jobs) => jobs.forEach(inverse),

  moments,
  extremes: (plane, weights) => extremes(valuesOf(plane), weights && valuesOf(weights)),
  quantiles,
  applyCubic,
  moveQuantiles,
  combine,
  fillNoise,
  clear: (plane) => void valuesOf(plane).fill(0),

  shift,
  blockMeans,
  pad,
  addFolded,
  restoreKnown,

  gram: (groups) => groups.map(gram),
  transport: (jobs, solver) => jobs.map((job) => transport(job, solver)),
  mix: (groups, moves, gain, gated) => groups.forEach((group, i) => mix(group, moves[i], gain, gated)),

  sumScales: (jobs) => jobs.forEach(sumScales),
  spreadScales: (jobs, gain) => jobs.forEach((job) => spreadScales(job, gain)),

  eigen: (matrices) => matrices.map(eigen),
  nearestMaps: (jobs) => jobs.map(nearestMap),
};
