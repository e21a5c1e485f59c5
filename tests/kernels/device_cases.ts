// The cases of agreement.ts that have inputs of their own: the steps, and the sizes at which a device's shaders differ.
import { Join } from "../../engine/run/join.ts";
import { randomRotation } from "../../engine/rotation.ts";
import { seededRandom } from "../../image/random.ts";
import { centre } from "../../kernels/grams.ts";
import { stepsOf } from "../../kernels/host_steps.ts";
import { jsKernels } from "../../kernels/js/mod.ts";
import { planeOf } from "../../kernels/kernels.ts";
import { noise, noisePlane } from "../numbers.ts";

const GRID = { width: 24, height: 20 };
const SAMPLES = GRID.width * GRID.height;

const planesOf = (kernels, count, seed, grid = GRID) =>
  Array.from({ length: count }, (_, i) => noisePlane(kernels, grid, seed + i));
const valuesOf = (kernels, planes) => stepsOf(kernels).read(planes);

/** Skewed values far from 0, with or without weights, some of which are 0. */
function skewed(kernels, grid, isWeighted) {
  const length = grid.width * grid.height;
  const plane = planeOf(kernels, grid, noise(length, 3).map((value) => 0.6 + 0.05 * Math.exp(value / 2)));
  const weights = isWeighted ? planeOf(kernels, grid, noise(length, 4).map((value) => Math.max(0, value))) : undefined;
  return { plane, weights };
}

/** Maps about a mean, whose principal deviations fall by `ratio` from one to the next. */
function graded(kernels, count, seed, ratio, mean) {
  const rotation = randomRotation(count, seededRandom(count));
  const sources = Array.from({ length: count }, (_, k) => noise(SAMPLES, seed + k));
  return sources.map((_, i) => {
    const mixed = (at) =>
      sources.reduce((sum, source, k) => sum + rotation[k * count + i] * ratio ** k * source[at], 0);
    return planeOf(kernels, GRID, Float32Array.from({ length: SAMPLES }, (_, at) => mean + 0.1 * mixed(at)));
  });
}

function matched(kernels, { count, solver, ratio = 0.9, mean = 0, rectified = false }) {
  const groupOf = (kernels, seed) => ({ planes: graded(kernels, count, seed, ratio, mean), ones: true, rectified });
  const order = rectified ? 2 * count : count;
  const { gram: target, means } = centre(jsKernels.gram([groupOf(jsKernels, 100)])[0].read(), order);
  const group = groupOf(kernels, 0);
  const [gram] = kernels.gram([group]);
  kernels.mix([group], kernels.transport([{ gram, target, means }], solver), 1, true);
  return [valuesOf(kernels, group.planes).flatMap((values) => [...values].map((value) => value - mean))];
}

