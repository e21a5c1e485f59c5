/** From the pictures that a user gives to the references that the engine measures. */
import type { Plan } from "../engine/pipeline/plan.ts";
import type { Reference } from "../engine/run/channels.ts";
import { LEAST_SIDE } from "../engine/run/phases.ts";
import { InputError, type Message } from "../errors.ts";
import type { Image } from "../image/image.ts";
import { lightingOf, relit } from "../image/lighting.ts";
import { fillHole } from "../image/masks.ts";
import { isReal, isWithinPicture, rangeOf, unknownPixels } from "../image/real.ts";
import { fitShortSide, resize } from "../image/resize.ts";
import { alike, checkImage, type MapFormat, type MaterialMap, sameSize, sizeText, stack } from "./material.ts";
import { holeOf } from "./mask.ts";
import { type NoticeOptions, notify } from "./notices.ts";

/** The short side that references are scaled down to, unless asked otherwise. */
export const REFERENCE_SIZE = 256;

/** The default `referenceSize`. A picture that is filled, extended or made to tile keeps its own. */
export function defaultReferenceSize(
  job: { mask?: unknown; extend?: boolean; tile?: boolean },
  plan: Plan,
): number | "full" {
  return job.mask || job.extend || job.tile ? "full" : plan.reference.size ?? REFERENCE_SIZE;
}

/** How to take references. */
export interface ReferenceOptions extends NoticeOptions {
  /** The short side to scale larger references down to. Default: the pipeline's, else 256, or "full" with `mask`, `extend` or `tile`. */
  readonly referenceSize?: number | "full";
  /** A weight for each reference: blend their statistics, in place of pooling them. */
  readonly weights?: readonly number[];
  /** White marks a hole in the first reference; "alpha" takes its transparent pixels. The hole is never measured. */
  readonly mask?: Image | "alpha";
  /** Black marks the hole. */
  readonly invertMask?: boolean;
  /** Maps that line up with the one reference, to synthesize with it. */
  readonly maps?: readonly MaterialMap[];
  /** Take smooth changes of light out of the references. */
  readonly evenLighting?: boolean;
}

/** What messages call the pictures. */
export interface Names {
  readonly references?: readonly string[];
  readonly mask?: string;
}

/** References that are ready to measure. */
export interface Prepared {
  readonly references: readonly Reference[];
  readonly formats: readonly MapFormat[];
  /** The first reference with its light left in, and that light if it was taken out. */
  readonly original: Image;
  readonly light?: readonly Float32Array[];
}

function checkCall(count: number, { referenceSize, weights, maps, mask, invertMask }: ReferenceOptions): void {
  if (!count) throw new InputError("There is no reference. Give at least one picture.");
  if (referenceSize !== "full" && !(Number.isInteger(referenceSize) && referenceSize! >= LEAST_SIDE)) {
    throw new InputError(
      `The reference size is ${referenceSize}. Give a whole number from ${LEAST_SIDE} up, or "full".`,
    );
  }
  if (weights && weights.length !== count) {
    throw new InputError(
      `There are ${weights.length} weights for ${count} reference${count > 1 ? "s" : ""}. Give one for each.`,
    );
  }
  if (
    weights && !(weights.every((weight) => weight >= 0 && weight < Infinity) && weights.some((weight) => weight > 0))
  ) {
    throw new InputError(`The weights are ${weights.join(", ")}. Give numbers from 0 up, and at least one above 0.`);
  }
  if (maps?.length && count > 1) {
    throw new InputError(`Maps line up with one reference, but there are ${count}. Give one.`);
  }
  if (invertMask && !mask) throw new InputError("There is no mask to invert. Give one.");
}

/** A reference at a smaller size. Its hole is filled first, so that nothing of it bleeds out. */
function scaledDown({ image, hole }: Reference, side: number): Reference {
  const size = fitShortSide(image, side);
  if (sameSize(size, image)) return { image, hole };
  const planes = image.planes.flatMap((plane) =>
    resize({ ...image, planes: [hole ? fillHole(plane, hole, image) : plane] }, size).planes
  );
  return {
    image: { ...image, ...size, planes },
    hole: hole && resize({ ...image, planes: [hole] }, size).planes[0].map((share) => Number(share > 0.1)),
  };
}

/** Checks, masks, stacks, scales and evens references. */
export function prepareReferences(
  images: readonly Image[],
  options: ReferenceOptions & { referenceSize: number | "full" },
  names: Names = {},
): Prepared {
  const { referenceSize, mask, invertMask = false, maps = [], evenLighting } = options;
  const nameOf = (i: number): string =>
    names.references?.[i] ?? (images.length > 1 ? `Reference ${i + 1}` : "The reference");
  checkCall(images.length, options);
  images.forEach((image, i) => {
    checkImage(image, nameOf(i));
    if (isReal(image) && !isWithinPicture(rangeOf(image.planes)) || unknownPixels(image.planes)) {
      throw new InputError(`${nameOf(i)} holds a NaN, or values far outside 0 to 1. Scale its samples to that range.`);
    }
    if (Math.min(image.width, image.height) >= LEAST_SIDE) return;
    throw new InputError(
      `${nameOf(i)}: it is ${
        sizeText(image)
      }, too small to be a texture. Give one of at least ${LEAST_SIDE}×${LEAST_SIDE}.`,
    );
  });
  const masked = mask && holeOf(images[0], mask, invertMask, { image: nameOf(0), mask: names.mask ?? "The mask" });
  const [first, ...others] = alike(masked ? images.with(0, masked.image) : images),
    { formats, image } = stack(first, maps);
  const scaled = [{ image, hole: masked?.hole }, ...others.map((image) => ({ image }))].map((reference, i) => {
    const smaller = scaledDown(reference, referenceSize === "full" ? Infinity : referenceSize);
    if (!sameSize(smaller.image, reference.image)) {
      notify(options, scaledNotice(nameOf(i), reference.image, smaller.image));
    }
    return smaller;
  });
  const lights = scaled.map(({ image, hole }) =>
    evenLighting ? lightingOf({ ...image, planes: image.planes.slice(0, formats[0].planes) }, hole) : undefined
  );
  const references = scaled.map((reference, i) =>
    lights[i] ? { ...reference, image: relit(reference.image, lights[i], -1) } : reference
  );
  return { references, formats, original: scaled[0].image, light: lights[0] };
}

/** What to say when a reference has been scaled down. */
export function scaledNotice(name: string, from: Pick<Image, "width" | "height">, to: Image): Message {
  return [
    `${name} is scaled down from ${sizeText(from)} to ${sizeText(to)}; `,
    { option: "referenceSize" },
    " changes that.",
  ];
}
