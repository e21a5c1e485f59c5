/** What a synthesis paints on: its start, and the pixels that it must leave as they are. */
import { resampleInFrequency } from "../../image/fourier.ts";
import type { Size } from "../../image/image.ts";
import { dilate, fillHole, invert, shrink } from "../../image/masks.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { addScaled } from "../../kernels/arrays.ts";
import type { Sample } from "../statistics.ts";
import type { Known } from "./join.ts";

/** Statistics are matched over a hole and this many pixels around it, so that they span the join. */
const JOIN = 8;

/** The width of the noise that seeds a finer phase. */
const GRAIN = 1e-3;

/** What tells a canvas where things go, at its full size. */
export interface Directions {
  /** See `State.regions`. */
  readonly regions?: readonly Float32Array[];
  /** See `State.layout`. */
  readonly layout?: Sample;
  /** See `State.firstTile`. */
  readonly firstTile?: Sample;
}

/** A canvas at the size of one phase. */
export interface Sheet extends Directions {
  readonly size: Size;
  readonly weights?: Float32Array;
  /** The pixels that must stay as they are. */
  readonly known?: Known;
  /** The canvas's own size, and those pixels there. */
  readonly fullSize: Size;
  readonly given?: Sample;
}

/** The channels of a picture that holds them one after another. */
export function split(picture: Float32Array, { width, height }: Size): Float32Array[] {
  const length = width * height;
  return Array.from({ length: picture.length / length }, (_, i) => picture.subarray(i * length, (i + 1) * length));
}

/** The surface of one synthesis, at any size. */
export class Canvas {
  readonly #known?: Known & { readonly weights: Float32Array };
  readonly #given?: Sample;

  /** `start` is a picture to begin from, in place of noise. */
  constructor(
    private readonly kernels: Kernels,
    readonly size: Size,
    private readonly count: number,
    private readonly start?: readonly Float32Array[],
    known?: Known,
    private readonly directions: Directions = {},
  ) {
    this.#known = known && {
      channels: known.channels.map((channel) => fillHole(channel, known.hole, size)),
      hole: known.hole,
      weights: dilate(known.hole, size, JOIN),
    };
    this.#given = this.#known && { ...size, planes: this.#known.channels, known: invert(this.#known.hole) };
  }

  /** Whether the user gave a picture to begin from. */
  get hasStart(): boolean {
    return this.start !== undefined;
  }

  /** The first picture of a run: uniform noise, or the start. */
  begin(size: Size, random: () => number): Float32Array {
    if (this.start) return this.#resample(this.start, this.size, size);
    return new Float32Array(this.count * size.width * size.height).map(random);
  }

  /** A picture at another size. The detail of the start, which the old size could not hold, comes back. */
  carry(picture: Float32Array, from: Size, to: Size): Float32Array {
    if (from.width === to.width && from.height === to.height) return picture.slice();
    const moved = picture.slice();
    if (this.start) addScaled(moved, this.#resample(this.start, this.size, from), -1);
    const carried = this.#resample(split(moved, from), from, to);
    if (this.start) addScaled(carried, this.#resample(this.start, this.size, to), 1);
    return carried;
  }

  /**
   * The first picture of a later phase. At a new size it gets faint noise: no stage can move a picture that is quite
   * flat, as that of a fine texture is at a coarse size.
   */
  next(picture: Float32Array, from: Size, to: Size, random: () => number): Float32Array {
    const carried = this.carry(picture, from, to);
    if (this.start || from.width === to.width) return carried;
    for (let at = 0; at < carried.length; at++) carried[at] += GRAIN * (random() - 0.5);
    if (this.#known) this.#roughen(split(carried, to), this.#known, from, to, random);
    return carried;
  }

  /**
   * Adds noise of half the strength of the detail that the known pixels gain at a new size. Without it the stages make
   * up for a smooth hole by amplifying the ringing of the enlargement, which shows as a mesh.
   */
  #roughen(channels: readonly Float32Array[], known: Known, from: Size, to: Size, random: () => number): void {
    const coarse = split(this.#resample(known.channels, this.size, from), from);
    const detail = this.#resample(known.channels, this.size, to);
    addScaled(detail, this.#resample(coarse, from, to), -1);
    const weights = invert(shrink(known.hole, this.size, to));
    const total = weights.reduce((sum, weight) => sum + weight) || 1;
    // Uniform noise of width √3 has the deviation ½.
    const noise = weights.map((weight) => (1 - weight) * Math.sqrt(3) * (random() - 0.5));
    split(detail, to).forEach((values, c) => {
      const power = values.reduce((sum, value, at) => sum + weights[at] * value * value, 0) / total;
      addScaled(channels[c], noise, Math.sqrt(power));
    });
  }

  /** The canvas at a size. A coarse pixel that is mostly known is known, so that scratches do not hide a picture. */
  sheet(size: Size): Sheet {
    if (!this.#known) return { ...this.directions, size, fullSize: this.size };
    const hole = shrink(this.#known.hole, this.size, size).map((share) => Number(share > 0.5));
    const channels = split(this.#resample(this.#known.channels, this.size, size), size);
    const weights = shrink(this.#known.weights, this.size, size);
    return { ...this.directions, size, weights, known: { channels, hole }, fullSize: this.size, given: this.#given };
  }

  #resample(channels: readonly Float32Array[], from: Size, to: Size): Float32Array {
    const picture = new Float32Array(channels.length * to.width * to.height);
    channels.forEach((channel, i) =>
      picture.set(resampleInFrequency(this.kernels, channel, from, to), i * to.width * to.height)
    );
    return picture;
  }
}
