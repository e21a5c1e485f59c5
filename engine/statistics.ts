import { allFinite } from "../kernels/arrays.ts";

/**
 * How a statistic pools, blends and changes size.
 * - `mean`: numbers that are averaged.
 * - `gram`: a positive semidefinite matrix, n × n.
 * - `quantiles`: a row for each map, with its quantiles at (i + ½) / columns.
 * - `extreme`: a row for each map, with its least and its greatest value.
 * - `spectrum`: maps × height × width of power per pixel, in the order of a DFT.
 * - `samples`: whole pictures, which are gathered. Its values are their shares.
 */
export const STATISTIC_KINDS = ["mean", "gram", "quantiles", "extreme", "spectrum", "samples"] as const;

/** A picture that stands for a texture. */
export interface Sample {
  readonly width: number;
  readonly height: number;
  /** One for each channel, row by row. */
  readonly planes: readonly Float32Array[];
  /** 1 for each pixel that may be used, and 0 for the others. Default: all. */
  readonly known?: Float32Array;
  /** Under a guide: the share that each region has of each pixel. They sum to one, and the engine adds them. */
  readonly regions?: readonly Float32Array[];
}

/** A named array's contents. */
export interface Statistic {
  /** How it pools, blends and changes size: "mean", "gram", "quantiles", "extreme", "spectrum" or "samples". */
  readonly kind: typeof STATISTIC_KINDS[number];
  /** Row-major. */
  readonly values: Float64Array;
  /** Default: a vector, or a square for a Gram matrix, or two columns for extremes. */
  readonly shape?: readonly number[];
  /** A name for each row. */
  readonly labels?: readonly string[];
  /** For the kind "samples": a picture for each value. */
  readonly samples?: readonly Sample[];
}

/** What a stage measures. */
export type Statistics = Readonly<Record<string, Statistic>>;

/** The statistics of each stage, by its id. */
export type Targets = Readonly<Record<string, Statistics>>;

/** A statistic whose values are waited for when they are first used, so that many can share one wait. */
export function pendingStatistic(rest: Omit<Statistic, "values">, wait: () => Float64Array): Statistic {
  let values: Float64Array | undefined;
  return {
    ...rest,
    get values(): Float64Array {
      values ??= wait();
      return values;
    },
    set values(replaced: Float64Array) {
      values = replaced;
    },
  };
}

/** Whether something that should be a statistic came from `pendingStatistic`. */
export function isPending(statistic: Statistic): boolean {
  return Object.getOwnPropertyDescriptor(statistic ?? {}, "values")?.set !== undefined;
}

/** The shape of a statistic, with the default filled in. */
export function shapeOf({ kind, values, shape }: Statistic): readonly number[] {
  if (shape) return shape;
  if (kind === "gram") return [Math.sqrt(values.length), Math.sqrt(values.length)];
  if (kind === "extreme") return [values.length / 2, 2];
  if (kind === "quantiles") return [1, values.length];
  return [values.length];
}

function samplesFault({ values, samples }: Statistic): string | undefined {
  if (!values.length || samples?.length !== values.length || values.some((share) => share <= 0)) {
    return 'needs a picture under "samples" for each of its values, which are their shares';
  }
  for (const { width, height, planes, known, regions = [] } of samples) {
    const fits = (plane: Float32Array): boolean => plane instanceof Float32Array && plane.length === width * height;
    if (!planes?.length || ![...planes, ...regions].every(fits) || known && !fits(known)) {
      return `has a sample whose planes are not Float32Arrays of ${width}×${height}`;
    }
    if (!planes.every(allFinite)) return "holds a NaN or an infinity";
  }
}

/** What is wrong with something that should be a statistic, if anything. */
export function faultOf(statistic: Statistic): string | undefined {
  if (!STATISTIC_KINDS.includes(statistic?.kind)) return `has no kind; give it one of ${STATISTIC_KINDS.join(", ")}`;
  const { kind, values, labels } = statistic;
  if (!(values instanceof Float64Array)) return "needs its values in a Float64Array";
  if (!allFinite(values)) return "holds a NaN or an infinity";
  const shape = shapeOf(statistic);
  const axes = { mean: shape.length, gram: 2, quantiles: 2, extreme: 2, spectrum: 3, samples: 1 }[kind];
  const fits = shape.every(Number.isInteger) && shape.reduce((a, b) => a * b, 1) === values.length;
  if (
    !fits || shape.length !== axes || kind === "gram" && shape[0] !== shape[1] || kind === "extreme" && shape[1] !== 2
  ) {
    return `has ${values.length} values in the shape [${shape}], which does not suit its kind, ${kind}`;
  }
  if (labels && labels.length !== shape[0]) return `has ${labels.length} labels for ${shape[0]} rows`;
  if (kind === "samples") return samplesFault(statistic);
}

/** The number of values, counting each pair of a Gram matrix's mirrored entries once. */
export function countOf(statistics: Statistics): number {
  return Object.values(statistics).reduce((count, { kind, values: { length }, samples }) => {
    if (samples) return samples.reduce((sum, { width, height, planes }) => sum + width * height * planes.length, count);
    return count + (kind === "gram" ? (length + Math.sqrt(length)) / 2 : length);
  }, 0);
}

/** The paper's loss, ‖S − S*‖ / ‖S*‖, over all of a stage's statistics; absolute where the target is zero. */
export function relativeLoss(measured: Statistics, target: Statistics): number {
  let gap = 0;
  let size = 0;
  for (const [name, { kind, values }] of Object.entries(target)) {
    if (kind === "samples") continue;
    const ours = measured[name]?.values;
    if (ours?.length !== values.length) {
      throw new Error(
        `its statistic "${name}" changed in length with the picture. Measure the same things at any size`,
      );
    }
    for (let i = 0; i < values.length; i++) {
      const miss = ours[i] - values[i];
      gap += miss * miss;
      size += values[i] * values[i];
    }
  }
  return Math.sqrt(size > 1e-24 ? gap / size : gap);
}

/** The number of each stage's statistics, by its id. */
export function countsOf(targets: Targets): Record<string, number> {
  return Object.fromEntries(Object.entries(targets).map(([id, statistics]) => [id, countOf(statistics)]));
}
