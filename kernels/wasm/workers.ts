import { Control, Fault } from "./protocol.ts";

/**
 * What a worker runs. It is text, so that starting it needs no file and no permission. If the memory grows while a worker
 * is receiving it, that worker keeps the old size, and a kernel traps beyond it. Growing by nothing brings it up to date.
 */
const SERVE = `({ module, memory, thread }) => {
  memory.grow(0);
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
  /** It turned out that it could not load, so it has claimed no task, and the others do its share. */
  failed: boolean;
  terminate(): unknown;
}

function startNodeWorker(data: object): Helper {
  const { Worker } = globalThis.process.getBuiltinModule("node:worker_threads");
  const source = `(${SERVE})(process.getBuiltinModule("worker_threads").workerData)`;
  const worker = new Worker(source, { eval: true, workerData: data });
  const helper = { failed: false, terminate: (): unknown => worker.terminate() };
  worker.on("error", () => {
    helper.failed = true;
  });
  return helper;
}

let workerUrl: string | undefined;

/** In a browser, a worker from a `data:` URL has an origin of its own, and so could not share memory. */
function makeWorkerUrl(): string {
  const source = `onmessage = ({ data }) => { (${SERVE})(data); close(); };`;
  if ("Deno" in globalThis) return `data:text/javascript,${encodeURIComponent(source)}`;
  return URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
}

function startWebWorker(data: object): Helper {
  workerUrl ??= makeWorkerUrl();
  const worker = new Worker(workerUrl, { type: "module" });
  const helper = { failed: false, terminate: (): unknown => worker.terminate() };
  worker.onerror = (event) => {
    event.preventDefault();
    helper.failed = true;
  };
  try {
    worker.postMessage(data);
  } catch (thrown) {
    worker.terminate();
    throw thrown;
  }
  return helper;
}

/** Starts up to `count` workers on the queue in `memory`. Where workers cannot start, there are fewer, or none. */
export function startWorkers(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  count: number,
): Helper[] {
  const start = typeof Worker === "undefined" ? startNodeWorker : startWebWorker;
  const workers: Helper[] = [];
  try {
    while (workers.length < count) workers.push(start({ module, memory, thread: workers.length + 1 }));
  } catch {
    // The caller's own thread can run every task.
  }
  return workers;
}
