import { addScaled, powerMeans } from "../../kernels/pointwise.ts";
import type { Motion } from "./momentum.ts";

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
    const [, mean, square] = powerMeans(component, undefined, 0, 1, 2);
    const width = share * Math.sqrt(12 * Math.max(0, square - mean * mean));
    for (let at = 0; at < length; at++) component[at] = width * (random() - 0.5);
    for (const all of [picture, previous]) {
      direction.forEach((factor, c) => addScaled(channelOf(all, c), component, factor));
    }
  }
}
