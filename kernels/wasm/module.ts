let compiled: Promise<WebAssembly.Module> | undefined;

async function compile(name: string): Promise<WebAssembly.Module> {
  const url = new URL(name, import.meta.url);
  const bytes = url.protocol === "file:"
    ? await (await import("node:fs/promises")).readFile(url)
    : await (await fetch(url)).arrayBuffer();
  return new WebAssembly.Module(new Uint8Array(bytes));
}

/** The compiled kernels: with fused multiply-adds, or without where the runtime has no relaxed SIMD. */
export function kernelModule(): Promise<WebAssembly.Module> {
  return compiled ??= compile("./kernels.wasm").catch((error) => {
    if (error instanceof WebAssembly.CompileError) return compile("./kernels_unfused.wasm");
    compiled = undefined;
    throw error;
  });
}

/** Supplies the compiled kernels, for a program that imports them and so needs no permission to read. */
export function useKernelModule(module: WebAssembly.Module): void {
  compiled = Promise.resolve(module);
}
