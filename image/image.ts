/** A picture in memory. */
export interface Image {
  readonly width: number;
  readonly height: number;
  /**
   * Row-major samples. One plane is grey, two grey and alpha, three RGB, four RGBA (not premultiplied). They go from 0
   * to 1, except at a depth of 32.
   */
  readonly planes: readonly Float32Array[];
  /**
   * The bits a sample had in its file, and will have where the output format allows. Default: 8. At 32 the samples are
   * floats in their own units, of any range, and NaN stands for one that is unknown.
   */
  readonly depth?: 8 | 16 | 32;
  /** The ICC colour profile, carried along and never applied. */
  readonly profile?: Uint8Array;
  /** The bytes of the chunks in which a PNG names its colour space with no profile. They too are only carried along. */
  readonly colourChunks?: { readonly [Type in "cICP" | "sRGB" | "gAMA" | "cHRM"]?: readonly number[] };
  /** Pixels to an inch, across and down. */
  readonly resolution?: { readonly x: number; readonly y: number };
}

/** A width and a height, in pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The lesser of a size's width and height. */
export function shortSide({ width, height }: Size): number {
  return Math.min(width, height);
}
