// Builds the committed .wasm files from kernels/wasm/assembly. With --check, fails if they are not what it builds.
import asc from "npm:assemblyscript@0.28.20/asc";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { unrolledSource } from "./unroll.ts";

const FOLDER = fileURLToPath(new URL("../kernels/wasm/", import.meta.url));
const BUILDS = { "kernels.wasm": "simd,threads,relaxed-simd", "kernels_unfused.wasm": "simd,threads" };
const FLAGS = "-O3 --runtime stub --noAssert --importMemory --sharedMemory --noExportMemory --maximumMemory 65536 " +
  "--initialMemory 16 --use abort=";

async function build(features: string): Promise<Uint8Array> {
  let built: Uint8Array = new Uint8Array();
  const call = ["assembly/main.ts", "--baseDir", FOLDER, "-o", "out.wasm", "--enable", features, ...FLAGS.split(" ")];
  const { error, stderr } = await asc.main(call, {
    readFile(name: string): Promise<string | null> | string {
      if (name === "assembly/unrolled.ts") return unrolledSource();
      return Deno.readTextFile(resolve(FOLDER, name)).catch(() => null);
    },
    writeFile(name: string, contents: Uint8Array | string): void {
      if (name.endsWith(".wasm")) built = contents as Uint8Array;
    },
  });
  if (error) {
    throw new Error(`${stderr}`.split("\n\n").filter((message) => !message.startsWith("WARNING")).join("\n\n"));
  }
  return built;
}

for (const [name, features] of Object.entries(BUILDS)) {
  const built = await build(features);
  if (!Deno.args.includes("--check")) await Deno.writeFile(FOLDER + name, built);
  else if (`${await Deno.readFile(FOLDER + name)}` !== `${built}`) {
    console.error(`kernels/wasm/${name} does not match its source. Run "deno task build" and commit the result.`);
    Deno.exit(1);
  }
}
