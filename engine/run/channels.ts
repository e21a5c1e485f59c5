/** Flat channels, and copies of others, take no part in synthesis. So flat stays flat, and grey saved as RGB stays grey. */
import type { Image } from "../../image/image.ts";
import type { Kernels } from "../../kernels/kernels.ts";

/** A reference, with the pixels to leave out of its statistics marked 1 in `hole`. */
export interface Reference {
  readonly image: Image;
  readonly hole?: Float32Array;
  /** What is where: the share that each region has of each pixel. They sum to one. */
  readonly regions?: readonly Float32Array[];
}

/** Where a plane of the picture comes from: a synthesized channel, or one value. */
export type ChannelSource = { readonly channel: number } | { readonly value: number };

/** Planes that differ by less than this, well under a 16-bit step, are the same. */
const SAME = 2e-6;

function isSame(a: Float32Array, b: Float32Array, hole?: Float32Array): boolean {
  for (let at = 0; at < a.length; at++) {
    if (!hole?.[at] && !(Math.abs(a[at] - b[at]) < SAME)) return false;
  }
  return true;
}

/** The value that a plane has all over the references, if it is flat. */
function flatValue(references: readonly Reference[], plane: number): number | undefined {
  let low = Infinity;
  let high = -Infinity;
  for (const { image, hole } of references) {
    const values = image.planes[plane];
    for (let at = 0; at < values.length; at++) {
      if (hole?.[at]) continue;
      low = Math.min(low, values[at]);
      high = Math.max(high, values[at]);
      if (high - low >= SAME) return undefined;
    }
  }
  return low;
}

/** The source of each of the references' planes. */
export function channelSources(references: readonly Reference[]): ChannelSource[] {
  const synthesized: number[] = [];
  return references[0].image.planes.map((_, plane) => {
    const value = flatValue(references, plane);
    if (value !== undefined) return { value };
    const twin = synthesized.findIndex((other) =>
      references.every(({ image, hole }) => isSame(image.planes[plane], image.planes[other], hole))
    );
    if (twin < 0) synthesized.push(plane);
    return { channel: twin < 0 ? synthesized.length - 1 : twin };
  });
}

/** Of a picture's planes, one for each synthesized channel. */
export function channelsOf<T>(planes: readonly T[], sources: readonly ChannelSource[]): T[] {
  const channels: T[] = [];
  sources.forEach((source, plane) => {
    if ("channel" in source) channels[source.channel] ??= planes[plane];
  });
  return channels;
}

/** The number of channels that are synthesized. */
export function channelCount(sources: readonly ChannelSource[]): number {
  return channelsOf(sources, sources).length;
}

function clamp(values: Float32Array): void {
  for (let at = 0; at < values.length; at++) {
    if (values[at] < 0) values[at] = 0;
    else if (values[at] > 1) values[at] = 1;
  }
}

/** A picture's planes, clamped to 0..1. It takes over the synthesized channels, since a copy of a large one is dear. */
export function planesOf(
  channels: readonly Float32Array[],
  sources: readonly ChannelSource[],
  length: number,
): Float32Array[] {
  channels.forEach(clamp);
  const taken = new Set<number>();
  return sources.map((source) => {
    if ("value" in source) return new Float32Array(length).fill(source.value);
    const isTwin = taken.has(source.channel);
    taken.add(source.channel);
    return isTwin ? channels[source.channel].slice() : channels[source.channel];
  });
}

/** The principal components of a covariance as rows, the strongest first, each with a positive sum. */
export function principalComponents(kernels: Kernels, covariance: Float64Array): Float64Array {
  const [{ values, vectors }] = kernels.eigen([covariance]);
  const order = values.length;
  const strongestFirst = [...values.keys()].sort((a, b) => values[b] - values[a]);
  return Float64Array.from(strongestFirst.flatMap((i) => {
    const row = [...vectors.subarray(i * order, (i + 1) * order)];
    const sign = row.reduce((sum, value) => sum + value) < 0 ? -1 : 1;
    return row.map((value) => sign * value);
  }));
}
