/** Reads the pictures that a command names. */
import { LEAST_SIDE } from "../engine/run/phases.ts";
import { InputError, textOf } from "../errors.ts";
import { decodeScaled } from "../image/codecs/mod.ts";
import { readBytes } from "../io/files.ts";
import { readImage } from "../io/pictures.ts";
import type { Image } from "../image/image.ts";
import { sameSize, sizeText } from "../library/material.ts";
import { type ReferenceOptions, scaledNotice } from "../library/references.ts";
import type { ReferenceFlags } from "./flags.ts";
import { asFlag } from "./terminal.ts";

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
  const image = await readScaled(path, side, onNotice);
  if (Math.min(image.width, image.height) >= LEAST_SIDE) return image;
  throw new InputError(
    `${path}: it is ${sizeText(image)}, too small to be a texture. Give one of at least ${LEAST_SIDE}×${LEAST_SIDE}.`,
  );
}

/** The material maps that the flags name, in the order of the results. */
export function mapsOf(
  { map = [], normalMap = [] }: ReferenceFlags,
): { input: string; output?: string; normal: boolean }[] {
  return [...map, ...normalMap].map(([input, output], i) => ({ input, output, normal: i >= map.length }));
}

/** Every file that the references and their flags name. */
export function inputPaths(references: readonly string[], flags: ReferenceFlags): string[] {
  return [
    ...references,
    ...flags.mask && flags.mask !== "alpha" ? [flags.mask] : [],
    ...mapsOf(flags).map(({ input }) => input),
  ];
}

/** Reads references, their mask and their maps. Those that must line up are read whole, and the library scales them. */
export async function readReferences(
  paths: readonly string[],
  flags: ReferenceFlags,
  side: number | "full",
  onNotice: (notice: string) => void,
): Promise<{ images: Image[]; options: ReferenceOptions }> {
  const images: Image[] = [], maps = [], { invertMask, weights, evenLighting } = flags;
  for (const path of paths) {
    images.push(await readTexture(path, flags.mask || mapsOf(flags).length ? "full" : side, onNotice));
  }
  for (const { input, normal } of mapsOf(flags)) {
    const image = await readImage(input);
    if (!sameSize(image, images[0])) {
      throw new InputError(
        `${input}: this map is ${sizeText(image)}, but ${paths[0]} is ${sizeText(images[0])}. Give maps of its size.`,
      );
    }
    if (normal && image.planes.length < 3) {
      throw new InputError(`${input}: it is grey, so it holds no normals. Give it with --map.`);
    }
    maps.push({ image, normal: normal || undefined });
  }
  const mask = flags.mask === undefined || flags.mask === "alpha" ? flags.mask : await readImage(flags.mask);
  return {
    images,
    options: { mask, invertMask, weights, evenLighting, maps, referenceSize: side, onNotice, spell: asFlag },
  };
}
