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

  /** Leaves no task running, even when `work` throws. */
  function finishing<T>(work: () => T): T {
    try {
      return work();
    } finally {
      queue.run();
    }
  }
  const call = <T>(work: () => T): T => heap.scope(() => finishing(work));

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

    fft: (re, im, grid, inverse) => call(() => convolver.fft(re, im, grid, inverse)),
    spectra: (planes) => finishing(() => convolver.spectra(planes)),
    analyse: (jobs) => call(() => convolver.analyse(jobs)),
    synthesize: (jobs) => call(() => convolver.synthesize(jobs)),

    moments: (...given) => call(() => moments(queue, ...given)),
    extremes: (plane, weights) => call(() => extremes(queue, plane, weights)),
    histogram(plane, weights, range, bins): Float64Array {
      const counts = heap.takeDoubles(bins);
      call(() => histogram(queue, plane, weights, range, counts));
      return counts;
    },
    applyCubic: (plane, coefficients, range) => call(() => applyCubic(queue, plane, coefficients, range)),
    addCurve: (plane, range, curve) => call(() => addCurve(queue, plane, range, curve)),

    gram(groups): Float64Array[] {
      const results = groups.map((group) => heap.takeDoubles(rowsOf(group) ** 2));
      call(() => gram(queue, groups, results));
      return results;
    },
    mix: (groups, moves, gain, gated) => call(() => mix(queue, groups, moves, gain, gated)),

    sumScales: (jobs) => call(() => sumScales(queue, jobs)),
    spreadScales: (jobs, gain) => call(() => spreadScales(queue, jobs, gain)),

    multiply: (jobs) => call(() => multiply(queue, jobs)),
    eigen: (matrices) => call(() => eigen(queue, matrices)),
    nearestMaps: (jobs) => call(() => nearestMaps(queue, jobs)),
  };
}
