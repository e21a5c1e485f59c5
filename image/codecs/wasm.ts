/** The codecs that are WebAssembly files inside npm packages. */

/** Each file, by the name that it has beside a browser's bundle. */
export const CODEC_FILES = {
  "mozjpeg_dec.wasm": "npm:@jsquash/jpeg@1.6.0/codec/dec/mozjpeg_dec.wasm",
  "mozjpeg_enc.wasm": "npm:@jsquash/jpeg@1.6.0/codec/enc/mozjpeg_enc.wasm",
  "webp_dec.wasm": "npm:@jsquash/webp@1.5.0/codec/dec/webp_dec.wasm",
  "webp_enc.wasm": "npm:@jsquash/webp@1.5.0/codec/enc/webp_enc.wasm",
  "gif.wasm": "npm:imagescript@1.3.1/wasm/any/gif.wasm",
  "font.wasm": "npm:imagescript@1.3.1/wasm/any/font.wasm",
} as const;

/** The name of a codec's file. */
export type CodecFile = keyof typeof CODEC_FILES;

const compiled = new Map<CodecFile, WebAssembly.Module>();

/** Where a package's file is. Deno resolves "npm:name@version/file"; an installed npm package needs "name/file". */
function locate(specifier: string): URL {
  const direct = import.meta.resolve(specifier);
  if (direct.startsWith("file:")) return new URL(direct);
  return new URL(import.meta.resolve(specifier.replace(/^npm:(@?[^@]+)@[^/]+/, "$1")));
}

/** A codec's file: from its package under Deno and Node, and from beside the bundle in a browser. */
export async function readCodecFile(name: CodecFile): Promise<Uint8Array<ArrayBuffer>> {
  const files = globalThis.process?.getBuiltinModule?.("node:fs");
  if (files) return new Uint8Array(await files.promises.readFile(locate(CODEC_FILES[name])));
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`${response.url} is missing. Serve ${CODEC_FILES[name]} there.`);
  return new Uint8Array(await response.arrayBuffer());
}

/** A codec, compiled once. */
export async function compileCodec(name: CodecFile): Promise<WebAssembly.Module> {
  const module = compiled.get(name) ?? await WebAssembly.compile(await readCodecFile(name));
  compiled.set(name, module);
  return module;
}

/**
 * Starts a codec built by Emscripten, which would otherwise fetch its `.wasm`. Each picture gets a fresh instance,
 * because WebAssembly memory never shrinks and a failure leaves it in no known state.
 */
export async function startCodec<Codec>(
  factory: unknown,
  name: CodecFile,
  onMessage: (message: string) => void = () => {},
): Promise<Codec> {
  const module = await compileCodec(name);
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
