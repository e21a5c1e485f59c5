import type { Directions } from "../engine/run/canvas.ts";
import type { Image, Size } from "../image/image.ts";

/** What the engine paints on. */
export interface Ground {
  /** The result's size, and the canvas's, which differs in a fill. */
  readonly size: Size;
  readonly area: Size;
  /** The channels to start from, and those that stay outside a hole. */
  readonly start?: Float32Array[];
  readonly known?: { channels: Float32Array[]; hole: Float32Array };
  readonly directions?: Directions;
  /** The result and its maps, from the canvas's channels. */
  picturesOf(channels: readonly Float32Array[]): Image[];
}
