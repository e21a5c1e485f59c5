import { cycles, type ForwardJob, type Grid, type InverseJob, type Plane } from "../kernels.ts";
import { fft2 } from "./fft.ts";
import { type ArraySpectrum, valuesOf } from "./handles.ts";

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
export function spectrumOf(plane: Plane): ArraySpectrum {
  const { width, height } = plane;
  const re = Float64Array.from(valuesOf(plane));
  const im = new Float64Array(re.length);
  fft2(re, im, width, height);
  return { width, height, re, im };
}

/** See `Kernels.forward`. */
export function forward(job: ForwardJob): void {
  const source = job.source as ArraySpectrum;
  const count = source.re.length;
  for (const { filter, plane } of job.bands) {
    const re = new Float64Array(plane.width * plane.height);
    const im = new Float64Array(re.length);
    forSharedFrequencies(plane, source, (at, from) => {
      const filterRe = filter.re?.[at] ?? 0;
      const filterIm = filter.im?.[at] ?? 0;
      re[at] = (source.re[from] * filterRe - source.im[from] * filterIm) / count;
      im[at] = (source.re[from] * filterIm + source.im[from] * filterRe) / count;
    });
    fft2(re, im, plane.width, plane.height, true);
    plane.write(re);
  }
}

/** See `Kernels.inverse`. */
export function inverse(job: InverseJob): void {
  const { bands, gain, less, out } = job;
  const source = job.source as ArraySpectrum;
  const count = source.re.length;
  const re = new Float64Array(count);
  const im = new Float64Array(count);
  for (const { filter, plane } of bands) {
    const band = spectrumOf(plane);
    forSharedFrequencies(plane, source, (at, to) => {
      const filterRe = filter.re?.[at] ?? 0;
      const filterIm = filter.im?.[at] ?? 0;
      re[to] += (band.re[at] * filterRe + band.im[at] * filterIm) / band.re.length;
      im[to] += (band.im[at] * filterRe - band.re[at] * filterIm) / band.re.length;
    });
  }
  for (let at = 0; at < count; at++) {
    re[at] = gain.re![at] * re[at] - less.re![at] * source.re[at] / count;
    im[at] = gain.re![at] * im[at] - less.re![at] * source.im[at] / count;
  }
  fft2(re, im, source.width, source.height, true);
  out.write(re);
}
