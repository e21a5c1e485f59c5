import { defineStage, type FeatureMap, nameOf, type Stage, type State } from "../engine/plugin_api.ts";
import { weightOption } from "./options.ts";

/** A complex picture. */
interface Complex {
  readonly re: Float32Array;
  readonly im: Float32Array;
}

/** The orthonormal cosine basis over channels. For RGB it is brightness and two colour differences. */
function opponent(component: number, channel: number, count: number): number {
  return Math.sqrt((component ? 2 : 1) / count) * Math.cos(Math.PI * component * (channel + 0.5) / count);
}

/** The DFT of each opponent component, less its mean, under the window √weights, scaled so that |F|² is power per pixel. */
function spectraOf(state: State, means: Float64Array): Complex[] {
  const { pixels } = state;
  const channels = pixels.map((map) => map.read());
  const weights = pixels[0].weights();
  const { length } = channels[0];
  return channels.map((_, component) => {
    const re = new Float32Array(length);
    const im = new Float32Array(length);
    channels.forEach((values, c) => {
      const share = opponent(component, c, channels.length) / Math.sqrt(length);
      const mean = means[c];
      for (let at = 0; at < length; at++) re[at] += share * (values[at] - mean);
    });
    if (weights) {
      for (let at = 0; at < length; at++) re[at] *= Math.sqrt(weights[at]);
    }
    state.fft(re, im, pixels[0]);
    return { re, im };
  });
}

function meansOf(state: State): Float64Array {
  return Float64Array.from(state.pixels, (map) => state.moments(map, 1)[1]);
}

/** |F₀|², then |Fₖ|², |Fₖ + F₀|² and |Fₖ + iF₀|² for each later component: powers that also fix its phase against F₀. */
function powersOf([first, ...others]: readonly Complex[]): Float64Array {
  const { length } = first.re;
  const powers = new Float64Array((1 + 3 * others.length) * length);
  for (let at = 0; at < length; at++) powers[at] = first.re[at] ** 2 + first.im[at] ** 2;
  others.forEach(({ re, im }, k) => {
    for (let at = 0; at < length; at++) {
      const to = (1 + 3 * k) * length + at;
      powers[to] = re[at] ** 2 + im[at] ** 2;
      powers[to + length] = (re[at] + first.re[at]) ** 2 + (im[at] + first.im[at]) ** 2;
      powers[to + 2 * length] = (re[at] - first.im[at]) ** 2 + (im[at] + first.re[at]) ** 2;
    }
  });
  return powers;
}

/** Replaces the spectra F with A·exp(iθ) − F, where A has the target's powers and θ = arg Σ Fₖ Āₖ is the nearest turn. */
function toMoves(spectra: readonly Complex[], powers: Float64Array): void {
  const { length } = spectra[0].re;
  const count = spectra.length;
  const re = new Float64Array(count);
  const im = new Float64Array(count);
  for (let at = 0; at < length; at++) {
    re[0] = Math.sqrt(powers[at]);
    let cos = spectra[0].re[at] * re[0];
    let sin = spectra[0].im[at] * re[0];
    for (let k = 1; k < count; k++) {
      // (x, y) is twice the target's Aₖ Ā₀, which gives Aₖ its phase when A₀ is real.
      const from = (3 * k - 2) * length + at;
      const both = powers[at] + powers[from];
      const x = powers[from + length] - both;
      const y = powers[from + 2 * length] - both;
      const cross = Math.sqrt(x * x + y * y);
      const amplitude = Math.sqrt(powers[from]);
      re[k] = cross ? amplitude * x / cross : amplitude;
      im[k] = cross ? amplitude * y / cross : 0;
      cos += spectra[k].re[at] * re[k] + spectra[k].im[at] * im[k];
      sin += spectra[k].im[at] * re[k] - spectra[k].re[at] * im[k];
    }
    const radius = Math.sqrt(cos * cos + sin * sin);
    cos = radius ? cos / radius : 1;
    sin = radius ? sin / radius : 0;
    for (let k = 0; k < count; k++) {
      spectra[k].re[at] = re[k] * cos - im[k] * sin - spectra[k].re[at];
      spectra[k].im[at] = re[k] * sin + im[k] * cos - spectra[k].im[at];
    }
  }
  // The mean has a statistic of its own.
  for (const spectrum of spectra) {
    spectrum.re[0] = 0;
    spectrum.im[0] = 0;
  }
}

/** What takes a move under the window √weights back to the pixels, without overshooting anywhere. */
function unwindow(map: FeatureMap): Float32Array | undefined {
  const weights = map.weights();
  const most = weights?.reduce((a, b) => Math.max(a, b));
  return weights?.map((weight) => Math.sqrt(weight) / most!);
}

/** The projection onto the pictures that differ from the reference by a phase at each frequency (Galerne et al. 2011). */
export const spectrumMatch: Stage = defineStage({
  name: "spectrum-match",
  description: "Matches the mean and the power at every frequency, and the phases of the channels against each other.",
  options: { weight: weightOption(1) },
  reads: ["pixels"],
  writes: ["pixels"],

  measure(state) {
    const { pixels } = state;
    const means = meansOf(state);
    const shape = [3 * pixels.length - 2, pixels[0].height, pixels[0].width];
    return {
      mean: { kind: "mean", values: means, labels: pixels.map(({ label }) => nameOf(label)) },
      power: { kind: "spectrum", values: powersOf(spectraOf(state, means)), shape },
    };
  },

  project(state, { mean, power }, { weight }) {
    const { pixels } = state;
    const means = meansOf(state);
    const moves = spectraOf(state, means);
    const back = unwindow(pixels[0]);
    toMoves(moves, power.values);
    for (const { re, im } of moves) state.fft(re, im, pixels[0], true);
    pixels.forEach((map, c) => {
      const values = map.read();
      const { length } = values;
      const shift = weight * (mean.values[c] - means[c]);
      moves.forEach(({ re }, component) => {
        const share = weight * opponent(component, c, pixels.length) / Math.sqrt(length);
        for (let at = 0; at < length; at++) values[at] += share * re[at] * (back ? back[at] : 1);
      });
      for (let at = 0; at < length; at++) values[at] += shift;
      map.write(values);
    });
  },
});
