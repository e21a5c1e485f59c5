/** What the benchmarks share. Everything is imported, never read, so that plain `deno bench` needs no permission. */
import type { Image } from "../image/image.ts";
import { boxBlur } from "../image/masks.ts";
import { seededRandom } from "../image/random.ts";
import { useKernelModule } from "../kernels/wasm/module.ts";
import { KERNEL_MODULE } from "./kernel_module.js";

useKernelModule(KERNEL_MODULE);

/** The side of the pictures. */
export const SIDE = 256;

/** The pipelines after `--`, which take the place of the usual benchmarks. */
export const CHOSEN: readonly string[] = Deno.args.filter((word) => word !== "--");

/** Blurred noise. No time depends on what a picture shows. */
export function noisePicture(channels: number): Image {
  const size = { width: SIDE, height: SIDE };
  const random = seededRandom(1);
  return {
    ...size,
    planes: Array.from({ length: channels }, () => boxBlur(new Float32Array(SIDE * SIDE).map(random), size, 1)),
  };
}
