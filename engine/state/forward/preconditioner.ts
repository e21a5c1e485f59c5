/**
 * A picture has far more power at coarse scales than at fine ones, and in brightness than in colour. Its statistics
 * answer most steeply where it has least, so a plain gradient step is too long there and too short everywhere else.
 * Shaping the step like the picture's own spectrum evens that out.
 */
import { cycles, type Grid, type Kernels } from "../../../kernels/kernels.ts";

/** Frequencies are pooled in rings, this many to an octave. The innermost holds all up to this many cycles a picture. */
const RINGS_PER_OCTAVE = 2;
const LEAST_CYCLES = 2;

/** The power of the spectrum that shapes a step. Scattering converges fastest at 1, and VGG-19's Gram matrices at ½. */
const EXPONENT = 0.75;

/** Each ring hands this share of its power to the next one out, so that an enlarged picture can gain its finest octave. */
const HANDED_OUT = 0.3;

/** Each power counts as this share of the mean power more, so that a picture can gain a colour that it lacks. */
const FLOOR = 1e-4;

interface Complex {
  readonly re: Float32Array;
  readonly im: Float32Array;
}

/** A positive definite linear map of a picture's channels, one after another. */
export type Preconditioner = (values: Float32Array) => Float32Array;

/** The ring of each frequency, from 0 for the innermost. */
function ringsOf({ width, height }: Grid): Uint8Array {
  const least = LEAST_CYCLES / Math.min(width, height);
  return new Uint8Array(width * height).map((_, at) => {
    const radius = Math.hypot(cycles(at % width, width) / width, cycles(Math.floor(at / width), height) / height);
    return Math.round(RINGS_PER_OCTAVE * Math.log2(Math.max(1, radius / least)));
  });
}

function spectraOf(kernels: Kernels, grid: Grid, values: Float32Array): Complex[] {
  const length = grid.width * grid.height;
  return Array.from({ length: values.length / length }, (_, channel) => {
    const re = values.slice(channel * length, (channel + 1) * length);
    const im = new Float32Array(length);
    kernels.fft(re, im, grid, false);
    return { re, im };
  });
}

/** For each ring, the channels' covariance at one of its frequencies, over the mean power of all. */
function covariancesOf(spectra: readonly Complex[], rings: Uint8Array): Float64Array[] {
  const count = spectra.length;
  const sizes = new Float64Array(1 + rings.reduce((a, b) => Math.max(a, b)));
  for (const ring of rings) sizes[ring]++;
  const sums = Array.from(sizes, () => new Float64Array(count * count));
  let power = 0;
  spectra.forEach((a, i) => {
    spectra.forEach((b, j) => {
      // Frequency 0 is the mean, which is no variation.
      for (let at = 1; at < rings.length; at++) {
        sums[rings[at]][i * count + j] += a.re[at] * b.re[at] + a.im[at] * b.im[at];
      }
    });
    for (const sum of sums) power += sum[i * count + i] / rings.length;
  });
  const covariances = sums.map((sum, ring) => sum.map((value) => value / (sizes[ring] * power || 1)));
  for (let ring = 1; ring < covariances.length; ring++) {
    covariances[ring] = covariances[ring].map((value, at) => value + HANDED_OUT * covariances[ring - 1][at]);
  }
  return covariances;
}

/** (C + floor)^exponent, for each covariance C. */
function gainsOf(kernels: Kernels, covariances: readonly Float64Array[]): Float64Array[] {
  return kernels.eigen(covariances).map(({ values, vectors }) => {
    const count = values.length;
    const gains = values.map((value) => (Math.max(value, 0) + FLOOR) ** EXPONENT);
    return vectors.map((_, at) => {
      const [i, j] = [Math.floor(at / count), at % count];
      return gains.reduce((sum, gain, k) => sum + gain * vectors[k * count + i] * vectors[k * count + j], 0);
    });
  });
}

/** The preconditioner for a picture's channels, one after another. */
export function preconditionerOf(kernels: Kernels, grid: Grid, picture: Float32Array): Preconditioner {
  const rings = ringsOf(grid);
  const { length } = rings;
  const gains = gainsOf(kernels, covariancesOf(spectraOf(kernels, grid, picture), rings));
  return (values) => {
    const spectra = spectraOf(kernels, grid, values);
    const shaped = new Float32Array(values.length);
    for (let channel = 0; channel < spectra.length; channel++) {
      const re = shaped.subarray(channel * length, (channel + 1) * length);
      const im = new Float32Array(length);
      spectra.forEach((spectrum, other) => {
        for (let at = 0; at < length; at++) {
          const gain = gains[rings[at]][channel * spectra.length + other] / length;
          re[at] += gain * spectrum.re[at];
          im[at] += gain * spectrum.im[at];
        }
      });
      kernels.fft(re, im, grid, true);
    }
    return shaped;
  };
}
