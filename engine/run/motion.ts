/** The picture of a phase, and its momentum. */
import type { Size } from "../../image/image.ts";
import { stepsOf } from "../../kernels/host_steps.ts";
import { type Kernels, type Plane, planeOf } from "../../kernels/kernels.ts";
import type { Guard, Steps } from "../../kernels/steps.ts";
import { split } from "./canvas.ts";

/** The picture and its recent past. Each holds the channels, one after another. */
export interface MotionState {
  readonly picture: Float32Array;
  /** The picture before the last iteration. Default: the same. A phase with no momentum has none. */
  readonly previous?: Float32Array;
  /** The update that the stages last asked for. Default: none. */
  readonly update?: Float32Array;
  /** The share of each update that is made. */
  readonly damping: number;
}

/** A picture at rest. */
export function atRest(picture: Float32Array): MotionState {
  return { picture, damping: 1 };
}

function joined(channels: readonly Float32Array[]): Float32Array {
  const [{ length }] = channels;
  const all = new Float32Array(channels.length * length);
  channels.forEach((values, c) => all.set(values, c * length));
  return all;
}

/** A picture in a backend's memory. Only with momentum does it hold a past. */
export class Motion {
  #picture: Plane[];
  #past?: Guard & { previous: Plane[] };
  readonly #steps: Steps;

  /** Its contents are arbitrary until `load` or `rest`. */
  constructor(private readonly kernels: Kernels, size: Size, channels: number, private readonly momentum: number) {
    const planes = (): Plane[] => Array.from({ length: channels }, () => kernels.plane(size));
    this.#picture = planes();
    this.#steps = stepsOf(kernels);
    if (momentum > 0) {
      this.#past = { previous: planes(), update: planes(), damping: planeOf(kernels, { width: 1, height: 1 }, [1]) };
    }
  }

  /** The picture's channels. `coast` replaces them. */
  get channels(): readonly Plane[] {
    return this.#picture;
  }

  /** Takes up a picture, and its past if it has one. */
  load({ picture, previous, update, damping }: MotionState): void {
    const fill = (planes: readonly Plane[], all: Float32Array): void =>
      split(all, planes[0]).forEach((values, c) => planes[c].write(values));
    fill(this.#picture, picture);
    this.rest(this.#picture);
    if (this.#past && previous) fill(this.#past.previous, previous);
    if (this.#past && update) fill(this.#past.update, update);
    this.#past?.damping.write([damping]);
  }

  /** Takes up some channels, which may be its own, with no speed. */
  rest(channels: readonly Plane[]): void {
    channels.forEach((channel, c) => {
      for (const copy of [this.#picture[c], this.#past?.previous[c]]) {
        if (copy && copy !== channel) this.kernels.combine(copy, 1, channel, 0, channel);
      }
    });
    for (const plane of this.#past?.update ?? []) this.kernels.clear(plane);
  }

  /** A copy of each channel. */
  readChannels(): Float32Array[] {
    return this.#steps.read(this.#picture);
  }

  /** A copy of the channels, one after another. */
  picture(): Float32Array {
    return joined(this.readChannels());
  }

  /** A copy of everything. */
  state(): MotionState {
    if (!this.#past) return atRest(this.picture());
    const { previous, update, damping } = this.#past;
    const [[share], ...channels] = this.#steps.read([damping, ...this.#picture, ...previous, ...update]);
    const next = (): Float32Array => joined(channels.splice(0, this.#picture.length));
    return { picture: next(), previous: next(), update: next(), damping: share };
  }

  /**
   * Adds white noise to each principal component, as a share of its deviation, which lets the layout leave a poor
   * minimum. The picture's past gets it too, so that it gathers no momentum.
   */
  shake(share: number, basis: Float64Array, random: () => number): void {
    const keys = this.#picture.map(() => random() * 2 ** 32 | 0);
    this.#steps.shake(this.#picture, this.#past?.previous ?? [], { basis, keys, share });
  }

  /** Moves the first channels a share of the way to some others. */
  pull(towards: readonly Plane[], share: number): void {
    towards.forEach((plane, c) => this.kernels.combine(this.#picture[c], 1 - share, this.#picture[c], share, plane));
  }

  /** Carries the picture on by β = min(momentum, i / (i + 3)) times its last move, as in Nesterov's method. */
  coast(iteration: number): void {
    if (!this.#past) return;
    const beta = Math.min(this.momentum, iteration / (iteration + 3));
    const picture = this.#picture;
    const next = this.#past.previous;
    next.forEach((plane, c) => {
      this.kernels.combine(plane, 1, picture[c], -1, plane);
      this.kernels.combine(plane, 1, picture[c], beta, plane);
    });
    this.#picture = next;
    this.#past.previous = picture;
  }

  /** Moves the picture towards what the stages made of it, which it spoils. With momentum, a guard damps the move. */
  advance(projected: readonly Plane[]): void {
    const { kernels } = this;
    const picture = this.#picture;
    projected.forEach((plane, c) => kernels.combine(plane, 1, plane, -1, picture[c]));
    if (this.#past) this.#steps.advance(picture, projected, this.#past);
    else projected.forEach((update, c) => kernels.combine(picture[c], 1, picture[c], 1, update));
  }
}
