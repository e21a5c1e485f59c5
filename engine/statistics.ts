import { allFinite } from "../kernels/arrays.ts";

/**
 * How a statistic pools, blends and changes size.
 * - `mean`: numbers that are averaged.
 * - `gram`: a positive semidefinite matrix, n × n.
 * - `quantiles`: a row for each map, with its quantiles at (i + ½) / columns.
 * - `extreme`: a row for each map, with its least and its greatest value.
 * - `spectrum`: maps × height × width of power per pixel, in the order of a DFT.
 */
export const STATISTIC_KINDS = ["mean", "gram", "quantiles", "extreme", "spectrum"] as const;

/** A named array's contents. */
export interface Statistic {
  /** How it pools, blends and changes size: "mean", "gram", "quantiles", "extreme" or "spectrum". */
  readonly kind: typeof STATISTIC_KINDS[number];
  /** Row-major. */
  readonly values: Float64Array;
  /** Default: a vector, or a square for a Gram matrix, or two columns for extremes. */
  readonly shape?: readonly number[];
  /** A name for each row. */
  readonly labels?: readonly string[];
}

/** What a stage measures. */
export type Statistics = Readonly<Record<string, Statistic>>;

/** The statistics of each stage, by its id. */
export type Targets = Readonly<Record<string, Statistics>>;

/** The shape of a statistic, with the default filled in. */
export function shapeOf({ kind, values, shape }: Statistic): readonly number[] {
  if (shape) return shape;
  if (kind === "gram") return [Math.sqrt(values.length), Math.sqrt(values.length)];
  if (kind === "extreme") return [values.length / 2, 2];
  if (kind === "quantiles") return [1, values.length];
  return [values.length];
}

/** What is wrong with something that should be a statistic, if anything. */
export function faultOf(statistic: Statistic): string | undefined {
  if (!STATISTIC_KINDS.includes(statistic?.kind)) return `has no kind; give it one of ${STATISTIC_KINDS.join(", ")}`;
  const { kind, values, labels } = statistic;
  if (!(values instanceof Float64Array)) return "needs its values in a Float64Array";
  if (!allFinite(values)) return "holds a NaN or an infinity";
  const shape = shapeOf(statistic);
  const axes = { mean: shape.length, gram: 2, quantiles: 2, extreme: 2, spectrum: 3 }[kind];
  const fits = shape.every(Number.isInteger) && shape.reduce((a, b) => a * b, 1) === values.length;
  if (
    !fits || shape.length !== axes || kind === "gram" && shape[0] !== shape[1] || kind === "extreme" && shape[1] !== 2
  ) {
    return `has ${values.length} values in the shape [${shape}], which does not suit its kind, ${kind}`;
  }
  if (labels && labels.length !== shape[0]) return `has ${labels.length} labels for ${shape[0]} rows`;
}

/** The number of values, counting each pair of a Gram matrix's mirrored entries once. */
export function countOf(statistics: Statistics): number {
  return Object.values(statistics).reduce((count, { kind, values: { length } }) => {
    return count + (kind === "gram" ? (length + Math.sqrt(length)) / 2 : length);
  }, 0);
}

/** The paper's loss, ‖S − S*‖ / ‖S*‖, over all of a stage's statistics; absolute where the target is zero. */
export function relativeLoss(measured: Statistics, target: Statistics): number {
  let gap = 0;
  let size = 0;
  for (const [name, { values }] of Object.entries(target)) {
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
