/** Flat channels, and copies of others, take no part in synthesis. So flat stays flat, and grey saved as RGB stays grey. */
import type { Image } from "../../image/image.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { extremes } from "../../kernels/arrays.ts";

/** A reference, with the pixels to leave out of its statistics marked 1 in `hole`. */
export interface Reference {
  readonly image: Image;
  readonly hole?: Float32Array;
}

/** Where a plane of the picture comes from: a synthesized channel, or one value. */
export type ChannelSource = { readonly channel: number } | { readonly value: number };

/** Planes that differ by less than this, well under a 16-bit step, are the same. */
const SAME = 2e-6;

/** The source of each of the references' planes. */
export function channelSources(references: readonly Reference[]): ChannelSource[] {
  const kept: number[] = [], known = references.map(({ hole }) => hole?.map((marked) => 1 - marked));
  const equal = (a: number, b: number): boolean =>
    references.every(({ image: { planes }, hole }) =>
      planes[a].every((value, at) => hole?.[at] || Math.abs(value - planes[b][at]) < SAME)
    );
  return references[0].image.planes.map((_, plane) => {
    const [low, high] = extremes(
      new Float32Array(references.flatMap(({ image }, i) => extremes(image.planes[plane], known[i]))),
    );
    if (high - low < SAME) return { value: low };
    const twin = kept.findIndex((other) => equal(plane, other));
    return { channel: twin >= 0 ? twin : kept.push(plane) - 1 };
  });
}

/** Of a picture's planes, one for each synthesized channel. */
export function channelsOf<T>(planes: readonly T[], sources: readonly ChannelSource[]): T[] {
  const channels: T[] = [];
  sources.forEach((source, plane) => "channel" in source && (channels[source.channel] ??= planes[plane]));
  return channels;
}

/** The number of channels that are synthesized. */
export function channelCount(sources: readonly ChannelSource[]): number {
  return channelsOf(sources, sources).length;
}

/** A picture's planes, from its synthesized channels, clamped to 0..1. */
export function planesOf(
  channels: readonly Float32Array[],
  sources: readonly ChannelSource[],
  length: number,
): Float32Array[] {
  return sources.map((source) =>
    "value" in source
      ? new Float32Array(length).fill(source.value)
      : channels[source.channel].map((value) => Math.min(1, Math.max(0, value)))
  );
}

/** The principal components of a covariance as rows, the strongest first, each with a positive sum. */
export function principalComponents(kernels: Kernels, covariance: Float64Array): Float64Array {
  const [{ values, vectors }] = kernels.eigen([covariance]), n = values.length;
  return Float64Array.from(
    [...values.keys()].sort((a, b) => values[b] - values[a]).flatMap((i) => {
      const row = [...vectors.subarray(i * n, (i + 1) * n)],
        sign = row.reduce((sum, value) => sum + value) < 0 ? -1 : 1;
      return row.map((value) => sign * value);
    }),
  );
}
