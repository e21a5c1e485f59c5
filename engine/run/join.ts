/**
 * Putting known pixels back leaves a step at the rim of the hole, and the Gram steps sharpen any edge that they find
 * into a line. So the correction that the known pixels get carries on into the hole, and dies away there.
 */
import type { Size } from "../../image/image.ts";
import { dilate } from "../../image/masks.ts";
import { type Kernels, type Plane, planeOf, type Rim } from "../../kernels/kernels.ts";

/** How many pixels deep a correction reaches. */
const DEPTH = 4;

/** The channels that are given, where `hole` is 0. */
export interface Known {
  readonly channels: readonly Float32Array[];
  readonly hole: Float32Array;
}

function rimOf(kernels: Kernels, hole: Float32Array, size: Size, depth: number): Rim {
  const known = hole.map((marked) => Number(!marked));
  const depths = hole.map((marked) => marked ? depth + 1 : 0);
  const pixels: number[] = [];
  for (let ring = 1; ring <= depth; ring++) {
    dilate(known, size, ring).forEach((near, at) => {
      if (!near || depths[at] <= depth) return;
      depths[at] = ring;
      pixels.push(at);
    });
  }
  return { depths: planeOf(kernels, size, depths), pixels: kernels.indices(pixels), rings: depth };
}

/** Where a hole meets the known pixels of a periodic picture, in a backend's memory. */
export class Join {
  #rim: Rim;
  #known: Plane[];

  /** A join that is not `soft` leaves the hole's pixels as they are. Patches meet the known pixels by themselves. */
  constructor(private readonly kernels: Kernels, { channels, hole }: Known, size: Size, soft: boolean) {
    this.#rim = rimOf(kernels, hole, size, soft ? DEPTH : 0);
    this.#known = channels.map((values) => planeOf(kernels, size, values));
  }

  /** Puts the known pixels back. */
  restore(channels: readonly Plane[]): void {
    channels.forEach((plane, c) => this.kernels.restoreKnown(plane, this.#known[c], this.#rim));
  }
}
