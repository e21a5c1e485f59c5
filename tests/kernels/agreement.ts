// What every backend must agree with `js` on. It runs in a browser too.
import * as fc from "npm:fast-check@5.0.1";
import { jsKernels } from "../../kernels/js/mod.ts";
import { rowsOf } from "../../kernels/kernels.ts";
import { noise, noisePlane, relativeError } from "../numbers.ts";
import { DEVICE_CASES } from "./device_cases.ts";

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

/** By name: `compute`, which gives arrays from kernels and an input; and its own `inputs` or `tolerance`, if it has any. */
export const CASES = { ...DEVICE_CASES };

function addCase(name, compute) {
  CASES[name] = { compute };
}

/** Throws unless some kernels give the arrays that `js` does. A case with no inputs of its own gets `runs` random ones. */
export async function checkAgreement(kernels, name, runs) {
  const { compute, inputs, tolerance = 1e-5 } = CASES[name];
  for (const input of inputs ?? await fc.sample(fc.oneof(pyramids, pyramids, oddGrids), { seed: 1, numRuns: runs })) {
    const expected = compute(jsKernels, input);
    kernels.scope(() => compute(kernels, input)).forEach((actual, i) => {
      const error = relativeError(actual, expected[i]);
      if (!(error <= tolerance)) {
        throw new Error(`${name}: array ${i} differs by ${error} for ${JSON.stringify(input)}`);
      }
    });
  }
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

addCase("the forward and the inverse transform", (kernels, { grid, levels }) => {
  const [source] = kernels.spectra([noisePlane(kernels, grid, 1)]), out = kernels.plane(grid);
  const bands = levels.map((level, i) => ({
    filter: randomFilter(kernels, coarser(grid, level), i),
    plane: kernels.plane(coarser(grid, level)),
  }));
  kernels.forward([{ source, bands }]);
  kernels.inverse([{
    source,
    bands,
    out,
    gain: randomFilter(kernels, grid, 2),
    less: randomFilter(kernels, grid, 5),
  }]);
  return [out.read(), ...bands.map(({ plane }) => plane.read())];
});

/** Groups of every kind. Some have enough rows for several runs of the unrolled products. */
function groupsOf(kernels, { grid, levels }) {
  const repeats = grid.width * grid.height < 1000 ? levels.length : 1;
  return [0, 1, 2, 3, 4].map((kind) => {
    const planes = levels.flatMap((level) => Array(repeats).fill(level))
      .map((level, i) => noisePlane(kernels, coarser(grid, level), i));
    const keep = kind === 4 ? planes.flatMap((plane) => [kernels.plane(plane), kernels.plane(plane)]) : undefined;
    return { planes, rectified: kind > 1, ones: kind % 2 === 1, keep };
  });
}

addCase("Gram matrices, with and without weights", (kernels, input) => {
  const groups = groupsOf(kernels, input), [finest] = groups[0].planes;
  const fine = noise(finest.read().length, 9).map(Math.abs);
  const weights = [0, 1, 2, 3].slice(0, input.levels.at(-1) - input.levels[0] + 1).map((level) => {
    const plane = kernels.plane(coarser(finest, level));
    const means = new Float32Array(plane.width * plane.height);
    fine.forEach((weight, at) => {
      means[(Math.floor(at / finest.width) >> level) * plane.width + (at % finest.width >> level)] += weight /
        4 ** level;
    });
    plane.write(means);
    return plane;
  });
  return kernels.gram([...groups, ...groups.map((group) => ({ ...group, weights }))]).map((held) => held.read());
});

addCase("mixing", (kernels, input) => {
  const groups = groupsOf(kernels, input);
  const moves = groups.map(rowsOf).map((order) => {
    const entries = noise(order ** 2);
    return kernels.matrix(order, (i, j) => entries[i * order + j]);
  });
  kernels.mix(groups, moves, 0.7, input.flag);
  return groups.flatMap(({ planes, keep = [] }) => [...planes, ...keep].map((held) => held.read()));
});

addCase("moments, extremes and quantiles, with and without weights", (kernels, { grid, levels }) => {
  const [plane, weights] = [1, 2].map((seed) => noisePlane(kernels, grid, seed)), order = 13 - levels.length;
  weights.write(weights.read().map((weight, at) => at ? Math.max(0, weight) : 1));
  return [undefined, weights].flatMap((weighted) => [
    kernels.moments(plane, weighted, 0.1, 0.7, order),
    kernels.extremes(plane, weighted),
    kernels.quantiles(plane, weighted, [-5.1, 5.3], 7 * levels.length),
  ]);
});

addCase("cubics, moves of quantiles, combinations and noise", (kernels, { grid, levels, flag }) => {
  const planes = [1, 2, 3, 4].map((seed) => noisePlane(kernels, grid, seed));
  const [from, to] = [5, 6].map((seed) => Float64Array.from(noise(levels.length + 1, seed)).sort());
  kernels.applyCubic(planes[0], [0.1, 1, -2, 3], [-0.5, 0.3]);
  kernels.moveQuantiles(planes[1], from, to, 0.8);
  kernels.combine(planes[2], 0.3, planes[flag ? 2 : 0], -2, planes[1]);
  kernels.fillNoise(planes[3], -levels.length);
  return planes.map((held) => held.read());
});

addCase("filters' responses and their power", (kernels, { grid, levels }) => {
  const filters = levels.map((level, i) => randomFilter(kernels, coarser(grid, level), i));
  const parts = filters.map(kernels.responseOf).flatMap(({ re, im }) => [re, im].filter(Boolean));
  return [kernels.power(filters, grid), ...parts];
});

addCase("sums over scales, and their way back", (kernels, { grid, levels, flag }) => {
  const planes = (seed) => levels.map((level, i) => noisePlane(kernels, coarser(grid, level), seed + i));
  const [plus, minus] = [0, 1].map(() => kernels.plane(coarser(grid, levels.at(-1) ? levels.length % 3 : 0)));
  const bands = planes(0), others = planes(20);
  kernels.sumScales([{ bands, plus, minus, opposites: flag ? others : undefined }]);
  kernels.spreadScales([{ bands, plus, minus, gates: others }], 0.5);
  return [plus, minus, ...bands].map((held) => held.read());
});

addCase("functions of pairs, and the transposes of padding and block means", (kernels, { grid, flag }) => {
  const [a, b, padTo, ...outs] = [1, 2, 3, 4, 5, 6, 7].map((seed) => noisePlane(kernels, grid, seed));
  ["product", "quotient", "modulus", "gate"].forEach((operation, i) =>
    kernels.pairwise(operation, [{ out: outs[i], a, b, adding: flag }])
  );
  const fine = noisePlane(kernels, { width: 2 * grid.width + Number(flag), height: 2 * grid.height + 1 }, 8);
  kernels.addToBlocks(a, fine);
  kernels.addPadTranspose(noisePlane(kernels, { width: grid.width + 9, height: grid.height + 5 }, 9), padTo);
  return [...outs, fine, padTo].map((plane) => plane.read());
});

addCase("convolutions and their transposes", (kernels, { grid, levels, flag }) => {
  // A small grid has enough planes for several runs of the products, and for several tasks.
  const counts = grid.width * grid.height < 300 ? [35, 137] : [levels.length, 7];
  const [inputs, outputs] = counts.map((length) => Array.from({ length }, (_, i) => noisePlane(kernels, grid, i)));
  const size = counts[0] > 9 ? 3 : 1 + 2 * (levels.length % 3);
  const weights = noise(counts[0] * counts[1] * size * size);
  kernels.convolve({ inputs, outputs, size, weights, biases: noise(counts[1]), adding: flag });
  kernels.convolve({ inputs: outputs, outputs: inputs, size, weights, transposed: true, adding: !flag });
  return [outputs, inputs].map((planes) => planes.flatMap((plane) => [...plane.read()]));
});
