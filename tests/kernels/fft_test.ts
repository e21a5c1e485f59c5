import * as fc from "npm:fast-check@5.0.1";
import { assertClose, noise, testBackends } from "../helpers.ts";

function directDft(re, im, width, height, sign) {
  const out = new Float64Array(2 * re.length);
  for (let k = 0; k < re.length; k++) {
    for (let at = 0; at < re.length; at++) {
      const turns = (k % width) * (at % width) / width + Math.floor(k / width) * Math.floor(at / width) / height;
      const cos = Math.cos(2 * Math.PI * turns), sin = sign * Math.sin(2 * Math.PI * turns);
      out[k] += re[at] * cos - im[at] * sin;
      out[re.length + k] += re[at] * sin + im[at] * cos;
    }
  }
  return out;
}

function checkFft(kernels, width, height, inverse) {
  const re = noise(width * height, 1), im = noise(width * height, 2);
  const expected = directDft(re, im, width, height, inverse ? 1 : -1);
  kernels.fft(re, im, { width, height }, inverse);
  assertClose([...re, ...im], expected, 2e-6, `${width}×${height}`);
}

testBackends("the FFT is the direct DFT, for every radix and for primes", (kernels) => {
  for (const [width, height] of [[1, 1], [32, 16], [225, 3], [2, 173], [77, 13], [128, 6], [257, 1], [34, 20]]) {
    checkFft(kernels, width, height, false);
  }
});

testBackends("the FFT is the direct DFT at random sizes, both ways", async (kernels) => {
  const side = fc.integer({ min: 1, max: 24 });
  await fc.assert(fc.property(side, side, fc.boolean(), (w, h, inverse) => checkFft(kernels, w, h, inverse)), {
    seed: 1,
    numRuns: 40,
  });
});
