/** From a recipe to what Weft is given. A run and the command that repeats it are both made from this. */
import { type Image, InputError, type SynthesizeOptions } from "../../core.ts";
import { keepsSize } from "../model/settings.ts";
import { type Layer, strokesOf } from "../model/strokes.ts";
import { cropIn, type Recipe, scaled, shortSide, usedBox, type Work } from "../model/work.ts";
import { guideOf, maskOf } from "./layers.ts";
import { cropped, imageIn } from "./pictures.ts";

/** Weft stretches a guide to the canvas, so it need be no larger than this. */
const MOST_GUIDE_SIDE = 2048;

/** The options that are pictures painted in the studio. */
export type Painted = Partial<Record<"mask" | "sampleMask" | "referenceGuide" | "guide", Image>>;

/** The reference and its maps, cropped. */
export async function referenceImages(work: Work): Promise<Image[]> {
  const images: Image[] = [];
  for (const [index, { file }] of work.reference.pictures.entries()) {
    const crop = cropIn(work, index);
    const whole = await imageIn(file);
    images.push(crop ? cropped(whole, crop) : whole);
  }
  return images;
}

function guidesOf({ work, options: { size } }: Recipe): Painted {
  const canvas = scaled(size, Math.min(1, MOST_GUIDE_SIDE / Math.max(size.width, size.height)));
  const guide = guideOf(strokesOf(work.strokes, "guide"), canvas, { x: 0, y: 0, ...canvas });
  if (!guide) return {};
  const referenceGuide = guideOf(strokesOf(work.strokes, "referenceGuide"), work.reference.pictures[0], usedBox(work));
  if (referenceGuide) return { referenceGuide, guide };
  throw new InputError(
    "The canvas has a guide, but the reference has none. In Paint, mark what each colour stands for.",
  );
}

/** The layers that a recipe's job uses. */
export function paintedOptions(recipe: Recipe): Painted {
  const { work, job } = recipe;
  const maskIn = (layer: Layer): Image | undefined =>
    maskOf(strokesOf(work.strokes, layer), work.reference.pictures[0], usedBox(work));
  if (job === "new") return { sampleMask: maskIn("sample"), ...guidesOf(recipe) };
  const mask = maskIn("hole");
  if (job === "fill" && !mask) throw new InputError("There is no hole to fill. In Paint, brush over what should go.");
  return { mask, sampleMask: maskIn("sample") };
}

/** The options that are numbers, words and switches. */
export function plainOptions({ work, job, options, pick }: Recipe): SynthesizeOptions {
  return {
    ...options,
    size: keepsSize(job) ? undefined : options.size,
    referenceSize: options.referenceSize < shortSide(usedBox(work)) ? options.referenceSize : "full",
    tile: job === "tile" || undefined,
    extend: job === "extend" || undefined,
    keepLayout: pick && true,
  };
}
