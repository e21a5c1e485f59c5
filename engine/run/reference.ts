/** A reference as the stages measure it: at a phase's size, with the weight of each pixel. */
import { InputError } from "../../errors.ts";
import { periodicComponent, resampleInFrequency } from "../../image/fourier.ts";
import type { Size } from "../../image/image.ts";
import { dilate, fillHole, invert, shrink } from "../../image/masks.ts";
import { resize } from "../../image/resize.ts";
import { total } from "../../kernels/arrays.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import type { Plan } from "../pipeline/plan.ts";
import { Domain } from "../state/domain.ts";
import { StoredMap } from "../state/feature_map.ts";
import { channelsOf, type ChannelSource, type Reference } from "./channels.ts";
import { sizeAt } from "./phases.ts";

/** Pixels this near a hole have no weight, since the finer filters reach into it from there. */
const HOLE_MARGIN = 6;

/** A border's margin takes no more than this share of a side. */
const MOST_MARGIN_SHARE = 1 / 16;

/** Channels of one size, and the weights of their pixels. */
export interface Weighted {
  readonly size: Size;
  readonly channels: readonly Float32Array[];
  readonly weights?: Float32Array;
}

/** Whether the step across the borders of one axis is no more than the picture has inside. */
function tiles(channels: readonly Float32Array[], { width, height }: Size, axis: "x" | "y"): boolean {
  const [length, step, lines, jump] = axis === "x" ? [width, 1, height, width] : [height, width, width, 1];
  const steps = new Float64Array(length);
  for (const values of channels) {
    for (let start = 0; start < lines * jump; start += jump) {
      for (let i = 0; i < length; i++) {
        steps[i] += (values[start + i * step] - values[start + (i + length - 1) % length * step]) ** 2;
      }
    }
  }
  return steps.some((inside, i) => i > 0 && inside >= steps[0]);
}

/** A reference's channels as they are, but for its hole, which is filled smoothly and has no weight. */
export function originalReference({ image, hole }: Reference, sources: readonly ChannelSource[]): Weighted {
  const size = { width: image.width, height: image.height };
  const channels = channelsOf(image.planes, sources);
  if (!hole) return { size, channels };
  const weights = invert(hole);
  if (!total(weights)) throw new InputError("The mask covers the whole reference. Leave some of it to learn from.");
  return { size, channels: channels.map((plane) => fillHole(plane, hole, size)), weights };
}

/** An original reference at a share of its size, for a plan whose filters never see it whole. */
export function shrunk(original: Weighted, resolution: number): Weighted {
  if (resolution === 1) return original;
  const size = sizeAt(original.size, resolution);
  const channels = resize({ ...original.size, planes: original.channels }, size).planes;
  const known = original.weights && shrink(original.weights, original.size, size);
  const most = known?.reduce((a, b) => Math.max(a, b)) ?? 1;
  return { size, channels, weights: known?.map((share) => Number(share > most / 2)) };
}

/**
 * An original reference for filters: made periodic, and weighted away from its hole and its borders. One that has regions
 * is not made periodic, which would change their colours, and windows reach right up to its borders.
 */
export function prepareReference(kernels: Kernels, plan: Plan, original: Weighted, isGuided = false): Weighted {
  const { size, weights: known } = original;
  const { width, height } = size;
  const periodic = plan.reference.periodic && !isGuided && !plan.pooling;
  const margin = plan.pooling ? 0 : plan.reference.margin;
  const marginOf = (axis: "x" | "y", side: number): number =>
    margin && !tiles(original.channels, size, axis) ? Math.min(margin, Math.floor(side * MOST_MARGIN_SHARE)) : 0;
  const across = marginOf("x", width);
  const down = marginOf("y", height);
  const makePeriodic = periodic && (!margin || across || down);
  const channels = original.channels.map((plane) => makePeriodic ? periodicComponent(kernels, plane, size) : plane);
  if (!known && !across && !down) return { size, channels };

  const usable = known ?? new Float32Array(width * height).fill(1);
  const clear = known ? invert(dilate(invert(known), size, HOLE_MARGIN)) : usable;
  const wellInside = new Float32Array(usable.length);
  for (let start = down * width; start < (height - down) * width; start += width) {
    wellInside.set(clear.subarray(start + across, start + width - across), start + across);
  }
  // Scratches all over a picture leave few pixels that are far from them.
  return { size, channels, weights: total(wellInside) >= total(usable) / 4 ? wellInside : usable };
}

/** The same at another size. */
export function resampled(kernels: Kernels, { size: from, channels, weights }: Weighted, size: Size): Weighted {
  return {
    size,
    channels: channels.map((plane) => resampleInFrequency(kernels, plane, from, size)),
    weights: weights && shrink(weights, from, size),
  };
}

/** Puts channels into a backend's memory, as the pixels of a state. */
export function storePixels(kernels: Kernels, { size, channels, weights }: Weighted): StoredMap[] {
  const domain = new Domain(kernels, size, weights);
  return channels.map((values, channel) => {
    const map = new StoredMap({ channel }, domain, 0);
    map.write(values);
    return map;
  });
}
