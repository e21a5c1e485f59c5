import { seededRandom } from "../../image/random.ts";
import { synthesize } from "../../mod.ts";

export { sample } from "../method/support.ts";

export function photo(source, options = {}) {
  return synthesize(source, { pipeline: "photo", seed: 1, threads: 1, ...options });
}

export function square(side) {
  return { width: side, height: side };
}

/** A picture with a plane for each function of x and y. */
export function drawn(width, height, ...painters) {
  const planeOf = (paint) => new Float32Array(width * height).map((_, at) => paint(at % width, Math.floor(at / width)));
  return { width, height, planes: painters.map(planeOf) };
}

/** A painter of white noise between two values. */
export function speckle(low, high, seed = 1) {
  const random = seededRandom(seed);
  return () => low + (high - low) * random();
}

export function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function shareOf(values, test) {
  return values.filter(test).length / values.length;
}

/** The mean size of the step to the pixel at an offset, around the edges, over the pixels that pass a test. */
export function meanStep({ width, height, planes: [plane] }, right, down, counts = () => true) {
  const steps = [];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const other = (y + down + height) % height * width + (x + right + width) % width;
      if (counts(x, y)) steps.push(Math.abs(plane[other] - plane[y * width + x]));
    }
  }
  return mean(steps);
}
