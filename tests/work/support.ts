import { join } from "node:path";
import { resize } from "../../image/resize.ts";
import { cut } from "../../image/window.ts";
import { readImage } from "../../mod.ts";
import { ROOT } from "../helpers.ts";

export const SIDE = 64, SIZE = { width: SIDE, height: SIDE };

/** A quick run of a pipeline that extends nothing, so tuning the shipped ones leaves it alone. */
export const QUICK = {
  seed: 1,
  threads: 1,
  lossEvery: 0,
  pipeline: {
    reference: { periodic: false, margin: 4 },
    filters: { scales: 3, families: [{ use: "even", angles: 2 }, { use: "odd", angles: 2 }] },
    stages: ["histogram-match", "wavelet-transform", "lowpass", "highpass", "layer1-gram", "frame-inverse"],
    finish: ["histogram-match"],
    schedule: [{ resolution: 0.5, iterations: 10, noise: 0.2 }, { iterations: 8 }],
  },
};

/** A 64×64 part of a bundled sample at half its scale, which does not tile. */
export async function sample(name) {
  const half = resize(await readImage(join(ROOT, "samples", `${name}.png`)), { width: 128, height: 128 });
  return { ...SIZE, planes: half.planes.map((plane) => cut(plane, half, { ...SIZE, x: 9, y: 20 })) };
}

/** A grey picture from a function of x and y. */
export function drawn(value, { width, height } = SIZE) {
  const plane = new Float32Array(width * height).map((_, at) => +value(at % width, Math.floor(at / width)));
  return { width, height, planes: [plane] };
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function covariance(a, b) {
  return mean(Float64Array.from(a, (value, at) => value * b[at])) - mean(a) * mean(b);
}

export const deviation = (values) => Math.sqrt(covariance(values, values));

export const correlation = (a, b) => covariance(a, b) / (deviation(a) * deviation(b));

/** The mean step from a pixel to the next on its right and below, with wrapping, over the pairs that `counts`. */
export function meanStep({ width, height, planes: [plane] }, counts = () => true) {
  const steps = [];
  plane.forEach((value, at) => {
    for (const next of [at - at % width + (at + 1) % width, (at + width) % (width * height)]) {
      if (counts(at, next)) steps.push(Math.abs(value - plane[next]));
    }
  });
  return mean(steps);
}

/** The step across the borders, over the step inside: about 1 for a picture that tiles. */
export const seam = (image) => meanStep(image, (at, next) => next < at) / meanStep(image, (at, next) => next > at);
