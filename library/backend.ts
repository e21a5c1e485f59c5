import { InputError } from "../errors.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { type Backend, BACKENDS, openKernels } from "../kernels/mod.ts";

/** The most threads. */
export const MOST_THREADS = 64;

/** Each thread has scratch for a whole picture, so by default a job's threads times its pixels stay under this. */
const MOST_THREAD_PIXELS = 1 << 24;

/** Where the numerical work runs. */
export interface BackendOptions {
  /** Default: "wasm". */
  readonly backend?: Backend;
  /** Default: all cores. The result does not depend on it. */
  readonly threads?: number;
}

/** The threads for a job on pictures of up to about `pixels`: all cores, unless their scratch would be too large. */
function defaultThreads(pixels: number): number {
  // Node 20 has no `navigator`.
  const cores = globalThis.navigator?.hardwareConcurrency ??
    globalThis.process?.getBuiltinModule?.("node:os")?.availableParallelism() ?? 1;
  return Math.min(cores, MOST_THREADS, Math.max(2, Math.floor(MOST_THREAD_PIXELS / pixels) || 2));
}

/** Runs `work` on a backend of its own, for pictures of up to about `pixels`. */
export async function withKernels<T>(
  options: BackendOptions,
  pixels: number,
  work: (kernels: Kernels) => T | Promise<T>,
): Promise<T> {
  const { backend = BACKENDS[0], threads = defaultThreads(pixels) } = options;
  if (!BACKENDS.includes(backend)) {
    throw new InputError(`There is no backend "${backend}". Use ${BACKENDS.map((name) => `"${name}"`).join(" or ")}.`);
  }
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw new InputError(`The number of threads is ${threads}. Give a whole number from 1 to ${MOST_THREADS}.`);
  }
  const kernels = await openKernels(backend, threads);
  try {
    return await work(kernels);
  } finally {
    kernels.close();
  }
}
