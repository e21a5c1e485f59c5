/** From what the controls say to a recipe. */
import type { Size } from "../../core.ts";
import {
  type Job,
  type NamedPipeline,
  type Options,
  type Recipe,
  type Scale,
  scaled,
  shortSide,
  usedBox,
  type Work,
} from "./work.ts";

/** The shipped pipelines that are offered in plain words. */
export const LOOKS = {
  photo: { label: "Photographic detail", hint: "The picture's own details, rearranged. Sharp and quick." },
  hybrid: { label: "New shapes", hint: "Shapes that the picture never had, with its own surface." },
  "two-layer": { label: "The paper's statistics", hint: "Grown from noise, with no pixel copied. Softer, and slower." },
} as const;

/** One of those, or the user's own pipeline. */
export type Look = keyof typeof LOOKS | "own";

/** What the controls say. An option that is missing is left to Weft. */
export interface Settings extends Options {
  readonly job: Job;
  readonly look: Look;
  readonly ownPipeline?: NamedPipeline;
}

/** The short side of the reference for a pipeline that names none, as on the command line. */
export const USUAL_REFERENCE_SIZE = 256;

/** A seed that the studio chooses is below this, so that it is short to type. */
const RANDOM_SEEDS = 1e6;

/** With no size given, an extension is this many times as wide and as high as its picture. */
const EXTENSION = 1.5;

/** A variation is halved until its long side is at most this, but its reference keeps a side that shows the grain. */
const VARIATION_SIDE = { patches: 384, statistics: 128 };
const LEAST_VARIATION_REFERENCE = 64;

/** A seed that nobody chose. */
export function randomSeed(): number {
  return Math.floor(Math.random() * RANDOM_SEEDS);
}

/** Whether a job's result has the size of its reference. */
export function keepsSize(job: Job): boolean {
  return job === "fill" || job === "tile";
}

function preferredSide({ resolved }: NamedPipeline): number | "full" {
  return (resolved.reference as { size?: number | "full" }).size ?? USUAL_REFERENCE_SIZE;
}

/** The size of the reference as it is measured. */
export function measuredSize(work: Work, referenceSize: number): Size {
  const box = usedBox(work);
  return scaled(box, referenceSize / shortSide(box));
}

/** The sizes that a run will have. */
export function scaleOf(work: Work, settings: Settings, pipeline: NamedPipeline): Scale {
  const { job } = settings;
  const side = settings.referenceSize ?? (job === "new" ? preferredSide(pipeline) : "full");
  const referenceSize = Math.min(side === "full" ? Infinity : side, shortSide(usedBox(work)));
  const measured = measuredSize(work, referenceSize);
  if (keepsSize(job)) return { referenceSize, size: measured };
  return { referenceSize, size: settings.size ?? scaled(measured, job === "extend" ? EXTENSION : 1) };
}

/** The recipe of one run. */
export function recipeOf(work: Work, settings: Settings, pipeline: NamedPipeline): Recipe {
  const { job, seed = randomSeed(), evenLighting, backend } = settings;
  const wrap = job === "new" || job === "tile" ? settings.wrap : undefined;
  return { work, job, pipeline, options: { seed, wrap, evenLighting, backend, ...scaleOf(work, settings, pipeline) } };
}

/** A recipe made small enough to try many times. Reference and canvas shrink alike, so the layout can be kept. */
export function variationOf(recipe: Recipe): Recipe {
  const { size, referenceSize } = recipe.options;
  if (recipe.job !== "new") return recipe;
  const most = VARIATION_SIDE[preferredSide(recipe.pipeline) === "full" ? "patches" : "statistics"];
  let factor = 1;
  while (Math.max(size.width, size.height) * factor > most && referenceSize * factor >= 2 * LEAST_VARIATION_REFERENCE) {
    factor /= 2;
  }
  if (factor === 1) return recipe;
  const small = { size: scaled(size, factor), referenceSize: Math.round(referenceSize * factor) };
  return { ...recipe, options: { ...recipe.options, ...small }, finished: { size, referenceSize } };
}
