/**
 * With its shading off, a patch of sky would suit the stones below it too. So where a window studies both calm and busy
 * parts they are two regions, and each part of a hole gets the kind that surrounds it.
 */
import type { Reference } from "../../engine/run/channels.ts";
import { type Shading, shadingOf } from "../../image/shading.ts";

/** Steps below this, half an 8-bit level, are all as calm as each other. */
const LEAST_STEP = 1 / 512;

/** The calm and the busy are the roughness at this share from each end. They are two kinds if their steps differ this many times. */
const TAIL = 0.05;
const LEAST_RATIO = 4;

/** One kind gives way to the other over this share of the difference between them. */
const BLEND = 0.3;

/** About this many pixels are ranked. */
const RANKED = 4096;

/** The logarithm of the usual step between neighbours in a picture's first plane, around each pixel. */
export function roughnessOf({ image, hole }: Reference, scale: number): Shading {
  const { width, planes: [plane] } = image;
  const steps = new Float32Array(plane.length);
  const step = (at: number, next: number): number => hole?.[next] ? 0 : Math.abs(plane[next] - plane[at]);
  for (let at = 0; at < plane.length; at++) {
    const beside = (at + 1) % width ? at + 1 : at - 1;
    const below = at + width < plane.length ? at + width : at - width;
    steps[at] = Math.log(LEAST_STEP + step(at, beside) + step(at, below));
  }
  return shadingOf(steps, hole, image, scale);
}

/** Makes regions from any plane of roughness, if the studied one has two kinds where it is not `ignored`. */
export function regionMaker(
  studied: Float32Array,
  ignored: Float32Array | undefined,
): ((roughness: Float32Array) => Float32Array[]) | undefined {
  const learnt = ignored ? studied.filter((_, at) => !ignored[at]) : studied;
  const ranked = new Float32Array(RANKED).map((_, i) => learnt[Math.floor(i * learnt.length / RANKED)]).sort();
  const [calm, busy] = [TAIL, 1 - TAIL].map((share) => ranked[Math.floor(share * RANKED)]);
  if (!(busy - calm > Math.log(LEAST_RATIO))) return undefined;
  return (roughness) => {
    const shares = roughness.map((value) =>
      Math.max(0, Math.min(1, 0.5 + (value - (calm + busy) / 2) / (BLEND * (busy - calm))))
    );
    return [shares.map((share) => 1 - share), shares];
  };
}
