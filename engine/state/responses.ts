/** The frequency responses of a bank's filters, sampled on their grids. */
import { extremes } from "../../kernels/arrays.ts";
import type { Filter, Grid } from "../../kernels/kernels.ts";
import { power } from "../../kernels/responses.ts";
import type { Filters } from "../pipeline/plan.ts";
import type { Wavelet } from "../plugin.ts";
import { bell, separable } from "../separable.ts";
import type { Label } from "./feature_map.ts";
import { sample } from "./sampling.ts";

/** One filter of a bank, on the grid that is the bank's halved `level` times. */
export interface SampledFilter {
  readonly label: Omit<Label, "channel">;
  readonly level: number;
  readonly response: Filter;
}

/** A wavelet at one scale, before it is sampled. */
interface Placed {
  readonly label: SampledFilter["label"] & { readonly scale: number };
  readonly level: number;
  readonly wavelet: Wavelet;
  readonly exact: boolean;
}

/** The wavelets of a bank, scale by scale. */
export function waveletsOf({ families, decimate }: Filters, scales: number): Placed[] {
  return Array.from({ length: scales }, (_, scale) =>
    families.flatMap(({ id, plugin, options }) => {
      const wanted = decimate ? plugin.halvings?.(options, scale) ?? scale - 1 : 0;
      return plugin.wavelets(options, scale).map((wavelet, angle) => ({
        label: { family: id, scale, angle, direction: wavelet.direction },
        level: Math.max(0, Math.min(scale, Math.floor(wanted))),
        wavelet,
        exact: plugin.exact ?? false,
      }));
    })).flat();
}

/** Clears the highest frequency of each even side, which a coarse grid cannot share with a finer one. */
function clearNyquist(values: Float32Array, { width, height }: Grid): void {
  if (height % 2 === 0) values.fill(0, height / 2 * width, (height / 2 + 1) * width);
  if (width % 2 === 0) { for (let at = width / 2; at < values.length; at += width) values[at] = 0; }
}

function sampleFilter(
  { re, im, reach = 3 * Math.PI }: Wavelet,
  grid: Grid,
  level: number,
  scale: number,
  aliased: boolean,
  gain = 1,
): Filter {
  const coarse = { width: grid.width >> level, height: grid.height >> level }, dilation = 2 ** (scale - level);
  const aliases = aliased && !level && reach > Math.PI * dilation ? 1 : 0;
  const lattice = { ...coarse, dilation, aliases };
  const parts = [re, im].map((part, i) => part && sample(part, i ? -1 : 1, lattice, reach, gain));
  if (level) parts.forEach((part) => part && clearNyquist(part, coarse));
  return { ...coarse, re: parts[0], im: parts[1] };
}

/** |response|² at each frequency of its grid. */
export function powerOf(response: Filter): Float32Array {
  return power([response], response);
}

/** The peak of a wavelet, found on a grid of its own so that it is the same for pictures of any size. */
function peakOf(wavelet: Wavelet, scale: number): number {
  const near = Math.min(scale, 1), side = 32 << near;
  return Math.sqrt(extremes(powerOf(sampleFilter(wavelet, { width: side, height: side }, 0, near, true)))[1]);
}

/** The peaks of a bank's wavelets, in their order, which every size shares. */
const knownPeaks = new WeakMap<Filters, number[]>();

/** A wavelet over its peak, with its mean taken to zero. */
function sampleWavelet({ label, level, wavelet, exact }: Placed, grid: Grid, peak: number): SampledFilter {
  const response = sampleFilter(wavelet, grid, level, label.scale, !exact, 1 / peak);
  response.re?.fill(0, 0, 1);
  return { label, level, response };
}

function corners(x: number, y: number): number {
  const square = (x * x + y * y) / (Math.PI * Math.PI), fourth = square * square;
  return 1 - Math.exp(-fourth * fourth);
}

/** Samples a bank's wavelets, then its lowpass and its highpass, one at a time. */
export function* sampleBank(filters: Filters, scales: number, grid: Grid): Generator<SampledFilter> {
  const wavelets = waveletsOf(filters, scales);
  const peaks = knownPeaks.get(filters) ?? [];
  knownPeaks.set(filters, peaks);
  for (const [i, placed] of wavelets.entries()) {
    yield sampleWavelet(placed, grid, peaks[i] ??= placed.exact ? 1 : peakOf(placed.wavelet, placed.label.scale) || 1);
  }

  // φ(ω) = exp(−σ²|2^(J−1) ω|² / 2) with σ = 1.1, and h(ω) = 1 − exp(−(|ω| / π)⁸), unless a family brings its own.
  const blur = bell(1.1 * 2 ** (scales - 1));
  const lowpass = filters.families.map(({ plugin, options }) => plugin.lowpass?.(options, scales)).find(Boolean) ??
    separable([[blur, blur]]);
  const highpass = filters.families.map(({ plugin, options }) => plugin.highpass?.(options)).find(Boolean) ??
    corners;
  const coarsest = Math.max(0, ...wavelets.map(({ level }) => level));
  for (const [family, re, level] of [["lowpass", lowpass, coarsest], ["highpass", highpass, 0]] as const) {
    yield { label: { family }, level, response: sampleFilter({ re }, grid, level, 0, false) };
  }
}
