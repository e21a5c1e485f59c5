import { Control, Fault } from "./protocol.ts";

/** What a worker runs. It is text, so that starting it needs no file and no permission. */
const SERVE = `({ module, memory, thread }) => {
  const words = new Int32Array(memory.buffer), wait = (index, unchanged) => void Atomics.wait(words, index, unchanged);
  const { serve, release } = new WebAssembly.Instance(module, { env: { memory }, main: { wait } }).exports;
  try {
    serve(thread);
  } catch {
    Atomics.or(words, ${Control.Faults / 4}, ${Fault.Worker});
    release();
  }
}`;

/** A started worker. */
export interface Helper {
  /** It turned out that it could not load, so it takes no tasks. */
  failed: boolean;
  terminate(): unknown;
}

async function startWorker(data: object): Promise<Helper> {
  // A worker that fails before it serves has claimed no task, so the others simply do its share.
  const helper = { failed: false, terminate: (): unknown => worker.terminate() };
  let worker: { terminate(): unknown };
  if (typeof Worker === "undefined") {
    const { Worker } = await import("node:worker_threads");
    const source = `import("node:worker_threads").then(({ workerData }) => (${SERVE})(workerData))`;
    worker = new Worker(source, { eval: true, workerData: data }).on("error", () => helper.failed = true);
  } else {
    const source = `onmessage = ({ data }) => { (${SERVE})(data); close(); };`;
    const web = worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
    web.onerror = (event) => {
      event.preventDefault();
      helper.failed = true;
    };
    try {
      web.postMessage(data);
    } catch (thrown) {
      web.terminate();
      throw thrown;
    }
  }
  return helper;
}

/** Starts up to `count` workers on the queue in `memory`. Where workers cannot start, there are fewer, or none. */
export async function startWorkers(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  count: number,
): Promise<Helper[]> {
  const workers: Helper[] = [];
  try {
    while (workers.length < count) workers.push(await startWorker({ module, memory, thread: workers.length + 1 }));
  } catch {
    // The caller's own thread can run every task.
  }
  return workers;
}
