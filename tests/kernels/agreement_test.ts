import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { jsKernels } from "../../kernels/js/mod.ts";
import { assertClose, noise, noisePlane, testBackends, withKernels } from "../helpers.ts";

const coarser = ({ width, height }, level) => ({ width: width >> level, height: height >> level });

/** A grid that can be halved three times, and the levels of some planes on it, finest first. */
const pyramids = fc.record({
  grid: fc.record({ width: fc.integer({ min: 1, max: 19 }), height: fc.integer({ min: 1, max: 5 }) })
    .map(({ width, height }) => ({ width: 8 * width, height: 8 * height })),
  levels: fc.array(fc.integer({ min: 0, max: 3 }), { minLength: 1, maxLength: 9 }).map((list) => list.toSorted()),
  flag: fc.boolean(),
});
const oddGrids = fc.record({
  grid: fc.record({ width: fc.integer({ min: 1, max: 50 }), height: fc.integer({ min: 1, max: 40 }) }),
  levels: fc.constant([0, 0, 0]),
  flag: fc.boolean(),
});

/** Tests that `compute` gives the same arrays on both backends. */
function testAgreement(name, compute) {
  Deno.test(`the backends agree on ${name}`, () =>
    withKernels("wasm", (wasm) => {
      const agree = (input) =>
        wasm.scope(() => {
          const expected = compute(jsKernels, input);
          compute(wasm, input).forEach((actual, i) => assertClose(actual, expected[i], 1e-5, `array ${i}`));
        });
      fc.assert(fc.property(fc.oneof(pyramids, pyramids, oddGrids), agree), { seed: 1, numRuns: 30 });
    }, 2));
}

/** The response of a random real filter, which stops short of its grid's highest frequencies. */
function randomFilter(kernels, grid, seed) {
  const re = noise(grid.width * grid.height, seed), im = new Float32Array(re.length);
  jsKernels.fft(re, im, grid, false);
  for (let at = 0; at < re.length; at++) {
    if (2 * (at % grid.width) === grid.width || 2 * Math.floor(at / grid.width) === grid.height) re[at] = im[at] = 0;
  }
  return kernels.filter({ ...grid, re: seed % 3 === 1 ? undefined : re, im: seed % 3 === 2 ? undefined : im });
}

testAgreement("analysis and synthesis", (kernels, { grid, levels }) => {
  const [source] = kernels.spectra([noisePlane(kernels, grid, 1)]), out = kernels.plane(grid);
  const bands = levels.map((level, i) => ({
    filter: randomFilter(kernels, coarser(grid, level), i),
    plane: kernels.plane(coarser(grid, level)),
  }));
  kernels.analyse([{ source, bands }]);
  kernels.synthesize([{
    source,
    bands,
    out,
    gain: randomFilter(kernels, grid, 2),
    less: randomFilter(kernels, grid, 5),
  }]);
  return [out.values, ...bands.map(({ plane }) => plane.values)];
});

function groupOf(kernels, { grid, levels }) {
  return levels.flatMap((level, i) => {
    const plane = noisePlane(kernels, coarser(grid, level), i);
    if (i % 3 === 2) return [{ plane, sign: 1, threshold: 0, floor: -Infinity }];
    return [1, -1].map((sign) => ({ plane, sign, threshold: i / 10, floor: 0, keep: kernels.plane(plane) }));
  });
}

testAgreement("Gram matrices, with and without weights", (kernels, input) => {
  const rows = groupOf(kernels, input), finest = rows[0].plane, fine = noise(finest.values.length, 9).map(Math.abs);
  const weights = [0, 1, 2, 3].slice(0, input.levels.at(-1) - input.levels[0] + 1).map((level) => {
    const plane = kernels.plane(coarser(finest, level));
    plane.values.fill(0);
    fine.forEach((weight, at) => {
      plane.values[(Math.floor(at / finest.width) >> level) * plane.width + (at % finest.width >> level)] += weight /
        4 ** level;
    });
    return plane;
  });
  return kernels.gram([{ rows }, { rows, weights }]);
});

testAgreement("mixing", (kernels, input) => {
  const rows = groupOf(kernels, input), move = kernels.matrix(rows.length);
  noise(rows.length ** 2).forEach((value, at) =>
    move.values[Math.floor(at / rows.length) * move.stride + at % rows.length] = value
  );
  kernels.mix([{ rows }], [move], 0.7, input.flag);
  return rows.flatMap(({ plane, keep }) => [plane.values, (keep ?? plane).values]);
});

testAgreement("sums over scales, and their way back", (kernels, { grid, levels, flag }) => {
  const planes = (seed) => levels.map((level, i) => noisePlane(kernels, coarser(grid, level), seed + i));
  const [plus, minus] = [0, 1].map(() => kernels.plane(coarser(grid, levels.at(-1) ? levels.length % 3 : 0)));
  const bands = planes(0), others = planes(20);
  kernels.sumScales([{ bands, plus, minus, opposites: flag ? others : undefined }]);
  kernels.spreadScales([{ bands, plus, minus, gates: others }], 0.5);
  return [plus, minus, ...bands].map(({ values }) => values);
});

testBackends("a Gram matrix has its closed form", (kernels) => {
  const fine = kernels.plane({ width: 2, height: 2 }), coarse = kernels.plane({ width: 1, height: 1 });
  fine.values.set([1, -2, 3, -4]);
  coarse.values.set([5]);
  const rows = [[fine, 1], [fine, -1], [coarse, 1]].map(([plane, sign]) => ({ plane, sign, threshold: 0, floor: 0 }));
  assert.deepEqual([...kernels.gram([{ rows }])[0]], [2.5, 0, 5, 0, 5, 7.5, 5, 7.5, 25]);
});
