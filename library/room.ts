/** Refuses a job that does not fit in memory, before any work. A fill is laid out here, since its windows decide that. */
import { checkFits, type Demand } from "../engine/run/memory.ts";
import type { Size } from "../image/image.ts";
import { sizeOf } from "../image/view.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { isFirstVersion } from "./checkpoint.ts";
import { type Fill, planFill, planFirstVersionFill } from "./fill/windows.ts";
import { type Job, picturesOf } from "./job.ts";
import type { Prepared } from "./references.ts";
import { fieldAround } from "./tile_set.ts";
import { canvasFor } from "./wrap.ts";

/** The size of a job's results. */
export function resultSize({ subject, options }: Job): Size {
  return options.size ?? (subject.kind === "model" ? subject.model.size : subject.prepared.references[0].image);
}

function demandOf({ subject, options, pipeline: { plan }, scaling: { size, scales }, channels }: Job): Demand {
  const references = subject.kind === "model" ? undefined : picturesOf(subject);
  return { plan, size, scales, channels, references, hasRegions: options.guide !== undefined };
}

/** Checks a canvas that holds a result of `size`, and advises in the result's terms. */
function checkCanvasFor(kernels: Kernels, demand: Demand, canvas: Size, size: Size): void {
  const gutter = { width: canvas.width - size.width, height: canvas.height - size.height };
  checkFits(kernels, { ...demand, gutter }, canvas, "canvas");
}

/** Checks a job that makes new textures. */
export function checkTextureFits(kernels: Kernels, job: Job): void {
  const { subject, options, pipeline, scaling, items } = job;
  const size = resultSize(job);
  if (items.some(({ tileSet }) => tileSet?.tile)) {
    checkCanvasFor(kernels, { ...demandOf(job), isFill: true }, fieldAround(size, pipeline.plan, scaling), size);
  }
  // A canvas that is the reference's size is checked with the reference, as the analysis starts.
  if (options.size || options.wrap || subject.kind === "model") {
    checkCanvasFor(kernels, demandOf(job), canvasFor(size, options.wrap), size);
  }
}

function pixelsOf({ width, height }: Size): number {
  return width * height;
}

/** Lays out a fill whose windows fit. */
export function fillThatFits(kernels: Kernels, job: Job, prepared: Prepared): Fill {
  const { options, pipeline: { plan }, checkpoint } = job;
  const demand = { ...demandOf(job), isFill: true };
  const size = resultSize(job);
  const [picture, ...others] = picturesOf(job.subject);
  // An extension that is mostly new takes one canvas, and even laying it out takes a plane of its size.
  const isMostlyNew = options.extend && pixelsOf(size) > 2 * pixelsOf(picture);
  if (isMostlyNew) checkCanvasFor(kernels, demand, canvasFor(size, "none"), size);
  const fill = (checkpoint && isFirstVersion(checkpoint) ? planFirstVersionFill : planFill)(prepared, plan, options);
  if (isMostlyNew) return fill;
  for (const view of ["canvas", "studied"] as const) {
    const largest = fill.windows.reduce((a, b) => pixelsOf(sizeOf(b[view])) > pixelsOf(sizeOf(a[view])) ? b : a);
    const own = { ...demand, ...largest.scaling, references: [sizeOf(largest.studied), ...others] };
    checkFits(kernels, own, sizeOf(largest[view]), "reference");
  }
  return fill;
}
