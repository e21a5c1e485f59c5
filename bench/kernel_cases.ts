import { seededRandom } from "../image/random.ts";
import { stepsOf } from "../kernels/host_steps.ts";
import type { Grid, Group, Kernels, Plane, Rim, TransportJob } from "../kernels/kernels.ts";
import type { PatchField, PatchSourceData } from "../kernels/patches.ts";
import { PATCH_SIDE } from "../kernels/wasm/protocol.ts";
import type { ConvolutionJob } from "../kernels/network.ts";
import { SIDE } from "./setup.ts";

function noisePlanes(kernels: Kernels, count: number, side: number): Plane[] {
  const random = seededRandom(count);
  return Array.from({ length: count }, () => {
    const plane = kernels.plane({ width: side, height: side });
    plane.write(new Float32Array(side * side).map(() => random() - 0.5));
    return plane;
  });
}

/** The rectified maps of some bands, with `counts[l]` bands on the grid that is halved l times. */
export function rectifiedGroup(kernels: Kernels, counts: readonly number[], side: number): Group {
  return { planes: counts.flatMap((count, level) => noisePlanes(kernels, count, side >> level)), rectified: true };
}

/** Layer 1 of a grey picture. */
const LAYER = [24, 12, 12, 12];

function fftCase(grid: Grid): (kernels: Kernels) => () => unknown {
  const re = new Float32Array(grid.width * grid.height);
  const im = re.slice();
  return (kernels) => () => kernels.fft(re, im, grid, false);
}

function filtering(kernels: Kernels): Parameters<Kernels["inverse"]>[0] {
  const [out, ...planes] = noisePlanes(kernels, 9, SIDE);
  const [source] = kernels.spectra([out]);
  const bands = planes.map((plane) => ({ plane, filter: kernels.filter({ ...plane, re: plane.read() }) }));
  return [{ source, bands, gain: bands[0].filter, less: bands[1].filter, out }];
}

function scaleSum(kernels: Kernels): Parameters<Kernels["spreadScales"]>[0] {
  const bands = [0, 0, 1, 2, 3].flatMap((level) => noisePlanes(kernels, 1, SIDE >> level));
  const [plus, minus] = noisePlanes(kernels, 2, SIDE);
  return [{ bands, gates: bands, plus, minus }];
}

function grams(kernels: Kernels): Float64Array[] {
  return kernels.gram([32, 48].map((side) => rectifiedGroup(kernels, [60], side))).map((sums) => sums.read());
}

function transport(kernels: Kernels): TransportJob[] {
  return [{ gram: kernels.gram([rectifiedGroup(kernels, [60], 64)])[0], target: grams(kernels)[0] }];
}

function convolution(kernels: Kernels): ConvolutionJob {
  const [inputs, outputs] = [noisePlanes(kernels, 64, 32), noisePlanes(kernels, 64, 32)];
  return { inputs, outputs, size: 3, weights: new Float32Array(64 * 64 * 9).fill(0.01) };
}

function twoSizes(side: number): (kernels: Kernels) => Plane[] {
  return (kernels) => [SIDE, side].flatMap((side) => noisePlanes(kernels, 1, side));
}

/** A picture whose every fourth column is a hole. */
function scratched(kernels: Kernels): { plane: Plane; known: Plane; rim: Rim } {
  const [plane, known, depths] = noisePlanes(kernels, 3, SIDE);
  depths.write(new Float32Array(SIDE * SIDE).map((_, at) => Number(at % 4 === 0)));
  const pixels = kernels.indices(new Int32Array(SIDE * SIDE / 4).map((_, i) => 4 * i));
  return { plane, known, rim: { depths, pixels, rings: 1 } };
}

