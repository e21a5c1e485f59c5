/** Which ways a result repeats. The engine's canvas always does, so a side that need not is painted longer and cut. */
import { InputError } from "../errors.ts";
import type { Size } from "../image/image.ts";
import { gather, placesFrom } from "../image/view.ts";
import { fastLength } from "../kernels/sizes.ts";
import type { Ground } from "./ground.ts";

/** The ways that a result can repeat. The first is the default. */
export const WRAPS = ["xy", "x", "y", "none"] as const;
export type Wrap = typeof WRAPS[number];

/** The pixels between two borders that need not meet. Few of a texture's shapes are longer. */
export const GUTTER = 64;

/** A longer side is a multiple of this, so that a pyramid needs no padding. */
export const SIDE_STEP = 32;

/** Refuses a `wrap` that is none of them. */
export function checkWrap(wrap: Wrap | undefined): void {
  if (wrap === undefined || WRAPS.includes(wrap)) return;
  throw new InputError([{ option: "wrap" }, ` is ${JSON.stringify(wrap)}. Give "xy", "x", "y" or "none".`]);
}

/** The canvas of a new texture of some size. */
export function canvasFor({ width, height }: Size, wrap: Wrap = "xy"): Size {
  const along = (axis: string, side: number): number =>
    wrap.includes(axis) ? side : fastLength(side + GUTTER, SIDE_STEP);
  return { width: along("x", width), height: along("y", height) };
}

/** The places along a side, and then in the gutter the mirror image of each end, so that a start or a guide goes on. */
export function mirrored(side: number, length: number): Int32Array {
  return new Int32Array(length).map((_, place) => {
    if (place < side) return place;
    const pastEnd = place - side;
    const beforeStart = length - 1 - place;
    return pastEnd < beforeStart ? Math.max(0, side - 1 - pastEnd) : Math.min(side - 1, beforeStart);
  });
}

/** A new texture's ground, with a gutter on each axis that does not wrap. */
export function withGutters(ground: Ground, wrap: Wrap = "xy"): Ground {
  if (wrap === "xy") return ground;
  const { size, start, directions: { regions, layout } = {} } = ground;
  const area = canvasFor(size, wrap);
  const outward = { columns: mirrored(size.width, area.width), rows: mirrored(size.height, area.height) };
  const inward = { columns: placesFrom(0, size.width, area.width), rows: placesFrom(0, size.height, area.height) };
  const widen = (plane: Float32Array): Float32Array => gather(plane, size.width, outward);
  return {
    size,
    area,
    start: start?.map(widen),
    directions: { regions: regions?.map(widen), layout: layout && { ...area, planes: layout.planes.map(widen) } },
    picturesOf: (channels) => ground.picturesOf(channels.map((channel) => gather(channel, area.width, inward))),
  };
}
