import { type Kernels, rowsOf } from "../kernels.ts";
import { eigen, matrix, multiply, nearestMaps } from "./algebra.ts";
import { Convolver, responseOf } from "./convolve.ts";
import { gram, mix } from "./gram.ts";
import { Heap } from "./heap.ts";
import { kernelModule } from "./module.ts";
import { addCurve, applyCubic, extremes, histogram, moments } from "./pointwise.ts";
import { Queue } from "./queue.ts";
import { spreadScales, sumScales } from "./scales.ts";
import { startWorkers } from "./workers.ts";

/** Opens the SIMD backend, with a memory and workers of its own. */
export async function openWasmKernels(threads: number): Promise<Kernels> {
  const module = await kernelModule(), heap = new Heap();
  const { work } = new WebAssembly.Instance(module, { env: { memory: heap.memory } }).exports;
  const workers = await startWorkers(module, heap.memory, threads - 1);
  const queue = new Queue(heap, workers.length + 1, work as (thread: number) => void), convolver = new Convolver(queue);

  return {
    get threads(): number {
      return 1 + workers.filter(({ failed }) => !failed).length;
    },
    memoryUsed: () => heap.top / 2 ** 32,

    plane: ({ width, height }) => ({ width, height, values: heap.take(width * height) }),
    matrix: (order) => matrix(queue, order),
    filter: (response) => convolver.filter(response),
    responseOf,
    scope: (work) => heap.scope(work),
    lasting: (work) => heap.lasting(work),
    reset(): void {
      heap.reset();
      queue.reset();
      convolver.plans.reset();
    },
    close(): void {
      queue.stop();
      for (const worker of workers) worker.terminate();
    },

    fft: (re, im, grid, inverse) => heap.scope(() => convolver.fft(re, im, grid, inverse)),
    spectra: (planes) => convolver.spectra(planes),
    analyse: (jobs) => heap.scope(() => convolver.analyse(jobs)),
    synthesize: (jobs) => convolver.synthesize(jobs),

    moments: (...given) => heap.scope(() => moments(queue, ...given)),
    extremes: (plane, weights) => heap.scope(() => extremes(queue, plane, weights)),
    histogram(plane, weights, range, bins): Float64Array {
      const counts = heap.takeDoubles(bins);
      heap.scope(() => histogram(queue, plane, weights, range, counts));
      return counts;
    },
    applyCubic: (plane, coefficients, range) => heap.scope(() => applyCubic(queue, plane, coefficients, range)),
    addCurve: (plane, range, curve) => heap.scope(() => addCurve(queue, plane, range, curve)),

    gram(groups): Float64Array[] {
      const results = groups.map((group) => heap.takeDoubles(rowsOf(group) ** 2));
      heap.scope(() => gram(queue, groups, results));
      return results;
    },
    mix: (groups, moves, gain, gated) => heap.scope(() => mix(queue, groups, moves, gain, gated)),

    sumScales: (jobs) => heap.scope(() => sumScales(queue, jobs)),
    spreadScales: (jobs, gain) => heap.scope(() => spreadScales(queue, jobs, gain)),

    multiply: (jobs) => heap.scope(() => multiply(queue, jobs)),
    eigen: (matrices) => heap.scope(() => eigen(queue, matrices)),
    nearestMaps: (jobs) => heap.scope(() => nearestMaps(queue, jobs)),
  };
}
