/** Filling a hole, extending a picture and making it tile are one job: synthesis around pixels that stay. */
import { InputError } from "../../errors.ts";
import { grainOf } from "../../image/grain.ts";
import type { Image, Size } from "../../image/image.ts";
import { cut } from "../../image/window.ts";
import { sameSize, sizeText } from "../material.ts";
import type { Prepared } from "../references.ts";
import { checkWrap, type Wrap } from "../wrap.ts";

/** How much of each border statistics redo to make a picture tile: this many pixels, or this share of a small one. */
const BORDER = 24;
const MOST_BORDER_SHARE = 1 / 8;

/** Patches redo this many times the grain, so that whole shapes fit in, but no more than this share. */
const BORDER_GRAINS = 3;
const MOST_PATCH_BORDER_SHARE = 1 / 6;

/** The longest grain that is looked for, in pixels. */
const MOST_GRAIN = 96;

/** Which pixels to keep. */
export interface FillOptions {
  /** The result's size. Default: the prepared reference's. It never rescales the grain. */
  readonly size?: Size;
  /** Keep the first reference in the middle of `size`, and synthesize around it. */
  readonly extend?: boolean;
  /** Keep the first reference, and redo only its borders so that it tiles. */
  readonly tile?: boolean;
  /** With `tile`: how many pixels of each border to redo. Default: 24, or with patches what suits the grain. */
  readonly tileWidth?: number;
  /** Which ways a new texture, or a picture under `tile`, repeats: "x" is sideways. Default: "xy". */
  readonly wrap?: Wrap;
}

/** The result's columns, or its rows. */
export interface Axis {
  readonly length: number;
  /** Where the picture starts on it, and how long that is. */
  readonly offset: number;
  readonly pictureLength: number;
  readonly wraps: boolean;
  /** All before `keptFrom`, and from `keptTo` on, is new. */
  readonly keptFrom: number;
  readonly keptTo: number;
}

/** Where the picture lies in the result, and what of the result is new. */
export interface Frame {
  readonly size: Size;
  readonly x: Axis;
  readonly y: Axis;
  readonly hole: Float32Array;
}

/** Refuses options that do not go together. `isFill` says whether any pixels are kept. */
export function checkFillOptions({ tile, tileWidth, wrap }: FillOptions, isFill: boolean): void {
  checkWrap(wrap);
  if (tileWidth !== undefined && !(Number.isInteger(tileWidth) && tileWidth >= 1)) {
    throw new InputError([{ option: "tileWidth" }, ` is ${tileWidth}. Give a whole number of pixels, from 1 up.`]);
  }
  if (tileWidth !== undefined && !tile) {
    throw new InputError([{ option: "tileWidth" }, " is the band that ", { option: "tile" }, " redoes. Give both."]);
  }
  if (tile && wrap === "none") {
    throw new InputError(["With ", { option: "wrap", value: wrap }, " there is no border to redo. Give x, y or xy."]);
  }
  if (isFill && !tile && wrap !== undefined && wrap !== "none") {
    throw new InputError([
      "A picture that is filled or extended repeats only with ",
      { option: "tile" },
      ". Add that.",
    ]);
  }
}

function checkSize(size: Size, picture: Size, extend: boolean | undefined): void {
  if (extend && (size.width < picture.width || size.height < picture.height || sameSize(size, picture))) {
    throw new InputError(
      `To extend a picture of ${sizeText(picture)}, give a size that is larger, and no side of it smaller.`,
    );
  }
  if (extend || sameSize(size, picture)) return;
  throw new InputError([
    `The picture to fill is ${sizeText(picture)}, but the size is ${sizeText(size)}. Drop the size, or add `,
    { option: "extend" },
    ".",
  ]);
}

function defaultBorder(picture: Image, size: Size, byPatches: boolean): number {
  const side = Math.min(size.width, size.height);
  const plain = Math.min(BORDER, Math.floor(side * MOST_BORDER_SHARE));
  if (!byPatches) return plain;
  const grain = grainOf(picture, Math.min(MOST_GRAIN, Math.min(picture.width, picture.height) >> 2));
  return Math.max(plain, Math.min(BORDER_GRAINS * grain, Math.floor(side * MOST_PATCH_BORDER_SHARE)));
}

function axisOf(length: number, pictureLength: number, border: number, isAsked: boolean): Axis {
  const offset = length - pictureLength >> 1;
  if (length - 2 * border < 2) {
    const most = { option: "tileWidth", value: length - 2 >> 1 };
    throw new InputError([
      `Borders of ${border} pixels leave nothing of a side of ${length}. Give at most `,
      most,
      ".",
    ]);
  }
  // An extension of half the usual border is room enough to join in, so the picture then stays whole.
  const redone = isAsked || offset < BORDER / 2 ? border : 0;
  const keptFrom = Math.max(offset, redone);
  const keptTo = Math.min(offset + pictureLength, length - redone);
  return { length, offset, pictureLength, wraps: border > 0, keptFrom, keptTo };
}

/** A plane of the picture at the result's size, with `outside` around it. */
export function framed(plane: Float32Array, { size, x, y }: Omit<Frame, "hole">, outside: number = 0): Float32Array {
  const picture = { width: x.pictureLength, height: y.pictureLength };
  return cut(plane, picture, { ...size, x: -x.offset, y: -y.offset }, outside);
}

/** The frame of a fill, for a pipeline whose full size is painted by patches, or is not. */
export function frameOf(
  { references: [{ image }], original }: Prepared,
  options: FillOptions,
  byPatches: boolean,
): Frame {
  const { extend, tile, tileWidth, wrap = "xy" } = options;
  const { width, height } = options.size ?? image;
  const size = { width, height };
  checkSize(size, image, extend);
  const border = tile ? tileWidth ?? defaultBorder(image, size, byPatches) : 0;
  const x = axisOf(width, image.width, wrap.includes("x") ? border : 0, tileWidth !== undefined);
  const y = axisOf(height, image.height, wrap.includes("y") ? border : 0, tileWidth !== undefined);
  const hole = original.hole ? framed(original.hole, { size, x, y }) : new Float32Array(width * height);
  hole.fill(1, 0, y.keptFrom * width).fill(1, y.keptTo * width);
  for (let start = 0; start < hole.length; start += width) {
    hole.fill(1, start, start + x.keptFrom).fill(1, start + x.keptTo, start + width);
  }
  return { size, x, y, hole };
}
