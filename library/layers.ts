/** A picture and its material maps are synthesized as one stack of planes. */
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";

/** The most planes in a stack. */
export const MOST_PLANES = 32;

/** A map that lines up with the reference, such as its height or its roughness. */
export interface MaterialMap {
  readonly image: Image;
  /** It holds normals as RGB, and the result's are to have unit length. */
  readonly normal?: boolean;
}

/** What a run of a stack's planes is. */
export interface Layer extends Pick<Image, "depth" | "profile"> {
  readonly planes: number;
  readonly normal?: boolean;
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
  if (!planes.every((plane) => plane.every((value: number) => value >= -1 && value <= 2))) {
    throw new InputError(`${name} holds a NaN, or values far outside 0 to 1. Scale its samples to that range.`);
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

/** The layers of a picture and its maps, and all their planes in one picture. */
export function stack(image: Image, maps: readonly MaterialMap[]): { layers: Layer[]; image: Image } {
  maps.forEach((map, i) => {
    checkImage(map?.image, `Map ${i + 1}`);
    if (!sameSize(map.image, image)) {
      throw new InputError(
        `Map ${i + 1} is ${sizeText(map.image)}, but the reference is ${sizeText(image)}. Give maps of its size.`,
      );
    }
    if (map.normal && map.image.planes.length < 3) {
      throw new InputError(`Map ${i + 1} is grey, so it holds no normals. Give an RGB one.`);
    }
  });
  const all: MaterialMap[] = [{ image }, ...maps], planes = all.flatMap((map) => map.image.planes);
  if (planes.length > MOST_PLANES) {
    throw new InputError(
      `The reference and its maps have ${planes.length} channels, and the limit is ${MOST_PLANES}. Give fewer maps.`,
    );
  }
  const layers = all.map(({ image: { planes, depth = 8, profile }, normal }) => ({
    planes: planes.length,
    depth,
    profile,
    normal,
  }));
  return { layers, image: { ...image, planes } };
}

/** Scales the normals of a stack to unit length, in place. One with no direction points straight up. */
export function normalise(planes: readonly Float32Array[], layers: readonly Layer[]): void {
  unstack({ width: 0, height: 0 }, planes, layers).forEach(({ planes: [xs, ys, zs] }, i) => {
    for (let at = 0; layers[i].normal && at < xs.length; at++) {
      const x = xs[at] - 0.5,
        y = ys[at] - 0.5,
        z = zs[at] - 0.5 || 1e-9,
        scale = 0.5 / Math.sqrt(x * x + y * y + z * z);
      xs[at] = 0.5 + scale * x, ys[at] = 0.5 + scale * y, zs[at] = 0.5 + scale * z;
    }
  });
}

/** The pictures of a stack: the reference's counterpart, then each map's. */
export function unstack({ width, height }: Size, planes: readonly Float32Array[], layers: readonly Layer[]): Image[] {
  let end = 0;
  return layers.map(({ planes: count, depth, profile }) => ({
    width,
    height,
    planes: planes.slice(end, end += count),
    depth,
    profile,
  }));
}
