import FFT from "npm:fft.js@4.0.4";

/** Transforms one line of interleaved complex numbers in place. */
type LineTransform = (line: Float64Array) => void;

function powerOfTwo(n: number): LineTransform {
  if (n === 1) return () => {};
  const fft = new FFT(n);
  const result = new Float64Array(2 * n);
  return (line) => {
    fft.transform(result, line);
    line.set(result);
  };
}

/** out = a·b, or its conjugate when `sign` is −1, over the first `count` numbers. */
function multiply(a: Float64Array, b: Float64Array, out: Float64Array, count: number, sign = 1): void {
  for (let i = 0; i < 2 * count; i += 2) {
    const re = a[i] * b[i] - a[i + 1] * b[i + 1];
    const im = a[i] * b[i + 1] + a[i + 1] * b[i];
    out[i] = re;
    out[i + 1] = sign * im;
  }
}

/** Bluestein's tables for length n: the chirp exp(−iπk²/n), and the spectrum of its conjugate, over `padded`. */
export function chirpTables(n: number): { padded: number; chirp: Float64Array; kernel: Float64Array } {
  const padded = 2 ** Math.ceil(Math.log2(2 * n - 1));
  const chirp = new Float64Array(2 * n);
  const kernel = new Float64Array(2 * padded);
  for (let k = 0; k < n; k++) {
    const angle = Math.PI * (k * k % (2 * n)) / n;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * k);
    for (const at of [k, (padded - k) % padded]) {
      kernel.set([Math.cos(angle) / padded, Math.sin(angle) / padded], 2 * at);
    }
  }
  powerOfTwo(padded)(kernel);
  return { padded, chirp, kernel };
}

/** A DFT of any length, as a convolution with a chirp. */
function bluestein(n: number): LineTransform {
  const { padded, chirp, kernel } = chirpTables(n);
  const transform = powerOfTwo(padded);
  const work = new Float64Array(2 * padded);
  return (line) => {
    multiply(line, chirp, work.fill(0), n);
    transform(work);
    multiply(work, kernel, work, padded, -1);
    transform(work);
    for (let i = 1; i < 2 * n; i += 2) work[i] = -work[i];
    multiply(work, chirp, line, n);
  };
}

/** The 2-D DFT of a row-major complex picture of any size, in place. Neither direction is normalised. */
export function fft2(re: Float64Array, im: Float64Array, width: number, height: number, inverse = false): void {
  // Swapping the real and imaginary parts, going in and coming out, reverses the direction.
  if (inverse) [re, im] = [im, re];
  for (const [n, step, lines, jump] of [[width, 1, height, width], [height, width, width, 1]]) {
    const transform = Number.isInteger(Math.log2(n)) ? powerOfTwo(n) : bluestein(n);
    const line = new Float64Array(2 * n);
    for (let start = 0; start < lines * jump; start += jump) {
      for (let k = 0; k < n; k++) {
        line[2 * k] = re[start + k * step];
        line[2 * k + 1] = im[start + k * step];
      }
      transform(line);
      for (let k = 0; k < n; k++) {
        re[start + k * step] = line[2 * k];
        im[start + k * step] = line[2 * k + 1];
      }
    }
  }
}
