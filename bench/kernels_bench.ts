// Each kernel on each backend that is present, on one thread, with the plain backend as the baseline.
import { BACKENDS, openKernels } from "../kernels/mod.ts";
import { KERNEL_CASES } from "./kernel_cases.ts";
import { CHOSEN } from "./setup.ts";

const hasGpu = !CHOSEN.length && Boolean(await navigator.gpu?.requestAdapter());

for (const backend of CHOSEN.length ? [] : BACKENDS.filter((name) => name !== "webgpu" || hasGpu)) {
  const kernels = await openKernels(backend, 1);
  addEventListener("unload", () => kernels.close());
  for (const [group, prepare] of Object.entries(KERNEL_CASES)) {
    const call = prepare(kernels);
    Deno.bench({
      name: `${group} (1 thread, ${backend})`,
      group,
      baseline: backend === "js",
      fn: () => void kernels.scope(call),
    });
  }
}
