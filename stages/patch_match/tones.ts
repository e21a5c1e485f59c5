/** The histograms of a level's channels. Votes blur, and prices act slowly, so a coarse picture is held to these. */
import type { Level } from "./pyramid.ts";

const QUANTILES = 64;

/** About how many pixels, over all levels, they are read from. */
const DRAWN_PIXELS = 1 << 12;

/** The quantiles of each channel, one after another, over some levels that have the given shares. */
export function tonesOf(levels: readonly Level[], shares: readonly number[]): Float64Array {
  const drawn = levels.map(({ width, height, known }, i) => {
    const usable: number[] = [];
    const step = Math.ceil(width * height / DRAWN_PIXELS) | 1;
    for (let at = 0; at < width * height; at += step) if (!known || known[at] > 0.5) usable.push(at);
    const count = usable.length && Math.ceil(shares[i] * DRAWN_PIXELS);
    return Array.from({ length: count }, (_, n) => usable[Math.floor(n * usable.length / count)]);
  });
  return Float64Array.from(levels[0].channels.flatMap((_, c) => {
    const values = Float32Array.from(levels.flatMap(({ channels }, i) => drawn[i].map((at) => channels[c][at]))).sort();
    return Array.from({ length: QUANTILES }, (_, i) => values[Math.floor((i + 0.5) / QUANTILES * values.length)]);
  }));
}
