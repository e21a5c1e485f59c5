import { dot, orthonormalise } from "../kernels/arrays.ts";
import type { Image } from "./image.ts";

/** The light is a polynomial of this degree: enough for a gradient and a vignette, too little to follow a texture. */
const DEGREE = 4;

/** The fit looks at about this many pixels. */
const SAMPLES = 40_000;

/** The powers (i, j) of its terms xⁱyʲ. */
const TERMS = Array.from({ length: DEGREE + 1 }, (_, i) => Array.from({ length: DEGREE + 1 - i }, (_, j) => [i, j]))
  .flat();

/** The least-squares coefficients of some columns, for each of `targets`. */
function fit(columns: readonly Float64Array[], targets: readonly Float64Array[]): Float64Array[] {
  const basis = orthonormalise(columns, 1e-4 * Math.sqrt(columns[0].length));
  return targets.map((target) => {
    const shares = basis.map(({ values }) => dot(target, values));
    return new Float64Array(columns.length).map((_, i) =>
      basis.reduce((sum, { recipe }, b) => sum + shares[b] * recipe[i], 0)
    );
  });
}

/** For each colour plane, how much brighter the light is at each pixel than on average. Pixels of `hole` are not read. */
export function lightingOf({ width, height, planes }: Image, hole?: Float32Array): Float32Array[] {
  const stride = Math.ceil(Math.sqrt(width * height / SAMPLES));
  const places: number[] = [];
  for (let y = 0; y < height; y += stride) {
    for (let x = 0; x < width; x += stride) if (!hole?.[y * width + x]) places.push(y * width + x);
  }
  const xOf = (at: number): number => 2 * (at % width) / width - 1;
  const yOf = (at: number): number => 2 * Math.floor(at / width) / height - 1;
  const columns = TERMS.map(([i, j]) => Float64Array.from(places, (at) => xOf(at) ** i * yOf(at) ** j));
  const samples = planes.slice(0, planes.length < 3 ? 1 : 3).map((plane) =>
    Float64Array.from(places, (at) => plane[at])
  );
  return fit(columns, samples).map((coefficients, c) => {
    const mean = samples[c].reduce((sum, value) => sum + value, 0) / places.length;
    const light = new Float32Array(width * height).fill(1);
    for (let start = 0; start < light.length && mean > 1e-3; start += width) {
      const inX = new Array<number>(DEGREE + 1).fill(0);
      TERMS.forEach(([i, j], term) => inX[i] += coefficients[term] * yOf(start) ** j / mean);
      for (let at = start; at < start + width; at++) {
        const x = xOf(at);
        light[at] = Math.min(4, Math.max(0.25, inX.reduceRight((sum, factor) => sum * x + factor)));
      }
    }
    return light;
  });
}

/** A picture with its first planes multiplied by a power of the light: −1 takes the light out, and 1 puts it back. */
export function relit(image: Image, light: readonly Float32Array[], power: 1 | -1): Image {
  const planes = image.planes.map((plane, c) =>
    light[c] ? plane.map((value, at) => Math.min(1, power > 0 ? value * light[c][at] : value / light[c][at])) : plane
  );
  return { ...image, planes };
}
