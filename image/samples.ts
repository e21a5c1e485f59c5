import type { Size } from "./image.ts";

/** Samples, pixel after pixel. */
export type Samples = Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;

/** A picture whose channels are interleaved, as files store them. */
export interface Interleaved extends Size {
  readonly samples: Samples;
  /** Grey, grey and alpha, RGB or RGBA. */
  readonly channels: number;
  /** The samples stored for a pixel, if more than `channels`. */
  readonly stride?: number;
  /** The value of white. */
  readonly max: number;
}
