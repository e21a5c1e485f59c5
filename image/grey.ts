import type { Image, Size } from "./image.ts";

/** One plane of brightness, with its size. */
export interface Grey extends Size {
  readonly values: Float64Array;
}

/** The planes of a picture without its alpha: one or three. */
export function colourPlanes(image: Image): readonly Float32Array[] {
  return image.planes.slice(0, image.planes.length < 3 ? 1 : 3);
}

/** Whether a picture has no colour, even if it is stored as RGB. */
export function isGrey(image: Image): boolean {
  const [first, ...others] = colourPlanes(image);
  return others.every((plane) => plane.every((value, at) => value === first[at]));
}

/** A picture as one plane, by the luma weights of Rec. 601, which MATLAB and Pillow use too. A colour profile is dropped. */
export function greyOf(image: Image): Image {
  const [red, green, blue] = colourPlanes(image);
  const plane = isGrey(image) ? red : red.map((value, at) => 0.299 * value + 0.587 * green[at] + 0.114 * blue[at]);
  return { ...image, planes: [plane], profile: green ? undefined : image.profile };
}

/** The mean of a picture's colour planes, less its own mean. */
export function centredGrey(image: Image): Grey {
  const planes = colourPlanes(image);
  const count = image.width * image.height;
  const red = planes[0];
  const green = planes[1] ?? red;
  const blue = planes[2] ?? red;
  const values = new Float64Array(count);
  let sum = 0;
  for (let i = 0; i < count; i++) {
    values[i] = (red[i] + green[i] + blue[i]) / 3;
    sum += values[i];
  }
  const mean = sum / count;
  for (let i = 0; i < count; i++) values[i] -= mean;
  return { width: image.width, height: image.height, values };
}

/** The root of the mean square. */
export function rootMeanSquare(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum / values.length);
}

/** A copy of `grey` in the top left corner of a larger field of zeros. */
export function padded(grey: Grey, field: Size): Float64Array {
  const out = new Float64Array(field.width * field.height);
  for (let y = 0; y < grey.height; y++) {
    out.set(grey.values.subarray(y * grey.width, (y + 1) * grey.width), y * field.width);
  }
  return out;
}

/** The least power of two that is at least `n`. */
export function powerOfTwoFrom(n: number): number {
  return 2 ** Math.ceil(Math.log2(n));
}
