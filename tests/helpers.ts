import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { BACKENDS, openKernels } from "../kernels/mod.ts";
import { relativeError } from "./numbers.ts";

export { noise, noisePlane, relativeError } from "./numbers.ts";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const SHARED = fileURLToPath(new URL("../../shared/", import.meta.url));
export const noShared = !existsSync(SHARED);

export function assertClose(actual, expected, tolerance = 1e-5, what = "values") {
  const error = relativeError(actual, expected);
  assert.ok(error <= tolerance, `${what} differ by ${error}, more than ${tolerance}`);
}

export async function withKernels(backend, work, threads = 1) {
  const kernels = await openKernels(backend, threads);
  try {
    return await work(kernels);
  } finally {
    kernels.close();
  }
}

/** Whether WebGPU has no adapter here. On Linux, Mesa's Vulkan drivers bring one that runs on the processor. */
export async function noGpu() {
  return !await navigator.gpu?.requestAdapter();
}

/** Declares one test for each backend. */
export function testBackends(name, test) {
  for (const backend of BACKENDS) {
    Deno.test(`${name} (${backend})`, async (context) => {
      if (backend === "webgpu" && await noGpu()) await context.step({ name: "with no adapter", ignore: true, fn() {} });
      else await withKernels(backend, test);
    });
  }
}
