/** From a pipeline's schedule to the phases that run for one reference. */
import { InputError } from "../../errors.ts";
import { shortSide, type Size } from "../../image/image.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { type Filters, type Plan, runsIn, type Use } from "../pipeline/plan.ts";
import type { Stage } from "../plugin.ts";

/** The least side of a reference or a canvas. */
export const LEAST_SIDE = 16;

/** Some iterations at one size. */
export interface Phase {
  readonly resolution: number;
  readonly scales: number;
  readonly iterations: number;
  readonly noise: number;
  readonly momentum: number;
  readonly tolerance: number;
  readonly stages: readonly Use<Stage>[];
  /** Whether the stages that it leaves out are measured too. */
  readonly measureAll?: boolean;
}

/** What a schedule depends on. */
export interface Scaling {
  /** The first reference's. */
  readonly size: Size;
  /** J in the finest phase that has scales: the pipeline's, or as many as the references hold there. */
  readonly scales: number;
}

type Unscaled = Omit<Phase, "scales">;

/** Whether a phase has a stage that is measured at the phase's own size. One that has none needs no filters. */
export function hasScales({ stages }: Pick<Phase, "stages">): boolean {
  return !stages.length || stages.some(({ plugin }) => !plugin.fullSize);
}

/** The kernels that a phase runs on. One with no scales works on the host's arrays, so it is kept off a device. */
export function kernelsFor(kernels: Kernels, phase: Pick<Phase, "stages">): Kernels {
  return kernels.device && !hasScales(phase) ? kernels.device.host : kernels;
}

/** Whether a phase's stages can work on the picture itself: no momentum needs the old one, and no loss pass spoils it. */
export function runsInPlace(phase: Phase): boolean {
  return !phase.momentum && !hasScales(phase) && !phase.stages.some(({ plugin }) => plugin.apply);
}

/** Whether a plan's sizes follow its reference's. */
export function followsReference(plan: Plan): boolean {
  return plan.schedule.some(({ side }) => side !== undefined);
}

/** A size at a share of itself. */
export function sizeAt({ width, height }: Size, resolution: number): Size {
  return { width: Math.round(width * resolution), height: Math.round(height * resolution) };
}

/** The sizes on the way up from one to another, each twice the last. It has at least the end. */
function doublings(from: number, to: number): number[] {
  const steps = [to];
  while (steps[0] / 2 > from) steps.unshift(steps[0] / 2);
  return steps;
}

/** The schedule for a reference of some size. Once a phase has followed the reference, none is coarser than the last. */
function unscaledPhases(plan: Plan, reference: Size): Unscaled[] {
  const phases: Unscaled[] = [];
  let following = false;
  for (const entry of plan.schedule) {
    const { side, iterations, noise, momentum = plan.momentum, tolerance = plan.tolerance } = entry;
    const last = phases.at(-1)?.resolution ?? 0;
    const halvings = side === undefined ? 0 : Math.max(0, Math.round(Math.log2(shortSide(reference) / side)));
    const resolution = Math.max(entry.resolution / 2 ** halvings, following ? last : 0);
    const steps = entry.doubling && last ? doublings(last, resolution) : [resolution];
    const stages = plan.stages.filter(({ id }) => runsIn(entry, id));
    const doneBefore = (step: number): number => Math.ceil(iterations * step / steps.length);
    steps.forEach((resolution, step) => {
      phases.push({
        resolution,
        iterations: doneBefore(step + 1) - doneBefore(step),
        noise,
        momentum,
        tolerance,
        stages,
        measureAll: entry.measureAll,
      });
    });
    following ||= side !== undefined;
  }
  return phases;
}

/** The resolution of the finest phase that has scales, or 0 if none has. */
export function filteredResolution(plan: Plan, reference: Size): number {
  return Math.max(0, ...unscaledPhases(plan, reference).filter(hasScales).map(({ resolution }) => resolution));
}

/** J for some references: the coarsest wavelength must fit in each about six times, and twice that for each headroom. */
export function scalesFor({ scales, headroom }: Filters, references: readonly Size[]): number {
  const side = Math.min(...references.map(shortSide));
  return Math.max(1, Math.min(scales, Math.floor(Math.log2(side)) - 2 - headroom));
}

/** The scaling of a plan for some references. */
export function scalingFor(plan: Plan, references: readonly Size[]): Scaling {
  const size = { width: references[0].width, height: references[0].height };
  const filtered = filteredResolution(plan, size);
  return { size, scales: scalesFor(plan.filters, references.map((reference) => sizeAt(reference, filtered))) };
}

/**
 * A plan's phases. One that would be left with no scale runs at the size that has one. One that needs no scales runs
 * where a `canvas` is at least `LEAST_SIDE` across: its targets are the same at any size.
 */
export function phasesOf(plan: Plan, { size, scales }: Scaling, canvas?: Size): Phase[] {
  const filtered = filteredResolution(plan, size);
  const leastPlain = canvas ? 2 ** Math.min(0, Math.ceil(Math.log2(LEAST_SIDE / shortSide(canvas)))) : 0;
  return unscaledPhases(plan, size).map((phase) => {
    if (!hasScales(phase)) return { ...phase, resolution: Math.max(phase.resolution, leastPlain), scales: 1 };
    const resolution = Math.max(phase.resolution, filtered * 2 ** (1 - scales));
    return { ...phase, resolution, scales: scales + Math.round(Math.log2(resolution / filtered)) };
  });
}

/** The least side of a canvas that holds a plan's scales. */
export function leastCanvas(plan: Plan, { size, scales }: Scaling): number {
  const filtered = filteredResolution(plan, size);
  return Math.max(LEAST_SIDE, filtered && Math.ceil((2 << scales) / filtered));
}

/** Refuses a canvas that is too small for a plan's scales. */
export function checkCanvas(canvas: Size, plan: Plan, { size, scales }: Scaling): void {
  const { width, height } = canvas;
  if (!Number.isInteger(width) || !Number.isInteger(height)) {
    throw new InputError(`A canvas of ${width}×${height} is not possible. Give whole numbers of pixels.`);
  }
  const filtered = filteredResolution(plan, size);
  const least = leastCanvas(plan, { size, scales });
  if (shortSide(canvas) >= least) return;
  const fitting = Math.floor(Math.log2(shortSide(canvas) * filtered)) - 1;
  const fewer = shortSide(canvas) >= LEAST_SIDE && fitting > 0 ? `, or set filters.scales to ${fitting}` : "";
  const need = filtered ? ` for ${scales} scales` : "";
  throw new InputError(`A canvas of ${width}×${height} is too small${need}. Use at least ${least}×${least}${fewer}.`);
}
