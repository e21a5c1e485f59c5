/** A material is a picture and its maps, such as height and normals. They are synthesized as one stack of planes. */
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";
import { hasOpacity, isWithinPicture, rangeOf } from "../image/real.ts";
import { fromUnits, intoUnits, PICTURE_UNITS, type Units, unitsFor } from "../image/units.ts";

/** The most planes in a stack. */
export const MOST_PLANES = 32;

/** Normals whose components go from −1 to 1, where a picture stores 0.5 for zero. */
const SIGNED_NORMAL_UNITS: Units = { offset: -1, scale: 2 };

/** A blue that stays under this is empty: a normal that points out of the surface has one over 0.5. */
const EMPTY_BLUE = 0.1;

/** A map that lines up with the reference, such as its height or its roughness. */
export interface MaterialMap {
  readonly image: Image;
  /** It holds normals as RGB, and the result's are to have unit length. With an empty blue, it holds only X and Y. */
  readonly normal?: boolean;
  /** What a model calls it, so that its result can be asked for by name. */
  readonly name?: string;
}

/** How one picture of a material, the reference or a map, lies in the stack. */
export interface MapFormat extends Pick<Image, "depth" | "profile" | "colourChunks"> {
  readonly planes: number;
  readonly normal?: boolean;
  readonly name?: string;
  /** For real data: each plane's units. */
  readonly units?: readonly Units[];
}

/** A size as text. */
export function sizeText({ width, height }: Size): string {
  return `${width}×${height}`;
}

/** Whether two sizes are the same. */
export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

/** Refuses something that is not a picture. */
export function checkImage(image: Image, name: string): void {
  const { width, height, planes } = image ?? {};
  const whole = (side: number): boolean => Number.isInteger(side) && side > 0;
  const fits = (plane: unknown): boolean => plane instanceof Float32Array && plane.length === width * height;
  if (
    !whole(width) || !whole(height) || !Array.isArray(planes) || !planes.length || planes.length > 4 ||
    !planes.every(fits)
  ) {
    throw new InputError(
      `${name} is not a picture. Give { width, height, planes }, with 1 to 4 Float32Arrays of width × height values.`,
    );
  }
}

/** A picture with at least as many colours as `planes` stands for, and alpha just if that has it. */
export function withPlanes(image: Image, planes: number): Image {
  const own = image.planes;
  const colours = own.slice(0, own.length < 3 ? 1 : 3);
  const alpha = own.length % 2 ? new Float32Array(own[0].length).fill(1) : own[own.length - 1];
  const widened = planes >= 3 && colours.length === 1 ? [own[0], own[0], own[0]] : colours;
  return { ...image, planes: planes % 2 ? widened : [...widened, alpha] };
}

/** Pictures that all have the planes, and the depth, that any of them has. */
export function alike(images: readonly Image[]): Image[] {
  const counts = images.map(({ planes }) => planes.length);
  const planes = (counts.some((count) => count >= 3) ? 3 : 1) + (counts.some((count) => count % 2 === 0) ? 1 : 0);
  const depth = ([32, 16] as const).find((bits) => images.some((image) => image.depth === bits)) ?? 8;
  // A grey profile can serve for colour, but one for colour is better.
  const profiled = images.filter(({ profile }) => profile);
  const { profile } = profiled.find((image) => image.planes.length >= 3) ?? profiled[0] ?? {};
  return images.map((image) => ({ ...withPlanes(image, planes), depth, profile }));
}

function unitsOf(samples: readonly Image[], normal: boolean | undefined): Units[] {
  const { planes } = samples[0];
  const isSigned = normal && !isWithinPicture(rangeOf(planes.slice(0, 3)));
  return planes.map((_, c) => {
    if (c === planes.length - 1 && samples.every(hasOpacity)) return PICTURE_UNITS;
    if (normal && c < 3) return isSigned ? SIGNED_NORMAL_UNITS : PICTURE_UNITS;
    return unitsFor(samples.map((sample) => sample.planes[c]));
  });
}

/** The formats of a stack: first that of the references, which are `alike`, and then each map's. */
export function formatsOf(references: readonly Image[], maps: readonly MaterialMap[]): MapFormat[] {
  const all: readonly MaterialMap[] = [{ image: references[0] }, ...maps];
  const count = all.reduce((sum, { image }) => sum + image.planes.length, 0);
  if (count > MOST_PLANES) {
    throw new InputError(
      `The reference and its maps have ${count} channels, and the limit is ${MOST_PLANES}. Give fewer maps.`,
    );
  }
  return all.map(({ image, normal, name }, i) => {
    const { planes, depth = 8, profile, colourChunks } = image;
    const units = depth === 32 ? unitsOf(i === 0 ? references : [image], normal) : undefined;
    return { planes: planes.length, depth, profile, colourChunks, normal, name, units };
  });
}

function unitsByPlane(formats: readonly MapFormat[]): Units[] {
  return formats.flatMap(({ planes, units }) => units ?? new Array<Units>(planes).fill(PICTURE_UNITS));
}

/** A stack's planes, or its first few, as the engine takes them. */
export function forEngine(planes: readonly Float32Array[], formats: readonly MapFormat[]): Float32Array[] {
  const units = unitsByPlane(formats);
  return planes.map((plane, c) => fromUnits(plane, units[c]));
}

/** Puts the engine's planes into their own units, in place, and returns them. */
export function inOwnUnits(planes: Float32Array[], formats: readonly MapFormat[]): Float32Array[] {
  const units = unitsByPlane(formats);
  planes.forEach((plane, c) => intoUnits(plane, units[c]));
  return planes;
}

/** Whether a normal map's blue holds nothing, as in the two-channel maps of game engines, which work Z out themselves. */
export function isEmptyBlue(blue: Float32Array): boolean {
  return blue.every((value) => value === blue[0]) || blue.every((value) => value < EMPTY_BLUE);
}

/** Scales normals to unit length, in place. They are stored with 0.5 for zero. */
function normaliseMap([xs, ys, zs]: readonly Float32Array[]): void {
  if (isEmptyBlue(zs)) return;
  for (let at = 0; at < xs.length; at++) {
    const x = xs[at] - 0.5;
    const y = ys[at] - 0.5;
    // A normal with no direction points straight up.
    const z = zs[at] - 0.5 || 1e-9;
    const scale = 0.5 / Math.sqrt(x * x + y * y + z * z);
    xs[at] = 0.5 + scale * x;
    ys[at] = 0.5 + scale * y;
    zs[at] = 0.5 + scale * z;
  }
}

/** The planes of each picture of a stack. */
function planesByMap(planes: readonly Float32Array[], formats: readonly MapFormat[]): Float32Array[][] {
  const rest = [...planes];
  return formats.map((format) => rest.splice(0, format.planes));
}

/** Scales the normals of a stack to unit length, in place. */
export function normalise(planes: readonly Float32Array[], formats: readonly MapFormat[]): void {
  planesByMap(planes, formats).filter((_, i) => formats[i].normal).forEach(normaliseMap);
}

/** The pictures of a stack: the reference's counterpart, then each map's. */
export function unstack(
  { width, height }: Size,
  planes: readonly Float32Array[],
  formats: readonly MapFormat[],
): Image[] {
  const groups = planesByMap(planes, formats);
  return formats.map(({ depth, profile, colourChunks }, i) => {
    return { width, height, planes: groups[i], depth, profile, ...colourChunks && { colourChunks } };
  });
}
