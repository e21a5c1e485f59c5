import { addScaled } from "../../kernels/arrays.ts";
import type { Motion } from "./momentum.ts";

function deviationOf(values: Float32Array): number {
  let sum = 0, squares = 0;
  for (let at = 0; at < values.length; at++) sum += values[at], squares += values[at] * values[at];
  return Math.sqrt(Math.max(0, squares / values.length - (sum / values.length) ** 2));
}

function fillUniform(values: Float32Array, deviation: number, random: () => number): void {
  for (let at = 0, width = Math.sqrt(12) * deviation; at < values.length; at++) values[at] = width * (random() - 0.5);
}

/**
 * Adds white noise to each principal component, as a share of its deviation, which lets the layout leave a poor
 * minimum. The picture's past gets it too, so that it gathers no momentum.
 */
export function shake({ picture, previous }: Motion, share: number, basis: Float64Array, random: () => number): void {
  const count = Math.sqrt(basis.length), length = picture.length / count, component = new Float32Array(length);
  const channelOf = (all: Float32Array, c: number): Float32Array => all.subarray(c * length, (c + 1) * length);
  for (let k = 0; k < count; k++) {
    const direction = basis.subarray(k * count, (k + 1) * count);
    component.fill(0);
    direction.forEach((factor, c) => addScaled(component, channelOf(picture, c), factor));
    fillUniform(component, share * deviationOf(component), random);
    for (const all of [picture, previous]) {
      direction.forEach((factor, c) => addScaled(channelOf(all, c), component, factor));
    }
  }
}
