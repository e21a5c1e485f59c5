/** From the pictures that a user gives to the references that the engine measures. */
import type { Plan } from "../engine/pipeline/plan.ts";
import type { Reference } from "../engine/run/channels.ts";
import { LEAST_SIDE } from "../engine/run/phases.ts";
import { InputError, type Message } from "../errors.ts";
import { withoutHiddenColours } from "../image/cutout.ts";
import { greyOf } from "../image/grey.ts";
import type { Image, Size } from "../image/image.ts";
import { lightingOf, relit } from "../image/lighting.ts";
import { union } from "../image/masks.ts";
import { isReal, unknownPixels } from "../image/real.ts";
import { fitShortSide, resize, resizeMask } from "../image/resize.ts";
import { spreadInto } from "../image/spread.ts";
import { total } from "../kernels/arrays.ts";
import { checkLevels, levelledReference, type LevelOptions, wantsLevels } from "./levels.ts";
import { type Guidance, guided, type GuideOptions } from "./guides.ts";
import { applyMasks, checkMaskOptions, LEAST_SAMPLE, type Masked, type MaskOptions } from "./mask.ts";
import {
  alike,
  checkImage,
  forEngine,
  formatsOf,
  inOwnUnits,
  isEmptyBlue,
  type MapFormat,
  type MaterialMap,
  sameSize,
  sizeText,
} from "./material.ts";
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
export interface ReferenceOptions extends MaskOptions, GuideOptions, LevelOptions, NoticeOptions {
  /** The short side to scale larger references down to. Default: the pipeline's, else 256, or "full" with `mask`, `extend` or `tile`. */
  readonly referenceSize?: number | "full";
  /** A weight for each reference: blend their statistics, in place of pooling them. */
  readonly weights?: readonly number[];
  /** Maps that line up with the one reference, to synthesize with it. One of its shape is scaled to its size. */
  readonly maps?: readonly MaterialMap[];
  /** Take smooth changes of light out of the references. */
  readonly evenLighting?: boolean;
  /** Use one channel: brightness, with no alpha. */
  readonly grey?: boolean;
}

/** What messages call the pictures. */
export interface Names {
  readonly references?: readonly string[];
  readonly mask?: string;
  readonly sampleMask?: string;
  readonly maps?: readonly string[];
  /** More to say of a reference that is scaled down. */
  readonly scalingAdvice?: string;
}

/** What a fill needs of the first reference, at its prepared size. */
export interface Original {
  /** The planes of its stack in their own units, with their light and all that is hidden or unknown. */
  readonly planes: readonly Float32Array[];
  /** The pixels to fill, and those that are unknown. */
  readonly hole?: Float32Array;
  readonly unknown?: Float32Array;
  /** The light, if it was taken out of the reference. */
  readonly light?: readonly Float32Array[];
  /** The resolution of each picture of the stack. */
  readonly resolutions: readonly Image["resolution"][];
}

/** References that are ready to measure: stacked with their maps, and between 0 and 1. */
export interface Prepared {
  readonly references: readonly Reference[];
  readonly formats: readonly MapFormat[];
  readonly original: Original;
  /** What the regions of the references mean, if they have any. */
  readonly guidance?: Guidance;
}

/** Refuses a size that no reference can be scaled to. */
export function checkReferenceSize(referenceSize: ReferenceOptions["referenceSize"]): void {
  if (referenceSize !== "full" && !(Number.isInteger(referenceSize) && referenceSize! >= LEAST_SIDE)) {
    throw new InputError(
      `The reference size is ${referenceSize}. Give a whole number from ${LEAST_SIDE} up, or "full".`,
    );
  }
}

function checkCall(count: number, { referenceSize, weights, maps }: ReferenceOptions): void {
  if (!count) throw new InputError("There is no reference. Give at least one picture.");
  checkReferenceSize(referenceSize);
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
}

