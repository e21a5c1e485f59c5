import { InputError } from "../../errors.ts";

/** The most pixels that a picture may have: room for a 108-megapixel photograph. */
export const MAX_PIXELS = 120_000_000;

/** The longest side that a picture may have. */
export const MAX_SIDE = 65_535;

/** The largest file that is read. */
export const MAX_FILE_BYTES = 2 ** 30;

/** The largest colour profile that is carried along. It is what fits into a JPEG. */
export const MAX_PROFILE_BYTES = 16_000_000;

/** The fault of a file that ends too soon. As with the others here, `decodeImage` puts the file's name in front. */
export function cutShort(format: string): InputError {
  return new InputError(`this ${format} file is cut short. Copy or download it again.`);
}

/** The fault of a file that contradicts itself or its format. */
export function damaged(format: string, detail: string): InputError {
  return new InputError(`this ${format} file is damaged (${detail}). Copy it again, or save it anew from its source.`);
}

/** The fault of a sound file of a kind that is not read, such as "a 12-bit JPEG". */
export function unsupported(kind: string): InputError {
  return new InputError(`this is ${kind}, which Weft cannot read. Save it as a PNG or an ordinary JPEG.`);
}

/** Refuses a size from a header, before anything is allocated for it. */
export function checkSize(format: string, width: number, height: number): void {
  if (!(width >= 1 && height >= 1)) throw damaged(format, `it declares ${width}×${height} pixels`);
  if (width * height > MAX_PIXELS || Math.max(width, height) > MAX_SIDE) {
    throw new InputError(
      `this ${format} file declares ${width}×${height} pixels, and the limit is ${MAX_PIXELS / 1e6} megapixels ` +
        `and ${MAX_SIDE} on a side. Crop it or scale it down.`,
    );
  }
}
