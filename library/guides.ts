/** Guides say what is where in the references, and what should go where on the canvas. They become regions. */
import type { Reference } from "../engine/run/channels.ts";
import { z } from "../engine/zod.ts";
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";
import { type Colour, colourAt, type Legend, legendOf, weigh } from "../image/legend.ts";
import { regionsAt, stretched, toneRegions, tonesOf, tonesOfReference, withoutSlivers } from "../image/regions.ts";
import { resize } from "../image/resize.ts";
import { checkImage, sameSize } from "./material.ts";

/** The most regions. Each has statistics of its own, and a byte in the cue of a patch. */
const MOST_REGIONS = 8;

/** A colour this far from every mix of two labels is none of theirs, and a guide may have this share of such pixels. */
const STRANGE_COLOUR = 0.35;
const MOST_STRANGE = 0.01;

/** A guide is a picture's alpha if it differs from that by less than this, on average. */
const SAME_AS_ALPHA = 0.02;

/** How to take the references' guides. */
export interface GuideOptions {
  /**
   * What should go where on the canvas: flat colours or soft greys, of any size. "alpha" is the first reference's, and
   * keeps its outline. Default: the first `referenceGuide`, if that is a picture or "alpha".
   */
  readonly guide?: Image | "alpha";
  /**
   * What is where in each reference, in the colours of `guide`. With "alpha", `guide` is the result's outline.
   * Default, with `guide`: "tones", which matches the guide's greys to the reference's own.
   */
  readonly referenceGuide?: Image | readonly Image[] | "alpha" | "tones";
}

const colourSchema = z.array(z.number().min(0).max(1)).length(4);

/** What a guide's colours mean to a model. */
export const guidanceSchema = z.union([
  z.literal(["tones", "alpha"]),
  z.object({ colours: z.array(colourSchema).min(2).max(MOST_REGIONS), isPainted: z.boolean() }),
]);
export type Guidance = z.output<typeof guidanceSchema>;

/** What directs a canvas. */
export interface Direction {
  readonly regions: readonly Float32Array[];
  /** The alpha that the result is to have. */
  readonly outline?: Float32Array;
}

function checkGuide(guide: Image, name: string): void {
  checkImage(guide, name);
  if (guide.planes.every((plane) => plane.every((value) => value >= 0 && value <= 1))) return;
  throw new InputError(`${name} has values outside 0 to 1. Give a picture of flat colours or soft greys.`);
}

function scaled(image: Image, size: Size): Image {
  return sameSize(image, size) ? image : resize(image, size);
}

/** The alpha among the first `planes` planes of a picture, as a grey picture. */
function alphaOf(image: Image, planes = image.planes.length): Image | undefined {
  if (planes % 2) return undefined;
  return { width: image.width, height: image.height, planes: [image.planes[planes - 1]] };
}

/** The shape that a guide shows: its alpha, or else its greys. */
function shapeOf(guide: Image, size: Size): Float32Array {
  return scaled(alphaOf(guide) ?? { ...guide, planes: [tonesOf(guide)] }, size).planes[0];
}

function isOutline(guide: Image | undefined, alpha: Image | undefined): boolean {
  if (!guide || !alpha) return false;
  const [own] = alpha.planes;
  const gap = shapeOf(guide, alpha).reduce((sum, value, at) => sum + Math.abs(value - own[at]), 0);
  return gap < SAME_AS_ALPHA * own.length && own.some((value) => value < 0.5);
}

function insideAndOut(outline: Float32Array): Float32Array[] {
  return [outline.map((inside) => 1 - inside), outline];
}

function colourText(colour: Colour): string {
  const hex = (value: number): string => Math.round(255 * value).toString(16).padStart(2, "0");
  return `#${colour.slice(0, 3).map(hex).join("")}`;
}

/** A guide's regions at a size. It is weighed at the smaller of its own size and that. */
function regionsOf(guide: Image, legend: Legend, size: Size, onStrange?: (colour: Colour) => void): Float32Array[] {
  const weighed = guide.width * guide.height > size.width * size.height ? resize(guide, size) : guide;
  const { regions, misses } = weigh(weighed, legend);
  const strange = misses.reduce((count, miss) => count + Number(miss > STRANGE_COLOUR), 0);
  if (legend.isPainted && strange > MOST_STRANGE * misses.length) {
    onStrange?.(colourAt(weighed, misses.indexOf(misses.reduce((a, b) => Math.max(a, b)))));
  }
  return regionsAt(legend.isPainted ? withoutSlivers(regions, weighed, legend) : regions, weighed, size);
}

