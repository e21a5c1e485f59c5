import { readFile } from "node:fs/promises";

const compiled = new Map<string, WebAssembly.Module>();

/** Where a package's file is. Deno resolves "npm:name@version/file"; an installed npm package needs "name/file". */
function locate(specifier: string): URL {
  const direct = import.meta.resolve(specifier);
  return new URL(
    direct.startsWith("file:") ? direct : import.meta.resolve(specifier.replace(/^npm:(@?[^@]+)@[^/]+/, "$1")),
  );
}

/**
 * Starts a codec built by Emscripten, which would otherwise fetch its `.wasm`. Each picture gets a fresh instance,
 * because WebAssembly memory never shrinks and a failure leaves it in no known state.
 */
export async function startCodec<Codec>(
  factory: unknown,
  wasmSpecifier: string,
  onMessage: (message: string) => void = () => {},
): Promise<Codec> {
  const module = compiled.get(wasmSpecifier) ??
    new WebAssembly.Module(new Uint8Array(await readFile(locate(wasmSpecifier))));
  compiled.set(wasmSpecifier, module);
  return await (factory as (settings: object) => Promise<Codec>)({
    noInitialRun: true,
    print: onMessage,
    printErr: onMessage,
    instantiateWasm(
      imports: WebAssembly.Imports,
      ready: (instance: WebAssembly.Instance) => void,
    ): WebAssembly.Exports {
      const instance = new WebAssembly.Instance(module, imports);
      ready(instance);
      return instance.exports;
    },
  });
}
