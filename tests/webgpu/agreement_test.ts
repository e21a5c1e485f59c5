import { openKernels } from "../../kernels/mod.ts";
import { Link } from "../../kernels/webgpu/link.ts";
import { kernelsOn } from "../../kernels/webgpu/mod.ts";
import { noGpu } from "../helpers.ts";
import { CASES, checkAgreement } from "../kernels/agreement.ts";

/** A software adapter is slow, so it gets the first few of the random inputs. */
const RUNS = 4;

Deno.test("WebGPU agrees with js, with the shaders of a real GPU", { ignore: await noGpu() }, async (test) => {
  const link = await Link.open();
  link.limits.isSoftware = false;
  const kernels = kernelsOn(link, await openKernels("wasm", 1));
  try {
    for (const name of Object.keys(CASES)) await test.step(`on ${name}`, () => checkAgreement(kernels, name, RUNS));
  } finally {
    kernels.close();
  }
});