function checkedLegend(guides: readonly Image[], references: number): Legend {
  if (guides.length !== references) {
    throw new InputError([
      `There ${references > 1 ? `are ${references} references` : "is one reference"}, and ${guides.length} of `,
      { option: "referenceGuide" },
      ". Give one for each.",
    ]);
  }
  const legend = legendOf(guides);
  const { length } = legend.colours;
  if (length >= 2 && length <= MOST_REGIONS) return legend;
  const count = length < 2 ? "only one colour" : `${length} colours`;
  throw new InputError(`The reference's guide has ${count}. Paint 2 to ${MOST_REGIONS} regions on it, or soft greys.`);
}

/** References with their regions, and what those mean. The picture itself is the first `planes` planes of each. */
export function guided(
  references: readonly Reference[],
  planes: number,
  { guide, referenceGuide = guide && (guide === "alpha" ? "alpha" : "tones") }: GuideOptions,
): { references: readonly Reference[]; guidance?: Guidance } {
  if (!referenceGuide) return { references };
  const isNamed = referenceGuide === "alpha" || referenceGuide === "tones";
  const guides = isNamed ? [] : [referenceGuide].flat();
  for (const own of guides) checkGuide(own, "The reference's guide");
  const drawn = guide === "alpha" ? undefined : guide;
  if (drawn) checkGuide(drawn, "The guide");
  const withRegions = (regionsFor: (image: Image, index: number) => Float32Array[]): Reference[] =>
    references.map((reference, index) => ({ ...reference, regions: regionsFor(reference.image, index) }));

  const alpha = alphaOf(references[0].image, planes);
  if (referenceGuide === "alpha" || guide === "alpha" || isOutline(guides[0] ?? drawn, alpha)) {
    if (!alpha) {
      throw new InputError("The reference has no transparent pixel, so its alpha is no guide. Give a picture.");
    }
    return { references: withRegions((image) => insideAndOut(image.planes[planes - 1])), guidance: "alpha" };
  }
  if (isNamed) {
    const tones = (image: Image): Float32Array => tonesOfReference({ ...image, planes: image.planes.slice(0, planes) });
    return { references: withRegions((image) => toneRegions(tones(image))), guidance: "tones" };
  }
  const legend = checkedLegend(guides, references.length);
  return {
    references: withRegions((image, index) => regionsOf(guides[index], legend, image)),
    guidance: { ...legend, colours: legend.colours.map((colour) => [...colour]) },
  };
}

/** The picture that guides the canvas, if one does. A model has no `reference`. */
export function canvasGuide(
  { guide, referenceGuide }: GuideOptions,
  guidance: Guidance | undefined,
  reference?: Reference,
): Image | undefined {
  if (!guidance && !guide) return undefined;
  if (!guidance) {
    throw new InputError([
      "This model has no regions for a guide to place. Analyze the reference again, with ",
      { option: "referenceGuide" },
      ': a picture, or "tones".',
    ]);
  }
  if (guide && guide !== "alpha") {
    checkGuide(guide, "The guide");
    return guide;
  }
  if (reference && guidance === "alpha") return alphaOf({ ...reference.image, planes: reference.regions! });
  if (reference && typeof referenceGuide === "object") return [referenceGuide].flat()[0];
  throw new InputError([
    "The texture has regions, so it needs a picture of where they go. Give ",
    { option: "guide" },
    ".",
  ]);
}

/** What a guide asks of a canvas. */
export function directionOf(guide: Image, guidance: Guidance, size: Size): Direction {
  if (guidance === "alpha") {
    const outline = shapeOf(guide, size);
    return { regions: insideAndOut(outline), outline };
  }
  if (guidance === "tones") {
    const { width, height } = guide;
    return { regions: toneRegions(scaled({ width, height, planes: [stretched(tonesOf(guide))] }, size).planes[0]) };
  }
  const refuse = (colour: Colour): never => {
    throw new InputError(
      `The guide has the colour ${colourText(colour)}, which the reference's guide lacks. ` +
        `Paint it in these: ${guidance.colours.map(colourText).join(", ")}.`,
    );
  };
  return { regions: regionsOf(guide, guidance, size, refuse) };
}
