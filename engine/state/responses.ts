/** The frequency responses of a bank's filters, sampled on their grids. */
import { cycles, type Filter, type Grid } from "../../kernels/kernels.ts";
import type { Filters } from "../pipeline/plan.ts";
import type { Response, Wavelet } from "../plugin.ts";
import type { Label } from "./feature_map.ts";
import { addPower } from "./frame.ts";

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

/**
 * Samples one part of a spectrum at `dilation` times a grid's frequencies, summing `aliases` of them to each side.
 * It evaluates half, and mirrors that by the part's parity, so the filter is real in space.
 */
function sample(
  part: Response,
  parity: number,
  grid: Grid,
  dilation: number,
  aliases: number,
  reach: number,
): Float32Array {
  const { width, height } = grid, values = new Float32Array(width * height), period = 2 * Math.PI * dilation;
  for (let row = 0; 2 * row <= height; row++) {
    const mirrorRow = (height - row) % height * width;
    for (let down = -aliases; down <= aliases; down++) {
      const y = period * (cycles(row, height) / height + down), room = reach * reach - y * y;
      for (let across = -aliases; across <= aliases && room > 0; across++) {
        for (let column = 0; column < width; column++) {
          const x = period * (cycles(column, width) / width + across);
          if (x * x < room) values[row * width + column] += part(x, y);
        }
      }
    }
    for (let column = 0; column < width; column++) {
      const at = row * width + column, mirror = mirrorRow + (width - column) % width;
      if (mirror > at) values[mirror] = parity * values[at];
      else if (mirror === at && parity < 0) values[at] = 0;
    }
  }
  return values;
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
): Filter {
  const coarse = { width: grid.width >> level, height: grid.height >> level }, dilation = 2 ** (scale - level);
  const aliases = aliased && !level && reach > Math.PI * dilation ? 1 : 0;
  const parts = [re, im].map((part, i) => part && sample(part, i ? -1 : 1, coarse, dilation, aliases, reach));
  if (level) parts.forEach((part) => part && clearNyquist(part, coarse));
  return { ...coarse, re: parts[0], im: parts[1] };
}

/** |response|² at each frequency of its grid. */
export function powerOf(response: Filter): Float32Array {
  const power = new Float32Array(response.width * response.height);
  addPower(power, response, response);
  return power;
}

/** The peak of a wavelet, found on a grid of its own so that it is the same for pictures of any size. */
function peakOf(wavelet: Wavelet, scale: number): number {
  const near = Math.min(scale, 1), side = 32 << near;
  const power = powerOf(sampleFilter(wavelet, { width: side, height: side }, 0, near, true));
  return Math.sqrt(power.reduce((peak, value) => Math.max(peak, value)));
}

/** The peaks of a bank's wavelets, in their order, which every size shares. */
const knownPeaks = new WeakMap<Filters, number[]>();

function sampleWavelet({ label, level, wavelet, exact }: Placed, grid: Grid, peak: number): SampledFilter {
  const response = sampleFilter(wavelet, grid, level, label.scale, !exact);
  if (response.re) normalise(response.re, peak);
  if (response.im) normalise(response.im, peak);
  return { label, level, response };
}

/** Divides one part of a response by its peak, and takes its mean to zero. */
function normalise(part: Float32Array, peak: number): void {
  for (let at = 0, gain = 1 / peak; at < part.length; at++) part[at] *= gain;
  part[0] = 0;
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
  const spread = 1.1 ** 2 * 4 ** (scales - 1) / 2;
  const lowpass = filters.families.map(({ plugin, options }) => plugin.lowpass?.(options, scales)).find(Boolean) ??
    ((x, y) => Math.exp(-spread * (x * x + y * y)));
  const highpass = filters.families.map(({ plugin, options }) => plugin.highpass?.(options)).find(Boolean) ??
    ((x, y) => 1 - Math.exp(-(((x * x + y * y) / Math.PI ** 2) ** 4)));
  const coarsest = Math.max(0, ...wavelets.map(({ level }) => level));
  for (const [family, re, level] of [["lowpass", lowpass, coarsest], ["highpass", highpass, 0]] as const) {
    yield { label: { family }, level, response: sampleFilter({ re }, grid, level, 0, false) };
  }
}
