import assert from "node:assert/strict";
import { testBackends, withKernels } from "../helpers.ts";
import { CASES, checkAgreement } from "./agreement.ts";

for (const name of Object.keys(CASES)) {
  Deno.test(`WebAssembly agrees with js on ${name}`, () =>
    withKernels("wasm", (wasm) => checkAgreement(wasm, name, 30), 2));
}

testBackends("a Gram matrix has its closed form", (kernels) => {
  const fine = kernels.plane({ width: 2, height: 2 }), coarse = kernels.plane({ width: 1, height: 1 });
  fine.write([1, -2, 3, -4]);
  coarse.write([5]);
  const [linear, rectified] = kernels.gram([{ planes: [fine, coarse], ones: true }, {
    planes: [fine],
    rectified: true,
  }]);
  assert.deepEqual([...linear.read()], [7.5, -2.5, -0.5, -2.5, 25, 5, -0.5, 5, 1]);
  assert.deepEqual([...rectified.read()], [2.5, 0, 0, 5]);
});
