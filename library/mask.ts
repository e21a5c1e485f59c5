import { InputError } from "../errors.ts";
import type { Image } from "../image/image.ts";
import { checkImage, sameSize, sizeText, withPlanes } from "./material.ts";

/** How white a mask is. Strokes on a transparent layer count by their opacity, times their whiteness if that varies. */
function whiteness({ planes }: Image): Float32Array {
  const grey = planes.length < 3 ? planes[0] : planes[0].map((red, at) => (red + planes[1][at] + planes[2][at]) / 3);
  if (planes.length % 2) return grey;
  const alpha = planes[planes.length - 1];
  return grey.every((value) => value === grey[0]) ? alpha : grey.map((value, at) => value * alpha[at]);
}

/** The hole that a mask marks in a picture, cut at half, and the picture without the alpha that served as the mask. */
export function holeOf(
  image: Image,
  mask: Image | "alpha",
  inverted: boolean,
  names: { image: string; mask: string },
): { image: Image; hole: Float32Array } {
  const { planes } = image, name = mask === "alpha" ? `${names.image}: its transparency` : `${names.mask}: this mask`;
  if (mask === "alpha" && planes.length % 2) {
    throw new InputError(
      `${names.image}: it has no transparent pixel, so its alpha marks nothing to fill. Erase a hole, or give a mask file.`,
    );
  }
  if (mask !== "alpha") checkImage(mask, names.mask);
  if (mask !== "alpha" && !sameSize(mask, image)) {
    throw new InputError(
      `${name} is ${sizeText(mask)}, but ${names.image} is ${sizeText(image)}. Give a mask of the same size.`,
    );
  }
  const marks = mask === "alpha" ? planes[planes.length - 1].map((alpha) => 1 - alpha) : whiteness(mask);
  const hole = marks.map((mark) => Number(mark >= 0.5 !== inverted)),
    count = hole.reduce((sum, marked) => sum + marked, 0);
  const rule = `${inverted ? "Inverted, it" : "It"} marks what is ${
    mask === "alpha" ? `${inverted ? "over" : "under"} half opaque` : inverted ? "black" : "white"
  }`;
  if (count === 0) {
    throw new InputError(`${name} is empty: it marks 0 of ${hole.length} pixels to fill. ${rule}; mark a hole.`);
  }
  if (hole.length - count < 256) {
    throw new InputError(
      `${name} is full: it marks ${count} of ${hole.length} pixels to fill, which leaves too few to learn from. ${rule}; mark less.`,
    );
  }
  return { image: mask === "alpha" ? withPlanes(image, planes.length - 1) : image, hole };
}
