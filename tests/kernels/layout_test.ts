import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { Join } from "../../engine/run/join.ts";
import { jsKernels } from "../../kernels/js/mod.ts";
import { planeOf } from "../../kernels/kernels.ts";
import { noise, noisePlane, testBackends, withKernels } from "../helpers.ts";

const side = fc.integer({ min: 3, max: 30 });
const step = fc.integer({ min: 0, max: 70 });

function moveAbout(kernels, width, height, across, down) {
  const grid = { width, height };
  const [own, shifted, means, filled, cleared] = [1, 2, 3, 4, 5].map((seed) => noisePlane(kernels, grid, seed));
  const [padded, change] = [6, 7].map((seed) =>
    noisePlane(kernels, { width: width + across, height: height + down }, seed)
  );
  kernels.pad(own, padded);
  kernels.addFolded(change, own);
  kernels.shift(shifted, across - 35, down - 35);
  kernels.blockMeans(noisePlane(kernels, { width: 2 * width, height: 2 * height }, 8), means);
  kernels.clear(cleared);
  const hole = noise(width * height, across).map((value) => Number(value < 2));
  new Join(kernels, { channels: [noise(width * height, 9)], hole }, grid).restore([filled]);
  return [own, padded, shifted, means, filled, cleared].map((plane) => plane.read());
}

Deno.test("the backends give the same bytes for shifts, block means, padding and known pixels", () =>
  withKernels("wasm", async (wasm) => {
    const agree = (...input) => assert.deepEqual(moveAbout(wasm, ...input), moveAbout(jsKernels, ...input));
    await fc.assert(fc.property(side, side, step, step, agree), { seed: 1, numRuns: 40 });
  }, 2));

testBackends("a shift wraps around, and padding continues a periodic picture", (kernels) => {
  const plane = planeOf(kernels, { width: 3, height: 2 }, [1, 2, 3, 4, 5, 6]);
  kernels.shift(plane, 1, -1);
  assert.deepEqual([...plane.read()], [6, 4, 5, 3, 1, 2]);
  const padded = kernels.plane({ width: 6, height: 4 });
  kernels.pad(plane, padded);
  const tiled = [6, 4, 5, 6, 4, 5, 3, 1, 2, 3, 1, 2];
  assert.deepEqual([...padded.read()], [...tiled, ...tiled]);
});

testBackends("what is read is a copy", (kernels) => {
  const plane = planeOf(kernels, { width: 2, height: 1 }, [1, 2]);
  const before = plane.read();
  kernels.clear(plane);
  assert.deepEqual([...before, ...plane.read()], [1, 2, 0, 0]);
});
