/** The picture of a phase, and its momentum. */
import type { Size } from "../../image/image.ts";
import { centre } from "../../kernels/grams.ts";
import type { Kernels, Plane } from "../../kernels/kernels.ts";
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

/** What the guard leaves of later updates, each time that it sees an oscillation begin. */
const GUARD_DAMPING = 0.85;

/** An update turns back if the cosine of its angle to the last is under this. */
const TURNING_COSINE = -0.5;

/** The squared width of uniform noise, over its variance. */
const WIDTH_PER_VARIANCE = 12;

/** A picture at rest. */
export function atRest(picture: Float32Array): MotionState {
  return { picture, damping: 1 };
}

function joined(planes: readonly Plane[]): Float32Array {
  const length = planes[0].width * planes[0].height;
  const all = new Float32Array(planes.length * length);
  planes.forEach((plane, c) => all.set(plane.read(), c * length));
  return all;
}

/** A picture in a backend's memory. Only with momentum does it hold a past. */
export class Motion {
  #picture: Plane[];
  #past?: { previous: Plane[]; readonly update: Plane[] };
  #damping = 1;

  /** Its contents are arbitrary until `load` or `rest`. */
  constructor(private readonly kernels: Kernels, size: Size, channels: number, private readonly momentum: number) {
    const planes = (): Plane[] => Array.from({ length: channels }, () => kernels.plane(size));
    this.#picture = planes();
    this.#past = momentum > 0 ? { previous: planes(), update: planes() } : undefined;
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
    this.#damping = damping;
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

  /** A copy of the channels, one after another. */
  picture(): Float32Array {
    return joined(this.#picture);
  }

  /** A copy of everything. */
  state(): MotionState {
    const past = this.#past && { previous: joined(this.#past.previous), update: joined(this.#past.update) };
    return { picture: this.picture(), ...past, damping: this.#damping };
  }

  /**
   * Adds white noise to each principal component, as a share of its deviation, which lets the layout leave a poor
   * minimum. The picture's past gets it too, so that it gathers no momentum.
   */
  shake(share: number, basis: Float64Array, random: () => number): void {
    const { kernels } = this;
    const count = this.#picture.length;
    kernels.scope(() => {
      const [sums] = kernels.gram([{ planes: this.#picture, ones: true }]);
      const covariance = centre(sums.read(), count).gram;
      const noise = kernels.plane(this.#picture[0]);
      for (let k = 0; k < count; k++) {
        const direction = basis.subarray(k * count, (k + 1) * count);
        const variance = covariance.reduce(
          (sum, entry, at) => sum + entry * direction[at % count] * direction[Math.floor(at / count)],
          0,
        );
        const width = share * Math.sqrt(WIDTH_PER_VARIANCE * Math.max(0, variance));
        kernels.fillNoise(noise, random() * 2 ** 32 | 0);
        for (const planes of [this.#picture, this.#past?.previous ?? []]) {
          planes.forEach((plane, c) => kernels.combine(plane, 1, plane, width * direction[c], noise));
        }
      }
    });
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

  /**
   * Moves the picture towards what the stages made of it, which it spoils. The guard: an update that is longer than the
   * last and points against it is the start of a growing oscillation, so it shrinks all later ones.
   */
  advance(projected: readonly Plane[]): void {
    const { kernels } = this;
    const last = this.#past?.update;
    projected.forEach((plane, c) => kernels.combine(plane, 1, plane, -1, this.#picture[c]));
    if (last && this.#turnsBack(projected, last)) this.#damping *= GUARD_DAMPING;
    projected.forEach((update, c) => {
      if (last) kernels.combine(last[c], 1, update, 0, update);
      kernels.combine(this.#picture[c], 1, this.#picture[c], this.#damping, update);
    });
  }

  #turnsBack(update: readonly Plane[], last: readonly Plane[]): boolean {
    let length = 0;
    let along = 0;
    let lastLength = 0;
    this.kernels.scope(() => {
      for (const sums of this.kernels.gram(update.map((plane, c) => ({ planes: [plane, last[c]] })))) {
        const [square, product, , lastSquare] = sums.read();
        length += square;
        along += product;
        lastLength += lastSquare;
      }
    });
    return length > lastLength && along < TURNING_COSINE * Math.sqrt(length * lastLength);
  }
}
