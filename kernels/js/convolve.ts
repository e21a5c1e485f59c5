import { type AnalysisJob, cycles, type Grid, type Plane, type Spectrum, type SynthesisJob } from "../kernels.ts";
import { fft2 } from "./fft.ts";

/** The real and the imaginary half of a spectrum. */
function parts({ values }: Spectrum): [Float64Array, Float64Array] {
  const half = values.length / 2;
  return [values.subarray(0, half) as Float64Array, values.subarray(half) as Float64Array];
}

/** Visits each frequency of a coarse grid, with its index there and on the fine grid. */
function forSharedFrequencies(coarse: Grid, fine: Grid, visit: (at: number, fineAt: number) => void): void {
  for (let y = 0; y < coarse.height; y++) {
    const row = (cycles(y, coarse.height) + fine.height) % fine.height * fine.width;
    for (let x = 0; x < coarse.width; x++) {
      visit(y * coarse.width + x, row + (cycles(x, coarse.width) + fine.width) % fine.width);
    }
  }
}

/** The DFT of a plane. */
export function spectrumOf({ width, height, values }: Plane): Spectrum {
  const spectrum = { width, height, values: new Float64Array(2 * values.length) };
  spectrum.values.set(values);
  fft2(...parts(spectrum), width, height);
  return spectrum;
}

/** See `Kernels.analyse`. */
export function analyse({ source, bands }: AnalysisJob): void {
  const [sourceRe, sourceIm] = parts(source);
  for (const { filter, plane } of bands) {
    const re = new Float64Array(plane.values.length), im = new Float64Array(re.length);
    forSharedFrequencies(plane, source, (at, from) => {
      const a = filter.re?.[at] ?? 0, b = filter.im?.[at] ?? 0;
      re[at] = (sourceRe[from] * a - sourceIm[from] * b) / sourceRe.length;
      im[at] = (sourceRe[from] * b + sourceIm[from] * a) / sourceRe.length;
    });
    fft2(re, im, plane.width, plane.height, true);
    plane.values.set(re);
  }
}

/** See `Kernels.synthesize`. */
export function synthesize({ source, bands, gain, less, out }: SynthesisJob): void {
  const [sourceRe, sourceIm] = parts(source), count = sourceRe.length;
  const re = new Float64Array(count), im = new Float64Array(count);
  for (const { filter, plane } of bands) {
    const [bandRe, bandIm] = parts(spectrumOf(plane));
    forSharedFrequencies(plane, source, (at, to) => {
      const a = filter.re?.[at] ?? 0, b = filter.im?.[at] ?? 0;
      re[to] += (bandRe[at] * a + bandIm[at] * b) / bandRe.length;
      im[to] += (bandIm[at] * a - bandRe[at] * b) / bandRe.length;
    });
  }
  for (let at = 0; at < count; at++) {
    re[at] = gain.re![at] * re[at] - less.re![at] * sourceRe[at] / count;
    im[at] = gain.re![at] * im[at] - less.re![at] * sourceIm[at] / count;
  }
  fft2(re, im, source.width, source.height, true);
  out.values.set(re);
}
