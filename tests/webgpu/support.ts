/** The options of a run on WebGPU. With one thread, the device's worker is the only one. */
export const ON_GPU = { backend: "webgpu", threads: 1, seed: 1 };

/** Runs `work` while workers are made by another class. */
export async function withWorkers(Kind, work) {
  const real = globalThis.Worker;
  globalThis.Worker = Kind;
  try {
    return await work();
  } finally {
    globalThis.Worker = real;
  }
}

/**
 * A worker whose device has a real GPU's limits and does no work, so that the engine can be watched at full size. It
 * tells `onBatch` of each batch, and every number that it reads back is 1.
 */
export function idleDevice(onBatch, memory = 2 ** 31 - 4) {
  return class {
    #setup;

    postMessage(message) {
      if (!this.#setup) {
        this.#setup = message;
        new Float32Array(message.results.buffer).fill(1, 1);
        return this.onmessage({ data: { memory, workgroupMemory: 2 ** 15 } });
      }
      if (message.batch) onBatch(message.batch);
      else this.#setup.closed[0] = 1;
      if (message.ticket) this.#setup.served[0] = message.ticket;
    }

    terminate() {}
  };
}
