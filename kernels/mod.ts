import type { Kernels } from "./kernels.ts";
import { openWasmKernels } from "./wasm/mod.ts";

/** The backends, the default first. `wasm` is fast and threaded; `js` is the plain definition; `webgpu` needs a GPU. */
export const BACKENDS = ["wasm", "js", "webgpu"] as const;

/** The name of a backend. */
export type Backend = typeof BACKENDS[number];

const OPENERS: Record<Backend, (threads: number) => Promise<Kernels>> = {
  wasm: openWasmKernels,
  js: async () => (await import("./js/mod.ts")).jsKernels,
  webgpu: async (threads) => (await import("./webgpu/mod.ts")).openWebGpuKernels(threads),
};

/** Opens a backend. The caller closes it. */
export function openKernels(backend: Backend, threads: number): Promise<Kernels> {
  return OPENERS[backend](threads);
}