/** A checked picture, whose depth says whether it is real data. */
function admitted(image: Image, name: string): Image {
  checkImage(image, name);
  return isReal(image) ? { ...image, depth: 32 } : image;
}

/** The picture, unless it is too small to be a texture. */
export function largeEnough(image: Image, name: string): Image {
  if (Math.min(image.width, image.height) >= LEAST_SIDE) return image;
  throw new InputError(
    `${name}: it is ${sizeText(image)}, too small to be a texture. Give one of at least ${LEAST_SIDE}×${LEAST_SIDE}.`,
  );
}

function admitReference(given: Image, name: string): Image {
  return largeEnough(admitted(given, name), name);
}

/** Whether one size is another scaled, to within the rounding of a pixel. */
function sameShape(a: Size, b: Size): boolean {
  return Math.abs(a.width * b.height - a.height * b.width) < Math.max(a.width, a.height, b.width, b.height);
}

/** A checked map, at the reference's size. */
function admitMap(
  map: MaterialMap,
  name: string,
  reference: Size,
  referenceName: string,
  options: NoticeOptions,
): MaterialMap {
  const image = admitted(map?.image, name);
  if (map.normal && image.planes.length < 3) {
    throw new InputError(`${name} is grey, so it holds no normals. Give an RGB one.`);
  }
  if (map.normal && isEmptyBlue(image.planes[2])) {
    notify(options, `${name} has an empty blue, so it is taken to hold X and Y alone. The result's blue is empty too.`);
  }
  if (sameSize(image, reference)) return { ...map, image };
  if (!sameShape(image, reference)) {
    throw new InputError(
      `${name}: this map is ${sizeText(image)}, but ${referenceName} is ${
        sizeText(reference)
      }. Give maps of its shape.`,
    );
  }
  notify(
    options,
    `${name} is rescaled from ${sizeText(image)} to ${sizeText(reference)}, the size of ${referenceName}.`,
  );
  return { ...map, image: resize(image, reference) };
}

/** A picture's planes and its maps', with nothing of their own left where the picture is a cut-out and is clear. */
function visiblePlanes(image: Image, maps: readonly MaterialMap[]): Float32Array[] {
  const visible = withoutHiddenColours(image);
  const alpha = image.planes[image.planes.length - 1];
  const mapPlanes = maps.flatMap(({ image: map }) => {
    // A map that has alpha of its own is packed with data.
    if (visible === image || map.planes.length % 2 === 0) return map.planes;
    return withoutHiddenColours({ ...map, planes: [...map.planes, alpha] }).planes.slice(0, -1);
  });
  return [...visible.planes, ...mapPlanes];
}

/** A reference on its way: its stack as the engine takes it, and what its masks mark. */
interface Stacked extends Masked {
  readonly unknown?: Float32Array;
}

function stacked(masked: Masked, maps: readonly MaterialMap[], formats: readonly MapFormat[]): Stacked {
  const { width, height } = masked.image;
  const planes = forEngine(visiblePlanes(masked.image, maps), formats);
  const unknown = formats.some(({ units }) => units) ? unknownPixels(planes) : undefined;
  const known = unknown ? planes.map((plane) => spreadInto(plane, unknown, masked.image)) : planes;
  const image = { width, height, planes: known, depth: masked.image.depth === 8 ? 8 : 16 } as const;
  return { image, hole: masked.hole, ignored: union(masked.ignored, unknown), unknown };
}

/** A reference at a smaller size. Its hole is filled first, so that nothing of it bleeds out. */
function scaledTo(size: Size, { image, hole, ignored, unknown }: Stacked): Stacked {
  const planes = image.planes.flatMap((plane) =>
    resize({ ...image, planes: [hole ? spreadInto(plane, hole, image) : plane] }, size).planes
  );
  const scaled = (mask?: Float32Array): Float32Array | undefined => mask && resizeMask(mask, image, size);
  return {
    image: { ...image, ...size, planes },
    hole: scaled(hole),
    ignored: scaled(ignored),
    unknown: scaled(unknown),
  };
}

