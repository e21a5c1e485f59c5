/** The WebGPU backend. Calls become jobs in a queue, whose batches a worker hands to the device. */
import { matrix } from "../js/algebra.ts";
import type { Device, Kernels } from "../kernels.ts";
import type { Steps } from "../steps.ts";
import { openWasmKernels } from "../wasm/mod.ts";
import { power } from "../responses.ts";
import { Convolver } from "./convolve.ts";
import { type DeviceSums, gram } from "./gram.ts";
import { blockOf, DevicePlane } from "./handles.ts";
import { addFolded, addPadTranspose, addToBlocks, blockMeans, pad, shift } from "./layout.ts";
import { Link } from "./link.ts";
import { mix } from "./mix.ts";
import { matchMoment } from "./moment.ts";
import { advance, shake } from "./motion.ts";
import { convolve, pairwise } from "./network.ts";
import { applyCubic, checkFinite, combine, fillFrom, fillNoise } from "./pointwise.ts";
import { extremes, marginals, moments } from "./powers.ts";
import { histograms, matchHistograms, moveQuantiles, quantiles } from "./quantiles.ts";
import { restoreKnown } from "./rim.ts";
import { spreadScales, sumScales } from "./scales.ts";
import { throughHost } from "./through_host.ts";
import { Transfers } from "./transfers.ts";
import { Transporter } from "./transport.ts";
import { addWindow, cutWindow } from "./window.ts";

/** The share of the memory that a stage which works in batches may fill. */
const BATCH_SHARE = 1 / 4;

/** A kernel on a queue, whose scratch is freed when the call returns. */
function bound<Given extends unknown[], Result>(
  queue: Transfers,
  kernel: (queue: Transfers, ...given: Given) => Result,
): (...given: Given) => Result {
  return (...given) => queue.heap.scope(() => kernel(queue, ...given));
}

function stepsOn(queue: Transfers): Steps {
  return {
    read: (planes) => planes.map((plane) => queue.request(blockOf(plane))).map((wait) => wait()),
    entries: (sums) => (sums as DeviceSums).request(),
    marginals: bound(queue, marginals),
    histograms: bound(queue, histograms),
    matchHistograms: bound(queue, matchHistograms),
    matchMoment: bound(queue, matchMoment),
    shake: bound(queue, shake),
    advance: bound(queue, advance),
    checkFinite: bound(queue, checkFinite),
  };
}

function deviceOf(queue: Transfers, host: Kernels): Device {
  return {
    steps: stepsOn(queue),
    host,
    batchSamples: BATCH_SHARE * queue.heap.limit,
    send: () => queue.send(),
    blame: (explain) => queue.blame(explain),
    counts: () => queue.counts(),
  };
}

/** The kernels on a device. Those that are not named here run on `host`. Closing them closes both. */
export function kernelsOn(link: Link, host: Kernels): Kernels {
  const queue = new Transfers(link);
  const { heap } = queue;
  const convolver = new Convolver(queue);
  const transporter = new Transporter(queue, host);

  return {
    ...throughHost(queue, host),
    device: deviceOf(queue, host),
    memoryLimit: 4 * heap.limit,
    memoryUsed: () => 4 * heap.top,

    plane: (grid) => new DevicePlane(queue, grid),
    matrix: (order, entry) => ({ order, block: queue.hold(matrix(order, entry).entries) }),
    indices: (list) => ({ length: list.length, block: queue.upload(heap.take(list.length), Uint32Array.from(list)) }),
    filter: (response) => convolver.filter(response),
    responseOf: ({ width, height, re, im }) => ({ width, height, re, im }),
    power,
    scope: (work) => host.scope(() => heap.scope(work)),
    lasting: (work) => host.lasting(() => heap.lasting(work)),
    finish: () => queue.finish(),
    reset(): void {
      // New blocks know nothing of the jobs on the old ones.
      queue.send();
      heap.reset();
      convolver.fourier.reset();
      transporter.targets.reset();
      host.reset();
    },
    close(): void {
      link.close();
      host.close();
    },

    spectra: (planes) => convolver.spectra(planes),
    forward: (jobs) => convolver.forward(jobs),
    inverse: (jobs) => convolver.inverse(jobs),

    moments: (plane, weights, ...given) => heap.scope(() => moments(queue, { plane, weights }, ...given)),
    extremes: (plane, weights) => heap.scope(() => extremes(queue, { plane, weights })),
    quantiles: (plane, weights, ...given) => heap.scope(() => quantiles(queue, { plane, weights }, ...given)),
    applyCubic: bound(queue, applyCubic),
    moveQuantiles: bound(queue, moveQuantiles),
    combine: bound(queue, combine),
    fillNoise: bound(queue, fillNoise),
    clear: (plane) => fillFrom(queue, plane),

    shift: bound(queue, shift),
    blockMeans: bound(queue, blockMeans),
    pad: bound(queue, pad),
    addFolded: bound(queue, addFolded),
    cutWindow: bound(queue, cutWindow),
    addWindow: bound(queue, addWindow),
    restoreKnown: bound(queue, restoreKnown),

    addPadTranspose: bound(queue, addPadTranspose),
    addToBlocks: bound(queue, addToBlocks),
    pairwise: bound(queue, pairwise),
    convolve: bound(queue, convolve),

    gram: (groups) => gram(queue, groups),
    transport: (jobs, solver) => transporter.solve(jobs, solver),
    mix: bound(queue, mix),

    sumScales: bound(queue, sumScales),
    spreadScales: bound(queue, spreadScales),
  };
}

/** Opens the WebGPU backend. `threads` are for what it leaves to WebAssembly. */
export async function openWebGpuKernels(threads: number): Promise<Kernels> {
  const link = await Link.open();
  try {
    return kernelsOn(link, await openWasmKernels(threads));
  } catch (thrown) {
    link.close();
    throw thrown;
  }
}
