/** What the paper says of its filters and their bands, measured without synthesis. */
import { addResponse } from "../../kernels/responses.ts";
import { sampleBank, type SampledFilter } from "../../engine/state/responses.ts";
import type { Filters } from "../../engine/pipeline/plan.ts";
import type { Image } from "../../image/image.ts";
import { periodicComponent } from "../../image/fourier.ts";
import { jsKernels } from "../../kernels/js/mod.ts";
import { type BankSurvey, energyOf, rangeOf } from "../../report/bank_survey.ts";
import { centredGrey } from "../../image/grey.ts";
import { mean } from "../../report/page/parts.ts";

/** Correlations are taken over every so many pixels. A prime falls in step with no wavelet. */
const STRIDE = 7;

/** The items that are one wavelet at its several scales. */
function acrossScales<T extends Pick<SampledFilter, "label">>(items: readonly T[]): T[][] {
  return [...Map.groupBy(items, ({ label }) => `${label.family} ${label.angle}`).values()];
}

/** The frame bounds of some wavelets with the lowpass and highpass, apart and as Theorem 2 sums them over scales. */
export function summedBounds({ filters, grid }: BankSurvey, family?: string): Record<"apart" | "summed", number[]> {
  const wavelets = filters.slice(0, -2).filter(({ label }) => !family || label.family === family);
  const sums = acrossScales(wavelets).map((scales) => {
    const [re, im] = (["re", "im"] as const).map((part) => {
      const sum = new Float32Array(grid.width * grid.height);
      for (const { response } of scales) if (response[part]) addResponse(sum, grid, response[part], response);
      return sum;
    });
    return { response: { ...grid, re, im } };
  });
  const boundsOf = (own: Parameters<typeof energyOf>[0]): number[] =>
    rangeOf(energyOf([...own, ...filters.slice(-2)], grid));
  return { apart: boundsOf(wavelets), summed: boundsOf(sums) };
}

/** What one texture's bands show. */
export interface BandFigures {
  /** The median |correlation| over all pairs of bands, before and after rectifying. */
  readonly linear: number;
  readonly rectified: number;
  /** The mean share of a directional parent's directional energy that lies in its own direction. */
  readonly ownDirection: number;
}

function medianCorrelation(maps: readonly Float32Array[]): number {
  const units = maps.map((map) => {
    const sample = map.filter((_, i) => i % STRIDE === 0);
    const centre = sample.reduce((a, b) => a + b) / sample.length;
    const norm = Math.sqrt(sample.reduce((sum, value) => sum + (value - centre) ** 2, 0)) || 1;
    return sample.map((value) => (value - centre) / norm);
  });
  const pairs = units.flatMap((a, n) =>
    units.slice(0, n).map((b) => Math.abs(a.reduce((sum, value, i) => sum + value * b[i], 0)))
  );
  return pairs.sort((a, b) => a - b)[pairs.length >> 1];
}

/** Filters a texture's brightness with a bank's wavelets, all at full size, and measures the bands. */
export function bandFigures(image: Image, bank: Filters): BandFigures {
  const grid = { width: image.width, height: image.height };
  const count = grid.width * grid.height;
  const spectrumOf = (plane: Float32Array): [Float32Array, Float32Array] => {
    const re = plane.slice();
    const im = new Float32Array(count);
    jsKernels.fft(re, im, grid, false);
    return [re, im];
  };
  const [a, b] = spectrumOf(periodicComponent(jsKernels, Float32Array.from(centredGrey(image).values), grid));
  const wavelets = [...sampleBank({ ...bank, decimate: false }, bank.scales, grid)].slice(0, -2);
  const zeros = new Float32Array(count);
  const bands = wavelets.map(({ label, response: { re = zeros, im = zeros } }) => {
    const values = a.map((_, i) => (a[i] * re[i] - b[i] * im[i]) / count);
    jsKernels.fft(values, a.map((_, i) => (a[i] * im[i] + b[i] * re[i]) / count), grid, true);
    return { label, values, rectified: values.map((value) => Math.max(0, value)) };
  });

  const directional = wavelets.filter(({ label }) => label.direction !== undefined);
  const energies = [...Map.groupBy(directional, ({ label }) => label.direction)]
    .map(([direction, own]) => ({ direction, energy: energyOf(own, grid) }));
  const shares = acrossScales(bands.filter(({ label }) => label.direction !== undefined)).map((scales) => {
    const [re, im] = spectrumOf(zeros.map((_, i) => scales.reduce((sum, { rectified }) => sum + rectified[i], 0)));
    // By Parseval, the children's energy is the parent's power under their filters.
    const held = energies.map(({ energy }) =>
      energy.reduce((sum, gain, i) => sum + gain * (re[i] ** 2 + im[i] ** 2), 0)
    );
    const own = energies.findIndex(({ direction }) => direction === scales[0].label.direction);
    return held[own] / held.reduce((sum, part) => sum + part);
  });
  return {
    linear: medianCorrelation(bands.map(({ values }) => values)),
    rectified: medianCorrelation(bands.map(({ rectified }) => rectified)),
    ownDirection: mean(shares) ?? NaN,
  };
}
