/** Reads the pictures that a command names. */
import { InputError, textOf } from "../errors.ts";
import { decodeScaled } from "../image/codecs/mod.ts";
import { readBytes } from "../io/files.ts";
import { stemOf } from "../io/names.ts";
import { readImage } from "../io/pictures.ts";
import type { Image } from "../image/image.ts";
import { type MaterialMap, sameSize } from "../library/material.ts";
import { largeEnough, type Names, type ReferenceOptions, scaledNotice } from "../library/references.ts";
import type { OutputFlags, ReferenceFlags } from "./flags.ts";
import { asFlag, noticesFor } from "./terminal.ts";

/** A picture with its short side scaled down to `side`, which takes less time and memory than doing that afterwards. */
export async function readScaled(
  path: string,
  side: number | "full",
  onNotice: (notice: string) => void,
): Promise<Image> {
  const { image, original } = await decodeScaled(await readBytes(path), side === "full" ? Infinity : side, path);
  if (!sameSize(image, original)) onNotice(textOf(scaledNotice(path, original, image), asFlag));
  return image;
}

/** The same, refused if it is too small to be a texture. */
export async function readTexture(
  path: string,
  side: number | "full",
  onNotice: (notice: string) => void,
): Promise<Image> {
  return largeEnough(await readScaled(path, side, onNotice), path);
}

/** What one of the map flags says. */
export interface MapFlag {
  readonly input: string;
  readonly output?: string;
  readonly normal: boolean;
}

/** The material maps that the flags name, in the order of the results. */
export function mapsOf({ map = [], normalMap = [] }: ReferenceFlags): MapFlag[] {
  return [...map, ...normalMap].map(([input, output], i) => ({ input, output, normal: i >= map.length }));
}

/** Whether `--mask` means some of the reference's own pixels, and not a file. */
function isOwnMask(mask: string): mask is "alpha" | "nan" {
  return mask === "alpha" || mask === "nan";
}

/** What the library's messages call the files. */
export function namesOf(references: readonly string[], flags: ReferenceFlags): Names {
  return { references, mask: flags.mask, sampleMask: flags.sampleMask, maps: mapsOf(flags).map(({ input }) => input) };
}

/** Every file that the references and their flags name. */
export function inputPaths(references: readonly string[], flags: ReferenceFlags): string[] {
  return [
    ...references,
    ...[flags.mask, flags.sampleMask].filter((path) => path !== undefined).filter((path) => !isOwnMask(path)),
    ...mapsOf(flags).map(({ input }) => input),
  ];
}

/** What to say of several references that have no weights. */
export function poolingNotice(paths: readonly string[]): string {
  return `The ${paths.length} pictures are pooled, as samples of one texture.`;
}

/** Reads references. Those that a mask or a map must line up with are read whole, and the library scales them. */
export async function readReferences(
  paths: readonly string[],
  flags: ReferenceFlags & OutputFlags,
  side: number | "full",
  scalingAdvice?: string,
): Promise<Image[]> {
  const readAt = flags.mask || flags.sampleMask || mapsOf(flags).length ? "full" : side;
  const onScaled = (notice: string): void => noticesFor(flags)(scalingAdvice ? `${notice} ${scalingAdvice}` : notice);
  const images: Image[] = [];
  for (const path of paths) images.push(await readTexture(path, readAt, onScaled));
  return images;
}

async function readMap({ input, normal }: MapFlag): Promise<MaterialMap> {
  const image = await readImage(input);
  if (normal && image.planes.length < 3) {
    throw new InputError(`${input}: it is grey, so it holds no normals. Give it with --map.`);
  }
  return { image, normal: normal || undefined, name: stemOf(input) };
}

/** The library's options for the flags that go with the first reference, with its mask and its maps read. */
export async function readCompanions(
  flags: ReferenceFlags,
): Promise<ReferenceOptions & { maps: MaterialMap[] }> {
  const { invertMask, growMask, weights, evenLighting, grey } = flags;
  const maps: MaterialMap[] = [];
  for (const flag of mapsOf(flags)) maps.push(await readMap(flag));
  const mask = flags.mask === undefined || isOwnMask(flags.mask) ? flags.mask : await readImage(flags.mask);
  const sampleMask = flags.sampleMask === undefined ? undefined : await readImage(flags.sampleMask);
  return { mask, invertMask, growMask, sampleMask, weights, evenLighting, grey, maps };
}
