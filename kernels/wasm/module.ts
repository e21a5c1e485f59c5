let compiled: Promise<WebAssembly.Module> | undefined;

async function download(url: URL): Promise<ArrayBuffer> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: the server answers ${response.status}. Serve Weft's kernels there.`);
  return await response.arrayBuffer();
}

/** Compiles a file that lies beside this module, or beside the bundle that holds it. */
async function compile(name: string): Promise<WebAssembly.Module> {
  const url = new URL(name, import.meta.url);
  const files = url.protocol === "file:" ? globalThis.process?.getBuiltinModule?.("node:fs/promises") : undefined;
  const bytes = files ? await files.readFile(url) : await download(url);
  return new WebAssembly.Module(new Uint8Array(bytes));
}

/** The compiled kernels: with fused multiply-adds, or without where the runtime has no relaxed SIMD. */
export function kernelModule(): Promise<WebAssembly.Module> {
  compiled ??= compile("./kernels.wasm").catch((error) => {
    if (error instanceof WebAssembly.CompileError) return compile("./kernels_unfused.wasm");
    compiled = undefined;
    throw error;
  });
  return compiled;
}

/** Supplies the compiled kernels, for a program that imports them and so needs no permission to read. */
export function useKernelModule(module: WebAssembly.Module): void {
  compiled = Promise.resolve(module);
}

/** What the main thread calls: see assembly/main.ts. */
export interface Entries {
  help(count: number): void;
  release(): void;
}

/** The main thread's instance of the kernels. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Entries {
  const words = new Int32Array(memory.buffer);
  const wait = (index: number, unchanged: number): void => {
    // A page's main thread may not sleep, so it spins.
    if (!("document" in globalThis)) Atomics.wait(words, index, unchanged);
  };
  return new WebAssembly.Instance(module, { env: { memory }, main: { wait } }).exports as unknown as Entries;
}
