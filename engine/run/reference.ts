/** A reference as the stages measure it: at a phase's size, with the weight of each pixel. */
import { InputError } from "../../errors.ts";
import { periodicComponent, resampleInFrequency } from "../../image/fourier.ts";
import type { Size } from "../../image/image.ts";
import { dilate, fillHole, invert, shrink } from "../../image/masks.ts";
import { total } from "../../kernels/arrays.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import type { Plan } from "../pipeline/plan.ts";
import { Domain } from "../state/domain.ts";
import { StoredMap } from "../state/feature_map.ts";
import { channelsOf, type ChannelSource, type Reference } from "./channels.ts";

/** Pixels this near a hole have no weight, since the finer filters reach into it from there. */
const HOLE_MARGIN = 6;

/** Channels of one size, and the weights of their pixels. */
export interface Weighted {
  readonly size: Size;
  readonly channels: readonly Float32Array[];
  readonly weights?: Float32Array;
}

/** Whether the step across the borders of one axis is no more than the picture has inside. */
function tiles(channels: readonly Float32Array[], n: number, step: number, lines: number, jump: number): boolean {
  const steps = new Float64Array(n);
  for (const values of channels) {
    for (let start = 0; start < lines * jump; start += jump) {
      for (let i = 0; i < n; i++) steps[i] += (values[start + i * step] - values[start + (i + n - 1) % n * step]) ** 2;
    }
  }
  return steps.some((inside, i) => i > 0 && inside >= steps[0]);
}

/** A reference at full size: its hole filled, made periodic, and weighted. */
export function prepareReference(
  kernels: Kernels,
  plan: Plan,
  { image, hole }: Reference,
  sources: readonly ChannelSource[],
): Weighted {
  const { width, height } = image, size = { width, height }, { periodic, margin } = plan.reference;
  let channels = channelsOf(image.planes, sources).map((plane) => hole ? fillHole(plane, hole, size) : plane);
  const across = margin && !tiles(channels, width, 1, height, width) ? Math.min(margin, width >> 4) : 0;
  const down = margin && !tiles(channels, height, width, width, 1) ? Math.min(margin, height >> 4) : 0;
  if (periodic && (!margin || across || down)) {
    channels = channels.map((plane) => periodicComponent(kernels, plane, size));
  }
  if (!hole && !across && !down) return { size, channels };

  const known = hole ? invert(hole) : new Float32Array(width * height).fill(1);
  const clear = hole ? invert(dilate(hole, size, HOLE_MARGIN)) : known, wellInside = new Float32Array(known.length);
  for (let start = down * width; start < (height - down) * width; start += width) {
    wellInside.set(clear.subarray(start + across, start + width - across), start + across);
  }
  if (!total(known)) throw new InputError("The mask covers the whole reference. Leave some of it to learn from.");
  // Scratches all over a picture leave few pixels that are far from them.
  return { size, channels, weights: total(wellInside) >= total(known) / 4 ? wellInside : known };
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
