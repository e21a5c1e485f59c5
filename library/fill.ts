/** Filling a hole, extending a picture and making it tile are one job: synthesis around pixels that stay. */
import type { Reference } from "../engine/run/channels.ts";
import { InputError } from "../errors.ts";
import type { Size } from "../image/image.ts";
import { relit } from "../image/lighting.ts";
import { fillHole } from "../image/masks.ts";
import { around, cut, type Window } from "../image/window.ts";
import { fastLength } from "../kernels/sizes.ts";
import { inOwnUnits, sameSize, sizeText } from "./material.ts";
import type { Prepared } from "./references.ts";

/** How much of the picture around a hole the synthesis sees, and how much its statistics come from. */
const CONTEXT = 32, STUDIED = 256;

/**
 * Free pixels between the opposite borders of a canvas that is not meant to tile. They also take up the slack: a hole
 * that had to meet every statistic by itself would be driven to ripples. An extension has slack enough with half.
 */
const GUTTER = 64;

/** The most of each border that is redone to make a picture tile. */
const MOST_BORDER = 24;

/** Which pixels to keep. */
export interface FillOptions {
  /** The result's size. Default: the prepared reference's. It never rescales the grain. */
  readonly size?: Size;
  /** Keep the first reference in the middle of `size`, and synthesize around it. */
  readonly extend?: boolean;
  /** Keep the first reference, and redo only its borders so that it tiles. */
  readonly tile?: boolean;
}

/** A synthesis around known pixels. */
export interface Fill {
  /** The result's. */
  readonly size: Size;
  /** What the engine paints on, in the result's coordinates, with its planes and its hole. */
  readonly canvas: Window;
  readonly planes: readonly Float32Array[];
  readonly hole: Float32Array;
  /** The part of the first reference to measure. */
  readonly studied: Reference;
  /** The result's planes, from the canvas's. Known pixels come back as they were. */
  compose(planes: readonly Float32Array[]): Float32Array[];
}

function markBorders(hole: Float32Array, { width, height }: Size, across: boolean, down: boolean): void {
  const border = Math.min(MOST_BORDER, Math.min(width, height) >> 3);
  for (let at = 0; at < hole.length; at++) {
    const x = at % width, y = Math.floor(at / width);
    if (across && Math.min(x, width - 1 - x) < border || down && Math.min(y, height - 1 - y) < border) hole[at] = 1;
  }
}

function withGutter({ x, y, width, height }: Window, gutter: number, least: number): Window {
  const [wide, high] = [width, height].map((side) => fastLength(Math.max(least, side + gutter), 32));
  return { x, y, width: wide, height: high };
}

/** Lays out a fill, on a canvas whose sides are at least `least`. */
export function planFill(
  { references: [{ image, hole: ignored }], original, formats }: Prepared,
  options: FillOptions,
  least: number,
): Fill {
  const { size = { width: image.width, height: image.height }, extend, tile } = options;
  const { hole: masked, light } = original;
  if (extend && (size.width < image.width || size.height < image.height || sameSize(size, image))) {
    throw new InputError(
      `To extend a picture of ${sizeText(image)}, give a size that is larger, and no side of it smaller.`,
    );
  }
  if (!extend && !sameSize(size, image)) {
    throw new InputError(
      [`The picture to fill is ${sizeText(image)}, but the size is ${sizeText(size)}. Drop the size, or add `, {
        option: "extend",
      }, "."],
    );
  }
  const frame = { ...size, x: -(size.width - image.width >> 1), y: -(size.height - image.height >> 1) };
  const hole = cut(masked ?? new Float32Array(image.width * image.height), image, frame, 1);
  if (tile) markBorders(hole, size, frame.x > -MOST_BORDER / 2, frame.y > -MOST_BORDER / 2);
  const seen = tile ? { ...size, x: 0, y: 0 } : around(hole, size, CONTEXT),
    canvas = tile ? seen : withGutter(seen, extend ? GUTTER / 2 : GUTTER, least);
  const onCanvas = (plane: Float32Array, outside: number): Float32Array =>
    cut(cut(plane, size, seen), seen, { ...canvas, x: 0, y: 0 }, outside);

  const near = masked && !extend && !tile ? around(masked, image, STUDIED) : { ...image, x: 0, y: 0 };
  const outside = cut(new Float32Array(image.width * image.height), image, frame, 1);
  // The light goes back on, so that what is new meets what stays. Only a tile stays even, since no gradient can tile.
  const lit = light && !tile ? light.map((plane) => fillHole(cut(plane, image, frame), outside, size)) : [];
  const kept = tile && light ? inOwnUnits(image.planes.map((plane) => plane.slice()), formats) : original.planes;
  return {
    size,
    canvas,
    planes: image.planes.map((plane) => onCanvas(cut(plane, image, frame), 0)),
    hole: onCanvas(hole, 1),
    studied: {
      image: { width: near.width, height: near.height, planes: image.planes.map((plane) => cut(plane, image, near)) },
      hole: ignored && cut(ignored, image, near),
    },
    compose(planes): Float32Array[] {
      const made = planes.map((plane) => cut(plane, canvas, { ...size, x: -canvas.x, y: -canvas.y }));
      return inOwnUnits([...relit({ ...size, planes: made }, lit, 1).planes], formats).map((plane, c) =>
        cut(kept[c], image, frame).map((known, at) => hole[at] ? plane[at] : known)
      );
    },
  };
}
