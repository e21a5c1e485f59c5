import { type Grid, type Group, type Kernels, rowsOf } from "../kernels.ts";
import { extremes } from "../arrays.ts";
import { power } from "../responses.ts";
import { eigen, matrix, nearestMap } from "./algebra.ts";
import { forward, inverse, spectrumOf } from "./convolve.ts";
import { fft2 } from "./fft.ts";
import { gram, mix } from "./gram.ts";
import { ArrayPlane, valuesOf } from "./handles.ts";
import { addFolded, addPadTranspose, addToBlocks, blockMeans, pad, shift } from "./layout.ts";
import { Ledger } from "./ledger.ts";
import { patchSource, searchPatches } from "./patch_search.ts";
import { votePatches } from "./patch_vote.ts";
import { convolve, pairwise } from "./network.ts";
import { applyCubic, combine, fillNoise, moments } from "./pointwise.ts";
import { moveQuantiles, quantiles } from "./quantiles.ts";
import { restoreKnown } from "./rim.ts";
import { spreadScales, sumScales } from "./scales.ts";
import { transport } from "./transport.ts";
import { addWindow, cutWindow } from "./window.ts";

/** The backend is for checking and for small jobs, so it takes half of what WebAssembly can. */
const MEMORY_LIMIT = 2 ** 31;

/** The bytes of a sample of a plane, and of a spectrum in doubles. */
const PLANE_BYTES = 4;
const SPECTRUM_BYTES = 16;

const ledger = new Ledger();

/** Notes a new handle's memory. */
function held<T extends Grid>(handle: T, bytes: number): T {
  ledger.hold(bytes * handle.width * handle.height);
  return handle;
}

/** Notes the memory of a group's rows, which its kernels spread over its finest grid. */
function spread(group: Group): Group {
  ledger.borrow(PLANE_BYTES * rowsOf(group) * group.planes[0].width * group.planes[0].height);
  return group;
}

/** The kernels in plain loops: the definition that the WebAssembly backend is tested against. */
export const jsKernels: Kernels = {
  threads: 1,
  memoryLimit: MEMORY_LIMIT,
  memoryUsed: () => ledger.peak,

  plane: (grid) => held(new ArrayPlane(grid), PLANE_BYTES),
  matrix,
  indices: (list) => Int32Array.from(list),
  filter: (response) => ledger.lasting(() => held(response, 2 * PLANE_BYTES)),
  responseOf: (filter) => filter,
  power,
  scope: (work) => ledger.scope(work),
  lasting: (work) => ledger.lasting(work),
  finish: () => {},
  reset: () => ledger.reset(),
  close: () => {},

  fft(re, im, { width, height }, backwards): void {
    const wideRe = Float64Array.from(re);
    const wideIm = Float64Array.from(im);
    fft2(wideRe, wideIm, width, height, backwards);
    re.set(wideRe);
    im.set(wideIm);
  },
  spectra: (planes) => planes.map((plane) => held(spectrumOf(plane), SPECTRUM_BYTES)),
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
  cutWindow,
  addWindow,
  restoreKnown,

  addPadTranspose,
  addToBlocks,
  pairwise: (operation, jobs) => jobs.forEach((job) => pairwise(operation, job)),
  convolve,

  gram: (groups) => groups.map(spread).map(gram),
  transport: (jobs, solver) => jobs.map((job) => transport(job, solver)),
  mix: (groups, moves, gain, gated) => groups.forEach((group, i) => mix(group, moves[i], gain, gated)),

  sumScales: (jobs) => jobs.forEach(sumScales),
  spreadScales: (jobs, gain) => jobs.forEach((job) => spreadScales(job, gain)),

  patchSource: (data) => held(patchSource(data), 2 * PLANE_BYTES),
  searchPatches,
  votePatches(planes, field, vote): void {
    // Its sums and its weights are doubles.
    ledger.borrow(SPECTRUM_BYTES * planes[0].to.width * planes[0].to.height);
    votePatches(planes, field, vote);
  },

  eigen: (matrices) => matrices.map(eigen),
  nearestMaps: (jobs) => jobs.map(nearestMap),
};
