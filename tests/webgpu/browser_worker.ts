// What browser_test.ts runs in a page's worker.
import { synthesize } from "../../core.ts";
import { openKernels } from "../../kernels/mod.ts";
import { CASES, checkAgreement } from "../kernels/agreement.ts";

async function agreeingCases(runs) {
  const kernels = await openKernels("webgpu", 1);
  const agreeing = [];
  try {
    for (const name of Object.keys(CASES)) {
      await checkAgreement(kernels, name, runs);
      agreeing.push(name);
    }
  } finally {
    kernels.close();
  }
  return agreeing;
}

onmessage = async ({ data: { runs, reference, options } }) => {
  try {
    const agreeing = runs && await agreeingCases(runs);
    const planes = reference.planes.map((plane) => new Float32Array(plane));
    const { image } = await synthesize({ ...reference, planes }, options);
    postMessage({ agreeing, values: image.planes.flatMap((plane) => [...plane]) });
  } catch (thrown) {
    postMessage({ error: String(thrown) });
  }
};
