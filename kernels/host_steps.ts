/** The definition of `Steps`, for any backend: it waits for each kernel's numbers, and decides on the host. */
import { centre } from "./grams.ts";
import type { Kernels, Plane, Sums } from "./kernels.ts";
import { compose, stepToMoment } from "./standard_moment.ts";
import {
  type Guard,
  GUARD_DAMPING,
  type Marginals,
  marginalsOf,
  type MomentTarget,
  type Noise,
  NotFinite,
  type Pending,
  type Steps,
  TURNING_COSINE,
  type WeightedPlane,
  WIDTH_PER_VARIANCE,
} from "./steps.ts";

function ready<T>(value: T): Pending<T> {
  return () => value;
}

class HostSteps implements Steps {
  constructor(private readonly kernels: Kernels) {}

  read(planes: readonly Plane[]): Float32Array[] {
    return planes.map((plane) => plane.read());
  }

  entries(sums: Sums): Pending<Float64Array> {
    return ready(sums.read());
  }

  marginals({ plane, weights }: WeightedPlane): Pending<Marginals> {
    const { kernels } = this;
    const [, mean] = kernels.moments(plane, weights, 0, 1, 1);
    return ready(marginalsOf(mean, kernels.moments(plane, weights, mean, 1, 4), kernels.extremes(plane, weights)));
  }

  histograms(of: readonly WeightedPlane[], count: number): Pending<Float64Array> {
    const { kernels } = this;
    const rows = new Float64Array(of.length * count);
    of.forEach(({ plane, weights }, i) => {
      const [low, high] = kernels.extremes(plane, weights);
      const row = rows.subarray(i * count, (i + 1) * count).fill(low);
      if (high > low) row.set(kernels.quantiles(plane, weights, [low, high], count));
    });
    return ready(rows);
  }

  matchHistograms(of: readonly WeightedPlane[], wanted: Float64Array, gain: number): void {
    const count = wanted.length / of.length;
    const current = this.histograms(of, count)();
    of.forEach(({ plane }, i) => {
      const [from, to] = [current, wanted].map((rows) => rows.subarray(i * count, (i + 1) * count));
      this.kernels.moveQuantiles(plane, from, to, gain);
    });
  }

  matchMoment({ plane, weights }: WeightedPlane, target: MomentTarget): void {
    const { order, value, mean, deviation, range = [-Infinity, Infinity] } = target;
    const scale = deviation || 1;
    const moments = this.kernels.moments(plane, weights, mean, scale, order * (order - 1));
    // The polynomial that standardises the values, steps to the moment, and gives them the mean and the deviation.
    const standardise = [-mean / scale, 1 / scale];
    const cubic = compose([mean, deviation], compose(stepToMoment(moments, order, value), standardise));
    if (!cubic.every(Number.isFinite)) throw new NotFinite();
    this.kernels.applyCubic(plane, cubic, [...range]);
  }

  shake(picture: readonly Plane[], past: readonly Plane[], { basis, keys, share }: Noise): void {
    const { kernels } = this;
    const count = picture.length;
    kernels.scope(() => {
      const [sums] = kernels.gram([{ planes: picture, ones: true }]);
      const covariance = centre(sums.read(), count).gram;
      const noise = kernels.plane(picture[0]);
      keys.forEach((key, k) => {
        const direction = basis.subarray(k * count, (k + 1) * count);
        const variance = covariance.reduce(
          (sum, entry, at) => sum + entry * direction[at % count] * direction[Math.floor(at / count)],
          0,
        );
        const width = share * Math.sqrt(WIDTH_PER_VARIANCE * Math.max(0, variance));
        kernels.fillNoise(noise, key);
        for (const planes of [picture, past]) {
          planes.forEach((plane, c) => kernels.combine(plane, 1, plane, width * direction[c], noise));
        }
      });
    });
  }

  advance(picture: readonly Plane[], update: readonly Plane[], guard: Guard): void {
    const { kernels } = this;
    const damping = guard.damping.read();
    if (this.#turnsBack(update, guard.update)) {
      damping[0] *= GUARD_DAMPING;
      guard.damping.write(damping);
    }
    update.forEach((plane, c) => {
      kernels.combine(guard.update[c], 1, plane, 0, plane);
      kernels.combine(picture[c], 1, picture[c], damping[0], plane);
    });
  }

  checkFinite(planes: readonly Plane[]): void {
    const isFinite = (plane: Plane): boolean => Number.isFinite(this.kernels.moments(plane, undefined, 0, 1, 1)[1]);
    if (!planes.every(isFinite)) throw new NotFinite();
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

/** A backend's steps: its device's own, if it has one. */
export function stepsOf(kernels: Kernels): Steps {
  return kernels.device?.steps ?? new HostSteps(kernels);
}
