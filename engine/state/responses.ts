/** The frequency responses of a bank's filters, sampled on their grids. */
import { extremes } from "../../kernels/arrays.ts";
import type { Filter, Grid } from "../../kernels/kernels.ts";
import { power } from "../../kernels/responses.ts";
import type { Filters } from "../pipeline/plan.ts";
import type { Response, Wavelet } from "../plugin.ts";
import { separable } from "../separable.ts";
import type { Label } from "./feature_map.ts";
import { sample } from "./sampling.ts";

/** The |ω| beyond which a wavelet is negligible, unless it says otherwise. */
const DEFAULT_REACH = 3 * Math.PI;

/** The side of the grid on which the peak of a wavelet of scale 0 is found. */
const PEAK_GRID = 32;

/** The deviation of the lowpass's Gaussian at one scale, in pixels. */
const LOWPASS_SIGMA = 1.1;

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
  if (width % 2) return;
  for (let at = width / 2; at < values.length; at += width) values[at] = 0;
}

/** Where and how a filter is sampled. */
interface Placement {
  readonly level: number;
  readonly scale: number;
  /** Whether what lies beyond the picture's highest frequency folds back, as it does for a filter sampled in space. */
  readonly aliased: boolean;
  readonly gain?: number;
}

function sampleFilter(wavelet: Wavelet, grid: Grid, { level, scale, aliased, gain = 1 }: Placement): Filter {
  const { re, im, reach = DEFAULT_REACH } = wavelet;
  const coarse = { width: grid.width >> level, height: grid.height >> level };
  const dilation = 2 ** (scale - level);
  const aliases = aliased && !level && reach > Math.PI * dilation ? 1 : 0;
  const samplePart = (part: Response, parity: number): Float32Array => {
    const values = sample(part, parity, { ...coarse, dilation, aliases }, reach, gain);
    if (level) clearNyquist(values, coarse);
    return values;
  };
  return { ...coarse, re: re && samplePart(re, 1), im: im && samplePart(im, -1) };
}

/** |response|² at each frequency of its grid. */
export function powerOf(response: Filter): Float32Array {
  return power([response], response);
}

/** The peak of a wavelet, found on a grid of its own so that it is the same for pictures of any size. */
function peakOf(wavelet: Wavelet, scale: number): number {
  // From scale 1 on, aliases no longer count, and all scales have one peak.
  const near = Math.min(scale, 1);
  const side = PEAK_GRID << near;
  const response = sampleFilter(wavelet, { width: side, height: side }, { level: 0, scale: near, aliased: true });
  const [_, greatest] = extremes(powerOf(response));
  return Math.sqrt(greatest);
}

/** The peaks of a bank's wavelets, in their order, which every size shares. */
const knownPeaks = new WeakMap<Filters, number[]>();

/** A wavelet over its peak, with its mean taken to zero. */
function sampleWavelet({ label, level, wavelet, exact }: Placed, grid: Grid, peak: number): SampledFilter {
  const response = sampleFilter(wavelet, grid, { level, scale: label.scale, aliased: !exact, gain: 1 / peak });
  response.re?.fill(0, 0, 1);
  return { label, level, response };
}

/** φ(ω) = exp(−σ²|2^(J−1) ω|² / 2). */
function gaussianLowpass(scales: number): Response {
  const sigma = LOWPASS_SIGMA * 2 ** (scales - 1);
  const blur = (frequency: number): number => Math.exp(-((sigma * frequency) ** 2) / 2);
  return separable([[blur, blur]]);
}

/** h(ω) = 1 − exp(−(|ω| / π)⁸), which holds the corners of the spectrum. */
function cornerHighpass(x: number, y: number): number {
  const square = (x * x + y * y) / (Math.PI * Math.PI);
  const fourth = square * square;
  return 1 - Math.exp(-fourth * fourth);
}

/** Samples a bank's wavelets, then its lowpass and its highpass, one at a time. */
export function* sampleBank(filters: Filters, scales: number, grid: Grid): Generator<SampledFilter> {
  const wavelets = waveletsOf(filters, scales);
  const peaks = knownPeaks.get(filters) ?? [];
  knownPeaks.set(filters, peaks);
  for (const [i, placed] of wavelets.entries()) {
    peaks[i] ??= placed.exact ? 1 : peakOf(placed.wavelet, placed.label.scale) || 1;
    yield sampleWavelet(placed, grid, peaks[i]);
  }

  // The first family that brings a lowpass or a highpass of its own wins.
  const lowpass = filters.families.map(({ plugin, options }) => plugin.lowpass?.(options, scales)).find(Boolean) ??
    gaussianLowpass(scales);
  const highpass = filters.families.map(({ plugin, options }) => plugin.highpass?.(options)).find(Boolean) ??
    cornerHighpass;
  const coarsest = Math.max(0, ...wavelets.map(({ level }) => level));
  for (const [family, re, level] of [["lowpass", lowpass, coarsest], ["highpass", highpass, 0]] as const) {
    yield { label: { family }, level, response: sampleFilter({ re }, grid, { level, scale: 0, aliased: false }) };
  }
}
