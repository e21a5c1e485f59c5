import type { Kernels } from "./kernels.ts";
import { openWasmKernels } from "./wasm/mod.ts";

/** `wasm` is fast and threaded; `js` is the plain definition. */
export type Backend = "wasm" | "js";

/** Opens a backend. The caller closes it. */
export async function openKernels(backend: Backend, threads: number): Promise<Kernels> {
  return backend === "js" ? (await import("./js/mod.ts")).jsKernels : await openWasmKernels(threads);
}
