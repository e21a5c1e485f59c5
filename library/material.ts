/** A material is a picture and its maps, such as height and normals. They are synthesized as one stack of planes. */
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";

/** The most planes in a stack. */
export const MOST_PLANES = 32;

/** A map that lines up with the reference, such as its height or its roughness. */
export interface MaterialMap {
  readonly image: Image;
  /** It holds normals as RGB, and the result's are to have unit length. */
  readonly normal?: boolean;
  /** What a model calls it, so that its result can be asked for by name. */
  readonly name?: string;
}

/** How one picture of a material, the reference or a map, lies in the stack. */
export interface MapFormat extends Pick<Image, "depth" | "profile"> {
  readonly planes: number;
  readonly normal?: boolean;
  readonly name?: string;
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
  const { width, height, planes } = image ?? {}, whole = (side: number): boolean => Number.isInteger(side) && side > 0;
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
  const own = image.planes, colours = own.slice(0, own.length < 3 ? 1 : 3);
  const alpha = own.length % 2 ? new Float32Array(own[0].length).fill(1) : own[own.length - 1];
  const widened = planes >= 3 && colours.length === 1 ? [own[0], own[0], own[0]] : colours;
  return { ...image, planes: planes % 2 ? widened : [...widened, alpha] };
}

/** Pictures that all have the planes, and the depth, that any of them has. */
export function alike(images: readonly Image[]): Image[] {
  const counts = images.map(({ planes }) => planes.length), depth = images.some((image) => image.depth === 16) ? 16 : 8;
  const planes = (counts.some((count) => count >= 3) ? 3 : 1) + (counts.some((count) => count % 2 === 0) ? 1 : 0);
  const profile = images.find((image) => image.profile && image.planes.length >= 3 === planes >= 3)?.profile;
  return images.map((image) => ({ ...withPlanes(image, planes), depth, profile }));
}

function checkMap(map: MaterialMap, name: string, reference: Size): void {
  checkImage(map?.image, name);
  if (!sameSize(map.image, reference)) {
    throw new InputError(
      `${name} is ${sizeText(map.image)}, but the reference is ${sizeText(reference)}. Give maps of its size.`,
    );
  }
  if (map.normal && map.image.planes.length < 3) {
    throw new InputError(`${name} is grey, so it holds no normals. Give an RGB one.`);
  }
}

/** All the planes of a picture and its maps in one picture, and the format of each. */
export function stack(image: Image, maps: readonly MaterialMap[]): { formats: MapFormat[]; image: Image } {
  maps.forEach((map, i) => checkMap(map, `Map ${i + 1}`, image));
  const all: MaterialMap[] = [{ image }, ...maps];
  const planes = all.flatMap((map) => map.image.planes);
  if (planes.length > MOST_PLANES) {
    throw new InputError(
      `The reference and its maps have ${planes.length} channels, and the limit is ${MOST_PLANES}. Give fewer maps.`,
    );
  }
  const formats = all.map(({ image: { planes, depth = 8, profile }, normal, name }) => ({
    planes: planes.length,
    depth,
    profile,
    normal,
    name,
  }));
  return { formats, image: { ...image, planes } };
}

/** Scales normals to unit length, in place. They are stored with 0.5 for zero. */
function normaliseMap([xs, ys, zs]: readonly Float32Array[]): void {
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
  return formats.map(({ depth, profile }, i) => ({ width, height, planes: groups[i], depth, profile }));
}