function checkSample({ ignored }: Stacked, name: string, isScaled: boolean): void {
  const count = ignored ? ignored.length - total(ignored) : Infinity;
  if (count >= LEAST_SAMPLE) return;
  throw new InputError([
    `${name}: only ${count} of its pixels are known and unmasked, and ${LEAST_SAMPLE} are needed to learn from. Give `,
    isScaled ? { option: "referenceSize", value: "full" } : "a picture with more",
    ".",
  ]);
}

/** Checks, masks, stacks, scales and evens references. */
export function prepareReferences(
  given: readonly Image[],
  options: ReferenceOptions & { referenceSize: number | "full" },
  names: Names = {},
): Prepared {
  const { referenceSize, evenLighting } = options;
  const nameOf = (i: number): string =>
    names.references?.[i] ?? (given.length > 1 ? `Reference ${i + 1}` : "The reference");
  checkCall(given.length, options);
  checkMaskOptions(options);
  const images = given.map((image, i) => admitReference(image, nameOf(i)));
  const masked = applyMasks(images[0], options, { ...names, image: nameOf(0) });
  const maps = (options.maps ?? []).map((map, i) =>
    admitMap(map, names.maps?.[i] ?? `Map ${i + 1}`, images[0], names.references?.[0] ?? "the reference", options)
  );
  const pictures = alike(images.with(0, masked.image).map((image) => options.grey ? greyOf(image) : image));
  const formats = formatsOf(pictures, maps);
  checkLevels(options, formats[0].depth === 32);

  const scaled = pictures.map((image, i) => {
    const whole = stacked(i === 0 ? { ...masked, image } : { image }, maps, formats);
    const size = fitShortSide(image, referenceSize === "full" ? Infinity : referenceSize);
    const isScaled = !sameSize(size, image);
    if (isScaled) notify(options, scaledNotice(nameOf(i), image, size, names.scalingAdvice));
    const reference = isScaled ? scaledTo(size, whole) : whole;
    checkSample(reference, nameOf(i), isScaled);
    return reference;
  });
  const lights = scaled.map(({ image, ignored }) =>
    evenLighting ? lightingOf({ ...image, planes: image.planes.slice(0, formats[0].planes) }, ignored) : undefined
  );
  const references = scaled.map(({ image, ignored }, i) => {
    const reference = { image: lights[i] ? relit(image, lights[i], -1) : image, hole: ignored };
    // Real data is not clipped, so it loses nothing by getting its levels only at the end.
    const isLevelled = wantsLevels(options) && formats[0].depth !== 32;
    return isLevelled ? levelledReference(reference, formats[0].planes < 3 ? 1 : 3, options) : reference;
  });
  const original = {
    ...originalOf([pictures[0], ...maps.map(({ image }) => image)], scaled[0], formats),
    light: lights[0],
  };
  return { ...guided(references, formats[0].planes, options), formats, original };
}

/** A first reference that was not scaled keeps its very own samples. */
function originalOf(
  pictures: readonly Image[],
  { image, hole, unknown }: Stacked,
  formats: readonly MapFormat[],
): Original {
  if (sameSize(pictures[0], image)) {
    const resolutions = pictures.map(({ resolution }) => resolution);
    return { planes: pictures.flatMap(({ planes }) => planes), hole, unknown, resolutions };
  }
  const planes = inOwnUnits(
    image.planes.map((plane) => plane.map((value, at) => unknown?.[at] ? NaN : value)),
    formats,
  );
  return { planes, hole, unknown, resolutions: [] };
}

/** What to say when a reference has been scaled down. */
export function scaledNotice(name: string, from: Size, to: Size, advice?: string): Message {
  return [
    `${name} is scaled down from ${sizeText(from)} to ${sizeText(to)}; `,
    { option: "referenceSize" },
    " changes that.",
    advice ? ` ${advice}` : "",
  ];
}
