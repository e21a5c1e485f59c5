import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { assertClose, noisePlane, testBackends } from "../helpers.ts";

const length = fc.integer({ min: 1, max: 23 });

testBackends(
  "a window is the corner of the shifted plane, and its weighted change goes back there",
  async (kernels) => {
    const holds = (wide, high, spareX, spareY, x, y) => {
      const grid = { width: wide + spareX - 1, height: high + spareY - 1 };
      const [left, top] = [x % grid.width, y % grid.height];
      const [whole, before] = [1, 2].map((seed) => noisePlane(kernels, grid, seed));
      const [part, moved, shares] = [3, 4, 5].map((seed) => noisePlane(kernels, { width: wide, height: high }, seed));
      const inGrid = (at) => Math.floor(at / wide) * grid.width + at % wide;
      const shifted = (plane) => {
        kernels.shift(plane, -left, -top);
        const values = plane.read();
        kernels.shift(plane, left, top);
        return values;
      };
      const [expected, source, values, factors] = [shifted(whole), shifted(before), moved.read(), shares.read()];
      values.forEach((value, at) => expected[inGrid(at)] += 0.5 * factors[at] * (value - source[inGrid(at)]));

      kernels.cutWindow(before, part, left, top);
      kernels.addWindow(whole, { before, moved, shares, gain: 0.5 }, left, top);
      assert.deepEqual(part.read(), values.map((_, at) => source[inGrid(at)]));
      assertClose(shifted(whole), expected);
    };
    await fc.assert(fc.property(length, length, length, length, length, length, holds), { seed: 1, numRuns: 40 });
  },
);
