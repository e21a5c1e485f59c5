// Each kernel on one thread, with the plain backend as the baseline.
import { openKernels } from "../kernels/mod.ts";
import { KERNEL_CASES } from "./kernel_cases.ts";
import { CHOSEN } from "./setup.ts";

for (const backend of CHOSEN.length ? [] : ["js", "wasm"] as const) {
  const kernels = await openKernels(backend, 1);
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
