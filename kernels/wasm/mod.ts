import type { Kernels } from "../kernels.ts";
import { eigen, nearestMaps } from "./algebra.ts";
import { Convolver } from "./convolve.ts";
import { gram, mix } from "./gram.ts";
import { HeldIndices, HeldMatrix, HeldPlane } from "./handles.ts";
import { Heap } from "./heap.ts";
import { addFolded, addPadTranspose, addToBlocks, blockMeans, pad, restoreKnown, shift } from "./layout.ts";
import { instantiate, kernelModule } from "./module.ts";
import { patchSource, searchPatches } from "./patch_search.ts";
import { votePatches } from "./patch_vote.ts";
import { convolve, pairwise } from "./network.ts";
import { applyCubic, clear, combine, extremes, fillNoise, moments, moveQuantiles, quantiles } from "./pointwise.ts";
import { Queue } from "./queue.ts";
import { spreadScales, sumScales } from "./scales.ts";
import { holdFilter, power, responseOf } from "./strips.ts";
import { Transporter } from "./transport.ts";
import { addWindow, cutWindow } from "./window.ts";
import { startWorkers } from "./workers.ts";

/** Opens the SIMD backend, with a memory and workers of its own. */
export async function openWasmKernels(threads: number): Promise<Kernels> {
  const module = await kernelModule();
  const heap = new Heap();
  const workers = startWorkers(module, heap.memory, threads - 1);
  const queue = new Queue(heap, workers.length + 1, instantiate(module, heap.memory));
  const convolver = new Convolver(queue);
  const transporter = new Transporter(queue);

  return {
    get threads(): number {
      return 1 + workers.filter(({ failed }) => !failed).length;
    },
    memoryLimit: 2 ** 32,
    memoryUsed: () => heap.top,

    plane: (grid) => new HeldPlane(queue, grid),
    matrix: (order, entry) => new HeldMatrix(queue, order).fill(entry),
    indices: (list) => new HeldIndices(queue, list),
    filter: (response) => heap.scope(() => holdFilter(queue, response)),
    responseOf: (filter) => heap.scope(() => responseOf(queue, filter)),
    power: (filters, grid) => heap.scope(() => power(queue, filters, grid)),
    scope: (work) => heap.scope(work),
    lasting: (work) => heap.lasting(work),
    finish: () => queue.finish(),
    reset(): void {
      queue.reset();
      heap.reset();
      transporter.reset();
      convolver.plans.reset();
    },
    close(): void {
      queue.stop();
      for (const worker of workers) worker.terminate();
    },

    fft: (re, im, grid, inverse) => heap.scope(() => convolver.fft(re, im, grid, inverse)),
    spectra: (planes) => convolver.spectra(planes),
    forward: (jobs) => convolver.forward(jobs),
    inverse: (jobs) => convolver.inverse(jobs),

    moments: (...given) => heap.scope(() => moments(queue, ...given)),
    extremes: (plane, weights) => heap.scope(() => extremes(queue, plane, weights)),
    quantiles: (...given) => heap.scope(() => quantiles(queue, ...given)),
    applyCubic: (...given) => applyCubic(queue, ...given),
    moveQuantiles: (...given) => heap.scope(() => moveQuantiles(queue, ...given)),
    combine: (out, p, a, q, b) => combine(queue, out, p, a, q, b),
    fillNoise: (plane, key) => fillNoise(queue, plane, key),
    clear: (plane) => clear(queue, plane),

    shift: (plane, right, down) => shift(queue, plane, right, down),
    blockMeans: (fine, coarse) => blockMeans(queue, fine, coarse),
    pad: (from, to) => pad(queue, from, to),
    addFolded: (from, to) => addFolded(queue, from, to),
    cutWindow: (whole, part, left, top) => cutWindow(queue, whole, part, left, top),
    addWindow: (whole, change, left, top) => addWindow(queue, whole, change, left, top),
    restoreKnown: (plane, known, rim) => restoreKnown(queue, plane, known, rim),

    addPadTranspose: (from, to) => addPadTranspose(queue, from, to),
    addToBlocks: (coarse, fine) => addToBlocks(queue, coarse, fine),
    pairwise: (operation, jobs) => jobs.forEach((job) => pairwise(queue, operation, job)),
    convolve: (job) => heap.scope(() => convolve(queue, job)),

    gram: (groups) => gram(queue, groups),
    transport: (jobs, solver) => transporter.solve(jobs, solver),
    mix: (groups, moves, gain, gated) => mix(queue, groups, moves, gain, gated),

    sumScales: (jobs) => sumScales(queue, jobs),
    spreadScales: (jobs, gain) => spreadScales(queue, jobs, gain),

    patchSource: (data) => patchSource(queue, data),
    searchPatches: (...given) => heap.scope(() => searchPatches(queue, ...given)),
    votePatches: (...given) => heap.scope(() => votePatches(queue, ...given)),

    eigen: (matrices) => heap.scope(() => eigen(queue, matrices)),
    nearestMaps: (jobs) => heap.scope(() => nearestMaps(queue, jobs)),
  };
}
