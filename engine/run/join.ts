/**
 * Putting known pixels back leaves a step at the rim of the hole, and the Gram steps sharpen any edge that they find
 * into a line. So the correction that the known pixels get carries on into the hole, and dies away there.
 */
import type { Size } from "../../image/image.ts";
import { dilate } from "../../image/masks.ts";

/** How many pixels deep a correction reaches, and the share of it that each ring of pixels hands to the next. */
const DEPTH = 4, HANDED_ON = 0.6;

/** How far the outermost ring moves towards the mean of its neighbours each time, which wears down a line there. */
const SMOOTHING = 0.05;

/** Where a hole meets the known pixels of a periodic picture. */
export class Join {
  /** For each pixel: 0 if it is known, else its ring, and DEPTH + 1 beyond the last. */
  #depths: Uint8Array;
  /** The pixels of the rings, the outermost first, and the eight neighbours of each. */
  #rim: Int32Array;
  #neighbours: Int32Array;
  #corrections: Float32Array;

  constructor(hole: Float32Array, size: Size) {
    const { width, height } = size, known = hole.map((marked) => Number(!marked)), rim: number[] = [];
    this.#depths = Uint8Array.from(hole, (marked) => marked ? DEPTH + 1 : 0);
    for (let ring = 1; ring <= DEPTH; ring++) {
      dilate(known, size, ring).forEach((near, at) => {
        if (!near || this.#depths[at] <= DEPTH) return;
        this.#depths[at] = ring;
        rim.push(at);
      });
    }
    this.#rim = Int32Array.from(rim);
    this.#neighbours = new Int32Array(8 * rim.length).map((_, i) => {
      const at = rim[i >> 3], cell = i % 8 < 4 ? i % 8 : i % 8 + 1;
      const x = at % width + cell % 3 - 1, y = Math.floor(at / width) + Math.floor(cell / 3) - 1;
      return (y + height) % height * width + (x + width) % width;
    });
    this.#corrections = new Float32Array(hole.length);
  }

  /** Sets the known pixels of a channel to the given ones, in place. */
  restore(channel: Float32Array, given: Float32Array): void {
    const depths = this.#depths, neighbours = this.#neighbours, corrections = this.#corrections;
    for (let at = 0; at < channel.length; at++) {
      if (depths[at]) continue;
      corrections[at] = given[at] - channel[at];
      channel[at] = given[at];
    }
    this.#rim.forEach((at, i) => {
      let sum = 0, count = 0;
      for (let k = 8 * i; k < 8 * i + 8; k++) {
        if (depths[neighbours[k]] < depths[at]) sum += corrections[neighbours[k]], count++;
      }
      channel[at] += corrections[at] = HANDED_ON * sum / count;
    });
    for (let i = 0; depths[this.#rim[i]] === 1; i++) {
      const at = this.#rim[i];
      let sum = 0;
      for (let k = 8 * i; k < 8 * i + 8; k++) sum += channel[neighbours[k]];
      channel[at] += SMOOTHING * (sum / 8 - channel[at]);
    }
  }
}
