/** What a user's masks mark. */
import { InputError } from "../errors.ts";
import type { Image } from "../image/image.ts";
import { grow, invert, union } from "../image/masks.ts";
import { rangeOf, unknownPixels } from "../image/real.ts";
import { total } from "../kernels/arrays.ts";
import { checkImage, sameSize, sizeText, withPlanes } from "./material.ts";

/** Fewer pixels than these are too few to learn from. */
export const LEAST_SAMPLE = 256;

/** Within this of 0 or 1, a mask's pixel is black or white. */
const NEARLY = 0.1;

/** Which pixels of the first reference to fill, and which to learn from. */
export interface MaskOptions {
  /**
   * A hole in the first reference, which is never measured: the strokes of a picture, on black or on a clear layer; or
   * the reference's own pixels that are transparent ("alpha") or unknown ("nan").
   */
  readonly mask?: Image | "alpha" | "nan";
  /** The hole is what the mask does not mark. */
  readonly invertMask?: boolean;
  /** Widen the hole by this many pixels, to cover a halo. */
  readonly growMask?: number;
  /** Learn only from the part of the first reference that this picture marks. */
  readonly sampleMask?: Image;
}

/** What messages call the first reference and the masks. */
export interface MaskNames {
  readonly image: string;
  readonly mask?: string;
  readonly sampleMask?: string;
}

function combined(planes: readonly Float32Array[], combine: (a: number, b: number) => number): Float32Array {
  return planes.reduce((all, plane) => {
    const next = new Float32Array(all.length);
    for (let at = 0; at < all.length; at++) next[at] = combine(all[at], plane[at]);
    return next;
  });
}

/** How strongly each pixel is marked. A stroke of any colour counts in full. */
function strengthOf({ planes }: Image): Float32Array {
  const colours = planes.slice(0, planes.length < 3 ? 1 : 3);
  const brightest = combined(colours, Math.max);
  const alpha = planes[colours.length];
  if (!alpha?.some((opacity) => opacity < 1)) {
    // With no dark ground, as when colour is drawn on white, it is the white that is marked.
    const hasDarkGround = colours.length === 1 || brightest.some((value) => value < 0.5);
    return hasDarkGround ? brightest : combined(colours, Math.min);
  }
  const darkest = combined(colours, Math.min);
  const showsWhite = alpha.some((opacity, at) => opacity >= 0.5 && darkest[at] > 1 - NEARLY);
  const showsBlack = alpha.some((opacity, at) => opacity >= 0.5 && brightest[at] < NEARLY);
  // On a layer that has both, black is there to take back white.
  return showsWhite && showsBlack ? combined([brightest, alpha], (value, opacity) => value * opacity) : alpha;
}

/** The pixels that a mask marks: those over half. A mask that is all on one side of half, as 0 and 1 of 255, is cut at its middle. */
function marksOf(mask: Image, image: Image, name: string, imageName: string): Float32Array {
  checkImage(mask, name);
  if (!sameSize(mask, image)) {
    throw new InputError(
      `${name}: this mask is ${sizeText(mask)}, but ${imageName} is ${sizeText(image)}. Give a mask of the same size.`,
    );
  }
  const strength = strengthOf(mask);
  const { low, high } = rangeOf([strength]);
  const cut = low === high || low < 0.5 && high >= 0.5 ? 0.5 : (low + high) / 2;
  const marks = new Float32Array(strength.length);
  for (let at = 0; at < marks.length; at++) marks[at] = Number(strength[at] >= cut);
  return marks;
}

/** A hole before it is inverted or grown, and words for it: its name, and what it marks plain and inverted. */
interface Marked {
  readonly marks: Float32Array;
  readonly name: string;
  readonly meanings: readonly [plain: string, inverted: string];
}

function markedBy(image: Image, mask: Image | "alpha" | "nan", names: MaskNames): Marked {
  const { planes } = image;
  if (mask === "nan") {
    const marks = unknownPixels(planes);
    if (marks) return { marks, name: `${names.image}: its NaN`, meanings: ["unknown", "known"] };
    throw new InputError(`${names.image}: it has no NaN, so nothing is marked to fill. Give a mask file.`);
  }
  if (mask === "alpha") {
    if (planes.length % 2 === 1) {
      // What is unknown is a field's way of being transparent.
      if (unknownPixels(planes)) return markedBy(image, "nan", names);
      throw new InputError(
        `${names.image}: it has no transparent pixel, so its alpha marks nothing to fill. Erase a hole, or give a mask file.`,
      );
    }
    const marks = planes[planes.length - 1].map((opacity) => Number(opacity <= 0.5));
    return { marks, name: `${names.image}: its transparency`, meanings: ["under half opaque", "over half opaque"] };
  }
  const name = names.mask ?? "The mask";
  return { marks: marksOf(mask, image, name, names.image), name: `${name}: this mask`, meanings: ["white", "black"] };
}

function holeOf(image: Image, options: MaskOptions, names: MaskNames): Float32Array {
  const { mask, invertMask, growMask } = options;
  const { marks, name, meanings } = markedBy(image, mask!, names);
  const drawn = invertMask ? invert(marks) : marks;
  const hole = growMask ? grow(drawn, image, growMask) : drawn;
  const count = total(hole);
  const rule = invertMask ? `Inverted, it marks what is ${meanings[1]}` : `It marks what is ${meanings[0]}`;
  if (count === 0) {
    throw new InputError(`${name} is empty: it marks 0 of ${hole.length} pixels to fill. ${rule}; mark a hole.`);
  }
  if (hole.length - count >= LEAST_SAMPLE) return hole;
  throw new InputError([
    `${name} is full: it marks ${count} of ${hole.length} pixels to fill, which leaves too few to learn from. `,
    `${rule}; mark less`,
    ...growMask ? [", or give less to ", { option: "growMask" }] : [],
    ".",
  ]);
}

/** Refuses mask options that do not go together. */
export function checkMaskOptions({ mask, invertMask, growMask }: MaskOptions): void {
  if (invertMask && !mask) throw new InputError("There is no mask to invert. Give one.");
  if (growMask !== undefined && !(Number.isInteger(growMask) && growMask >= 0)) {
    throw new InputError([{ option: "growMask" }, ` is ${growMask}. Give a whole number of pixels, from 0 up.`]);
  }
  if (growMask && !mask) throw new InputError(["There is no mask to grow. Give ", { option: "mask" }, "."]);
}

/** The first reference with its masks read. */
export interface Masked {
  /** Without the alpha that served as the mask. */
  readonly image: Image;
  /** The pixels to fill, and those not to learn from, which include them. */
  readonly hole?: Float32Array;
  readonly ignored?: Float32Array;
}

/** Reads the masks of the first reference. */
export function applyMasks(image: Image, options: MaskOptions, names: MaskNames): Masked {
  const { mask, sampleMask } = options;
  const hole = mask ? holeOf(image, options, names) : undefined;
  const sampleName = names.sampleMask ?? "The sample mask";
  const ignored = union(hole, sampleMask && invert(marksOf(sampleMask, image, sampleName, names.image)));
  if (sampleMask && ignored!.length - total(ignored!) < LEAST_SAMPLE) {
    throw new InputError(
      `${sampleName}: this mask leaves ${ignored!.length - total(ignored!)} pixels to learn from` +
        `${hole ? " outside the hole" : ""}, and ${LEAST_SAMPLE} are needed. It marks what is white; mark more.`,
    );
  }
  const losesAlpha = mask === "alpha" && image.planes.length % 2 === 0;
  return { image: losesAlpha ? withPlanes(image, image.planes.length - 1) : image, hole, ignored };
}