export const DEVICE_CASES = {
  "transforms of lines that are long, or have a large prime factor": {
    inputs: [{ width: 4608, height: 2 }, { width: 3, height: 2 * 173 }, { width: 1, height: 1 }, {
      width: 143,
      height: 7,
    }],
    compute(kernels, grid) {
      const re = noise(grid.width * grid.height, 2);
      const im = new Float32Array(re.length);
      jsKernels.fft(re, im, grid, false);
      const [plane, band, out] = planesOf(kernels, 3, 5, grid);
      const [source] = kernels.spectra([plane]);
      const bands = [{ filter: kernels.filter({ ...grid, re, im }), plane: band }];
      const gain = kernels.filter({ ...grid, re });
      kernels.forward([{ source, bands }]);
      kernels.inverse([{ source, bands, gain, less: gain, out }]);
      return valuesOf(kernels, [band, out]);
    },
  },

  "moves, by both solvers": {
    inputs: [
      { count: 1, solver: "exact" },
      { count: 3, solver: "exact" },
      { count: 12, solver: "exact" },
      { count: 13, solver: "exact" },
      { count: 2, solver: "first-order" },
      { count: 35, solver: "first-order", ratio: 0.98, rectified: true },
    ],
    compute: matched,
  },

  // The least variances are under the ridge, and the maps themselves have only 10⁻⁶ of their deviation as precision.
  "moves of maps that are nearly dependent, or lie far from 0": {
    inputs: ["exact", "first-order"].flatMap((solver) => [
      { count: 3, solver, ratio: 0.01 },
      { count: 3, solver, ratio: 0.1, mean: 2 },
      { count: 8, solver, ratio: 0.2 },
      { count: 3, solver, ratio: 0 },
    ]),
    tolerance: 1e-3,
    compute: matched,
  },

  "shifts, block means, padding and known pixels": {
    inputs: [[3, 5, 40, 0], [17, 30, 9, 33], [8, 8, 0, 70]],
    compute(kernels, [width, height, across, down]) {
      const grid = { width, height };
      const [own, shifted, means, filled, cleared] = planesOf(kernels, 5, 1, grid);
      const [padded, change] = planesOf(kernels, 2, 6, { width: width + across, height: height + down });
      kernels.pad(own, padded);
      kernels.addFolded(change, own);
      kernels.shift(shifted, across - 35, down - 35);
      kernels.blockMeans(noisePlane(kernels, { width: 2 * width, height: 2 * height }, 8), means);
      kernels.clear(cleared);
      const hole = noise(width * height, across).map((value) => Number(value < 2));
      new Join(kernels, { channels: [noise(width * height, 9)], hole }, grid, true).restore([filled]);
      return valuesOf(kernels, [own, padded, shifted, means, filled, cleared]);
    },
  },

  "windows": {
    inputs: [[0, 0], [20, 17]],
    compute(kernels, [left, top]) {
      const [whole, before] = planesOf(kernels, 2, 1);
      const [part, moved, shares] = planesOf(kernels, 3, 3, { width: 9, height: 5 });
      kernels.cutWindow(whole, part, left, top);
      kernels.addWindow(whole, { before, moved, shares, gain: 0.3 }, left, top);
      return valuesOf(kernels, [part, whole]);
    },
  },

  "marginals, and the steps to a skewness and a kurtosis": {
    inputs: [[false, 0.3, 2.5], [true, -0.5, 6], [false, 30, 0.5]],
    tolerance: 1e-4,
    compute(kernels, [isWeighted, skewness, kurtosis]) {
      const steps = stepsOf(kernels);
      const [first, second] = [0, 1].map(() => skewed(kernels, { width: 70, height: 33 }, isWeighted));
      const flat = { plane: planeOf(kernels, GRID, new Float32Array(SAMPLES).fill(0.3)) };
      const marginals = [first, flat].map((one) => steps.marginals(one));
      steps.matchMoment(first, { order: 3, value: skewness, mean: 0.1, deviation: 0.2 });
      steps.matchMoment(second, { order: 4, value: kurtosis, mean: 0, deviation: 1, range: [-1.5, 2] });
      steps.matchMoment(flat, { order: 4, value: kurtosis, mean: 0.5, deviation: 1 });
      const numbers = marginals.flatMap((wait) => Object.values(wait()).map((value) => [value].flat()));
      return [...numbers, ...valuesOf(kernels, [first.plane, second.plane, flat.plane])];
    },
  },

  // A sample on the edge of one of the 4096 bins may fall on either side.
  "histograms, and the move to one": {
    inputs: [[GRID, false], [{ width: 200, height: 101 }, true]],
    tolerance: 1 / 4096,
    compute(kernels, [grid, isWeighted]) {
      const steps = stepsOf(kernels);
      const planes = [skewed(kernels, grid, isWeighted), { plane: planeOf(kernels, GRID, new Float32Array(SAMPLES)) }];
      const before = steps.histograms(planes, 64);
      steps.matchHistograms(planes, new Float64Array(128).map((_, i) => (i % 64 / 64) ** 2), 0.7);
      return [before(), ...valuesOf(kernels, planes.map(({ plane }) => plane))];
    },
  },

  "the noise, and the momentum's guard": {
    inputs: [[1, -2], [3, -0.5], [3, 2], [4, -1.2]],
    compute(kernels, [channels, turn]) {
      const steps = stepsOf(kernels);
      const picture = graded(kernels, channels, 0, 0.5, 0.5);
      const [past, last, update] = [10, 20, 30].map((seed) => planesOf(kernels, channels, seed));
      const basis = randomRotation(channels, seededRandom(1));
      steps.shake(picture, past, { basis, keys: picture.map((_, k) => k - 2), share: 0.4 });
      update.forEach((plane, c) => kernels.combine(plane, 0.1, plane, turn, last[c]));
      const damping = planeOf(kernels, { width: 1, height: 1 }, [0.5]);
      steps.advance(picture, update, { update: last, damping });
      return valuesOf(kernels, [...picture, ...past, ...last, damping]);
    },
  },
};