/** Four planes of noise as a source and as a canvas, and matches four pixels apart that all start at one place. */
function patches(kernels: Kernels): { data: PatchSourceData; canvas: Plane[]; field: PatchField } {
  const planes = noisePlanes(kernels, 8, SIDE);
  const lastCorner = SIDE - PATCH_SIDE;
  const cells = new Int32Array(SIDE * SIDE).map((_, at) => Number(at % SIDE <= lastCorner && at / SIDE < lastCorner));
  // Five numbers for each byte: 200 times its own plane, about 128.
  const projection = new Float32Array(20).map((_, at) => at % 5 === 4 ? 128 : 200 * Number(at % 6 === 0));
  const field = { columns: SIDE / 4, rows: SIDE / 4, matches: new Int32Array(SIDE * SIDE / 16) };
  return { data: { planes: planes.slice(0, 4), projection, cells }, canvas: planes.slice(4), field };
}

/** Makes a case from its data and its call. */
function kernelCase<Data>(
  prepare: (kernels: Kernels) => Data,
  call: (kernels: Kernels, data: Data) => unknown,
): (kernels: Kernels) => () => unknown {
  return (kernels) => {
    const data = prepare(kernels);
    return () => {
      call(kernels, data);
      kernels.finish();
    };
  };
}

const RISING = new Float64Array(256).map((_, i) => i / 256 - 0.5);
const noise = (kernels: Kernels): Plane => noisePlanes(kernels, 1, SIDE)[0];
const layer = (kernels: Kernels): Group[] => [rectifiedGroup(kernels, LAYER, SIDE / 2)];

