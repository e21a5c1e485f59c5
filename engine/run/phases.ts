import { InputError } from "../../errors.ts";
import type { Size } from "../../image/image.ts";
import type { Filters, Plan, Use } from "../pipeline/plan.ts";
import type { Stage } from "../plugin.ts";

/** The least side of a reference or a canvas. */
export const LEAST_SIDE = 16;

/** One phase of a schedule, for a number of scales. */
export interface Phase {
  readonly resolution: number;
  readonly scales: number;
  readonly iterations: number;
  readonly noise: number;
  readonly tolerance: number;
  readonly stages: readonly Use<Stage>[];
}

/** A plan's phases when the full size has `scales`. One that would be left with no scale runs at the size that has one. */
export function phasesOf(plan: Plan, scales: number): Phase[] {
  return plan.schedule.map(({ resolution: wanted, iterations, noise, skip, tolerance = plan.tolerance }) => {
    const resolution = Math.max(wanted, 2 ** (1 - scales)), stages = plan.stages.filter(({ id }) => !skip.includes(id));
    return { resolution, scales: scales + Math.round(Math.log2(resolution)), iterations, noise, tolerance, stages };
  });
}

/** A size at a share of itself. */
export function sizeAt({ width, height }: Size, resolution: number): Size {
  return { width: Math.round(width * resolution), height: Math.round(height * resolution) };
}

/** J for some references: the coarsest wavelength must fit in each about six times, and twice that for each headroom. */
export function scalesFor({ scales, headroom }: Filters, references: readonly Size[]): number {
  const side = Math.min(...references.flatMap(({ width, height }) => [width, height]));
  return Math.max(1, Math.min(scales, Math.floor(Math.log2(side)) - 2 - headroom));
}

/** Refuses a canvas that is too small for a number of scales. */
export function checkCanvas({ width, height }: Size, scales: number): void {
  const least = Math.max(LEAST_SIDE, 2 << scales), side = Math.min(width, height);
  if (!Number.isInteger(width) || !Number.isInteger(height)) {
    throw new InputError(`A canvas of ${width}×${height} is not possible. Give whole numbers of pixels.`);
  }
  if (side >= least) return;
  const fewer = side < LEAST_SIDE ? "" : `, or set filters.scales to ${Math.floor(Math.log2(side)) - 1}`;
  throw new InputError(
    `A canvas of ${width}×${height} is too small for ${scales} scales. Use at least ${least}×${least}${fewer}.`,
  );
}
