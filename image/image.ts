/** A picture in memory. */
export interface Image {
  readonly width: number;
  readonly height: number;
  /** Row-major samples from 0 to 1. One plane is grey, two grey and alpha, three RGB, four RGBA (not premultiplied). */
  readonly planes: readonly Float32Array[];
  /** The bits a sample had in its file, and will have where the output format allows. Default: 8. */
  readonly depth?: 8 | 16;
  /** The ICC colour profile, carried along and never applied. */
  readonly profile?: Uint8Array;
}

/** A width and a height, in pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}