/** For each kernel, what prepares its data and returns the call to time. */
export const KERNEL_CASES: Readonly<Record<string, (kernels: Kernels) => () => unknown>> = {
  "fft 256×256": fftCase({ width: 256, height: 256 }),
  "fft 225×173": fftCase({ width: 225, height: 173 }),
  "power, 8 filters of 256²": kernelCase(
    filtering,
    (kernels, [{ bands, out }]) => kernels.power(bands.map(({ filter }) => filter), out),
  ),
  "spectra 256²": kernelCase(noise, (kernels, plane) => kernels.spectra([plane])),
  "forward, 8 bands of 256²": kernelCase(filtering, (kernels, jobs) => kernels.forward(jobs)),
  "inverse, 8 bands of 256²": kernelCase(filtering, (kernels, jobs) => kernels.inverse(jobs)),
  "moments of 256², to order 12": kernelCase(noise, (kernels, plane) => kernels.moments(plane, undefined, 0, 1, 12)),
  "extremes 256²": kernelCase(noise, (kernels, plane) => kernels.extremes(plane)),
  "quantiles 256²": kernelCase(noise, (kernels, plane) => kernels.quantiles(plane, undefined, [-1, 1], 256)),
  "applyCubic 256²": kernelCase(noise, (kernels, plane) => kernels.applyCubic(plane, [0, 1], [-1, 1])),
  "moveQuantiles 256²": kernelCase(noise, (kernels, plane) => kernels.moveQuantiles(plane, RISING, RISING, 1)),
  "combine 256²": kernelCase(noise, (kernels, plane) => kernels.combine(plane, 0.5, plane, 0.5, plane)),
  "fillNoise 256²": kernelCase(noise, (kernels, plane) => kernels.fillNoise(plane, 1)),
  "clear 256²": kernelCase(noise, (kernels, plane) => kernels.clear(plane)),
  "shift 256²": kernelCase(noise, (kernels, plane) => kernels.shift(plane, 3, -2)),
  "blockMeans 256²": kernelCase(twoSizes(SIDE / 2), (kernels, [fine, coarse]) => kernels.blockMeans(fine, coarse)),
  "pad 200² to 256²": kernelCase(twoSizes(200), (kernels, [padded, own]) => kernels.pad(own, padded)),
  "addFolded 256² to 200²": kernelCase(twoSizes(200), (kernels, [padded, own]) => kernels.addFolded(padded, own)),
  "restoreKnown 256²": kernelCase(
    scratched,
    (kernels, { plane, known, rim }) => kernels.restoreKnown(plane, known, rim),
  ),
  "addPadTranspose 256² to 200²": kernelCase(
    twoSizes(200),
    (kernels, [padded, own]) => kernels.addPadTranspose(padded, own),
  ),
  "addToBlocks 256²": kernelCase(twoSizes(SIDE / 2), (kernels, [fine, coarse]) => kernels.addToBlocks(coarse, fine)),
  "pairwise modulus 256²": kernelCase(
    twoSizes(SIDE),
    (kernels, [out, a]) => kernels.pairwise("modulus", [{ out, a, b: a }]),
  ),
  "convolve 3×3, 64 to 64 maps of 32²": kernelCase(convolution, (kernels, job) => kernels.convolve(job)),
  "gram, 120 maps from 128²": kernelCase(layer, (kernels, groups) => kernels.gram(groups)),
  "mix, 120 maps from 128²": kernelCase(
    (kernels) => ({ groups: layer(kernels), moves: [kernels.matrix(120, () => 0)] }),
    (kernels, { groups, moves }) => kernels.mix(groups, moves, 1, true),
  ),
  "cutWindow and addWindow, 128² of 256²": kernelCase(
    (kernels) =>
      [SIDE, SIDE, SIDE / 2, SIDE / 2].map((side) => {
        const plane = kernels.plane({ width: side, height: side });
        kernels.fillNoise(plane, side);
        return plane;
      }),
    (kernels, [whole, before, moved, shares]) => {
      kernels.cutWindow(before, moved, SIDE - 1, 1);
      kernels.addWindow(whole, { before, moved, shares, gain: 1 }, SIDE - 1, 1);
    },
  ),
  "sumScales 256²": kernelCase(scaleSum, (kernels, jobs) => kernels.sumScales(jobs)),
  "spreadScales 256²": kernelCase(scaleSum, (kernels, jobs) => kernels.spreadScales(jobs, 0)),
  "transport 120², first-order": kernelCase(transport, (kernels, jobs) => kernels.transport(jobs, "first-order")),
  "transport 120², exact": kernelCase(transport, (kernels, jobs) => kernels.transport(jobs, "exact")),
  "patchSource 256²": kernelCase(patches, (kernels, { data }) => kernels.patchSource(data)),
  "searchPatches 256²": kernelCase(
    (kernels) => {
      const { data, canvas, field } = patches(kernels);
      return { source: kernels.patchSource(data), canvas, field };
    },
    (kernels, { source, canvas, field }) =>
      kernels.searchPatches(source, canvas, field, { prices: new Int32Array(2), radius: SIDE, leaps: 4, key: 0 }),
  ),
  "votePatches, 4 planes of 256²": kernelCase(patches, (kernels, { data, canvas, field }) => {
    const planes = canvas.map((to, i) => ({ from: data.planes[i], to }));
    kernels.votePatches(planes, field, { deviation: 2, gain: 1, snap: false });
  }),
  "marginals 256²": kernelCase(noise, (kernels, plane) => stepsOf(kernels).marginals({ plane })()),
  "histograms 256²": kernelCase(noise, (kernels, plane) => stepsOf(kernels).histograms([{ plane }], 256)()),
  "matchHistograms 256²": kernelCase(
    noise,
    (kernels, plane) => stepsOf(kernels).matchHistograms([{ plane }], RISING, 1),
  ),
  "matchMoment 256²": kernelCase(
    noise,
    (kernels, plane) => stepsOf(kernels).matchMoment({ plane }, { order: 4, value: 2, mean: 0, deviation: 1 }),
  ),
  "shake 256²": kernelCase(
    noise,
    (kernels, plane) => stepsOf(kernels).shake([plane], [], { basis: Float64Array.of(1), keys: [1], share: 0 }),
  ),
  "advance 256²": kernelCase(
    (kernels) => ({ planes: noisePlanes(kernels, 3, SIDE), damping: noisePlanes(kernels, 1, 1)[0] }),
    (kernels, { planes: [picture, update, last], damping }) =>
      stepsOf(kernels).advance([picture], [update], { update: [last], damping }),
  ),
  "checkFinite 256²": kernelCase(noise, (kernels, plane) => stepsOf(kernels).checkFinite([plane])),
  "eigen 120²": kernelCase(grams, (kernels, [gram]) => kernels.eigen([gram])),
  "nearestMaps 120²": kernelCase(grams, (kernels, [current, target]) => kernels.nearestMaps([{ current, target }])),
};
