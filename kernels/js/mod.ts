import { type Kernels, rowsOf } from "../kernels.ts";
import { extremes } from "../arrays.ts";
import { power } from "../responses.ts";
import { eigen, matrix, nearestMap } from "./algebra.ts";
import { analyse, spectrumOf, synthesize } from "./convolve.ts";
import { fft2 } from "./fft.ts";
import { gram, mix } from "./gram.ts";
import { applyCubic, combine, fillNoise, moments } from "./pointwise.ts";
import { moveQuantiles, quantiles } from "./quantiles.ts";
import { spreadScales, sumScales } from "./scales.ts";
import { transport } from "./transport.ts";

/** The kernels in plain loops: the definition that the WebAssembly backend is tested against. */
export const jsKernels: Kernels = {
  threads: 1,
  memoryUsed: () => 0,

  plane: ({ width, height }) => ({ width, height, values: new Float32Array(width * height) }),
  matrix,
  filter: (response) => response,
  responseOf: (filter) => filter,
  power,
  // The garbage collector owns this backend's memory, so lifetimes need no bookkeeping.
  scope: (work) => work(),
  lasting: (work) => work(),
  finish: () => {},
  reset: () => {},
  close: () => {},

  fft(re, im, { width, height }, inverse): void {
    const wideRe = Float64Array.from(re), wideIm = Float64Array.from(im);
    fft2(wideRe, wideIm, width, height, inverse);
    re.set(wideRe);
    im.set(wideIm);
  },
  spectra: (planes) => planes.map(spectrumOf),
  analyse: (jobs) => jobs.forEach(analyse),
  synthesize: (jobs) => jobs.forEach(synthesize),

  moments,
  extremes: (plane, weights) => extremes(plane.values, weights?.values),
  quantiles,
  applyCubic,
  moveQuantiles,
  combine,
  fillNoise,

  gram: (groups) => groups.map((group) => ({ order: rowsOf(group), values: gram(group) })),
  transport: (jobs, solver) => jobs.map((job) => transport(job, solver)),
  mix: (groups, moves, gain, gated) => groups.forEach((group, i) => mix(group, moves[i], gain, gated)),

  sumScales: (jobs) => jobs.forEach(sumScales),
  spreadScales: (jobs, gain) => jobs.forEach((job) => spreadScales(job, gain)),

  eigen: (matrices) => matrices.map(eigen),
  nearestMaps: (jobs) => jobs.map(nearestMap),
};
