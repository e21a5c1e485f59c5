import assert from "node:assert/strict";
import { jsKernels } from "../../kernels/js/mod.ts";
import { centre } from "../../kernels/grams.ts";
import { assertClose, noisePlane, relativeError, testBackends, withKernels } from "../helpers.ts";

const GRID = { width: 32, height: 24 };

const groupOf = (kernels, n, seed, ones) => ({
  planes: Array.from({ length: n }, (_, i) => noisePlane(kernels, GRID, seed + i)),
  ones,
});
const statisticsOf = (kernels, group) => centre(kernels.gram([group])[0].read(), group.planes.length);

/** Moves noise towards other noise's statistics, and returns the relative errors of its Gram matrix before and after. */
function match(kernels, n, ones, solver) {
  const group = groupOf(kernels, n, 0, ones), wanted = statisticsOf(kernels, groupOf(kernels, n, 1000, ones));
  const before = relativeError(statisticsOf(kernels, group).gram, wanted.gram);
  const jobs = [{ gram: kernels.gram([group])[0], target: wanted.gram, means: wanted.means }];
  kernels.mix([group], kernels.transport(jobs, solver), 1, false);
  const { gram, means } = statisticsOf(kernels, group);
  if (ones) assertClose(means, wanted.means, 1e-5, "means");
  return { before, after: relativeError(gram, wanted.gram), planes: group.planes };
}

testBackends("the exact move reaches its target, and the first-order move leaves a second-order error", (kernels) => {
  for (const n of [1, 2, 7, 24]) {
    for (const ones of [false, true]) {
      assert.ok(match(kernels, n, ones, "exact").after < 1e-5);
      const { before, after } = match(kernels, n, ones, "first-order");
      assert.ok(after < before ** 2 + 1e-5, `${n} maps: ${before}, then ${after}`);
    }
  }
});

Deno.test("the backends agree on moves, whether or not threads share the products", async () => {
  for (const [n, ones, solver] of [[5, true, "exact"], [9, false, "first-order"], [55, true, "first-order"]]) {
    const moved = (kernels) => match(kernels, n, ones, solver).planes.flatMap((plane) => [...plane.read()]);
    const [one, two] = [await withKernels("wasm", moved, 1), await withKernels("wasm", moved, 2)];
    assertClose(one, moved(jsKernels));
    assert.deepEqual(two, one);
  }
});

testBackends("a move that is not finite is an error, once", (kernels) => {
  for (const solver of ["exact", "first-order"]) {
    const group = groupOf(kernels, 3, 0, true), { gram: target } = statisticsOf(kernels, group);
    group.planes[2].write(group.planes[2].read().with(5, Infinity));
    assert.throws(() => {
      kernels.transport([{ gram: kernels.gram([group])[0], target }], solver);
      kernels.finish();
    }, /Gram step came to a NaN/);
    assert.ok(match(kernels, 3, true, "exact").after < 1e-5);
  }
});
