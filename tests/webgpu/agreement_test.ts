import { CASES, checkAgreement } from "../kernels/agreement.ts";
import { noGpu, withKernels } from "../helpers.ts";

/** A software adapter is slow, so it gets the first few of the random inputs. */
const RUNS = 4;

Deno.test("WebGPU agrees with js", { ignore: await noGpu() }, (test) =>
  withKernels("webgpu", async (kernels) => {
    for (const name of Object.keys(CASES)) await test.step(`on ${name}`, () => checkAgreement(kernels, name, RUNS));
  }));
