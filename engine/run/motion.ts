import type { Size } from "../../image/image.ts";
import { centre } from "../../kernels/grams.ts";
import { type Kernels, type Plane, planeOf } from "../../kernels/kernels.ts";
import { split } from "./canvas.ts";

/** The picture and its recent past: all that a phase carries from one iteration to the next. */
export interface MotionState {
  /** The channels, one after another. */
  readonly picture: Float32Array;
  readonly previous: Float32Array;
  /** The update that the stages last asked for. Default: none. */
  readonly update?: Float32Array;
  /** The share of each update that is made. */
  readonly damping: number;
}

/** A picture at rest. */
export function atRest(picture: Float32Array): MotionState {
  return { picture, previous: picture, damping: 1 };
}

/** The planes that a `Motion` holds for each channel. */
export const MOTION_PLANES = 3;

function joined(planes: readonly Plane[]): Float32Array {
  const length = planes[0].width * planes[0].height, all = new Float32Array(planes.length * length);
  planes.forEach((plane, c) => all.set(plane.read(), c * length));
  return all;
}

/** A picture with momentum, in a backend's memory. */
export class Motion {
  #picture: Plane[];
  #previous: Plane[];
  #update: Plane[];
  #damping: number;

  constructor(private readonly kernels: Kernels, size: Size, { picture, previous, update, damping }: MotionState) {
    [this.#picture, this.#previous, this.#update] = [picture, previous, update ?? new Float32Array(picture.length)]
      .map((all) => split(all, size).map((values) => planeOf(kernels, size, values)));
    this.#damping = damping;
  }

  /** The picture's channels. `coast` replaces them. */
  get channels(): readonly Plane[] {
    return this.#picture;
  }

  /** A copy of the channels, one after another. */
  picture(): Float32Array {
    return joined(this.#picture);
  }

  /** A copy of everything. */
  state(): Required<MotionState> {
    const [picture, previous, update] = [this.#picture, this.#previous, this.#update].map(joined);
    return { picture, previous, update, damping: this.#damping };
  }

  /**
   * Adds white noise to each principal component, as a share of its deviation, which lets the layout leave a poor
   * minimum. The picture's past gets it too, so that it gathers no momentum.
   */
  shake(share: number, basis: Float64Array, random: () => number): void {
    const { kernels } = this, count = this.#picture.length;
    kernels.scope(() => {
      const { gram } = centre(kernels.gram([{ planes: this.#picture, ones: true }])[0].read(), count);
      const noise = kernels.plane(this.#picture[0]);
      for (let k = 0; k < count; k++) {
        const direction = basis.subarray(k * count, (k + 1) * count);
        const variance = gram.reduce(
          (sum, entry, at) => sum + entry * direction[at % count] * direction[Math.floor(at / count)],
          0,
        );
        const width = share * Math.sqrt(12 * Math.max(0, variance));
        kernels.fillNoise(noise, random() * 2 ** 32 | 0);
        for (const planes of [this.#picture, this.#previous]) {
          planes.forEach((plane, c) => kernels.combine(plane, 1, plane, width * direction[c], noise));
        }
      }
    });
  }

  /** Carries the picture on by β = min(most, i / (i + 3)) times its last move. */
  coast(iteration: number, most: number): void {
    const beta = Math.min(most, iteration / (iteration + 3)), picture = this.#picture, next = this.#previous;
    next.forEach((plane, c) => {
      this.kernels.combine(plane, 1, picture[c], -1, plane);
      this.kernels.combine(plane, 1, picture[c], beta, plane);
    });
    this.#picture = next;
    this.#previous = picture;
  }

  /**
   * Moves the picture towards what the stages made of it, which it spoils. The guard: an update that is longer than the
   * last and points against it is the start of a growing oscillation, so it shrinks all later ones.
   */
  advance(projected: readonly Plane[], guarded: boolean): void {
    const { kernels } = this;
    projected.forEach((plane, c) => kernels.combine(plane, 1, plane, -1, this.#picture[c]));
    if (guarded && this.#turnsBack(projected)) this.#damping *= 0.85;
    projected.forEach((step, c) => {
      kernels.combine(this.#update[c], 1, step, 0, step);
      kernels.combine(this.#picture[c], 1, this.#picture[c], this.#damping, step);
    });
  }

  #turnsBack(steps: readonly Plane[]): boolean {
    let length = 0, along = 0, lastLength = 0;
    this.kernels.scope(() => {
      for (const sums of this.kernels.gram(steps.map((step, c) => ({ planes: [step, this.#update[c]] })))) {
        const [square, product, , lastSquare] = sums.read();
        length += square;
        along += product;
        lastLength += lastSquare;
      }
    });
    return length > lastLength && along < -0.5 * Math.sqrt(length * lastLength);
  }
}
