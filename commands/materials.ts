/** `--material`: the maps beside a reference stand in for map flags. */
import { InputError } from "../errors.ts";
import { materialsOf } from "../io/batch.ts";
import { isFolder, picturesIn } from "../io/folders.ts";
import { type MaterialFiles, materialNotice } from "../io/materials.ts";
import type { OutputFlags, ReferenceFlags } from "./flags.ts";
import { noticesFor } from "./terminal.ts";

/** The one material that some files, or a folder, name. */
export async function namedMaterial(paths: readonly string[], flags: ReferenceFlags): Promise<MaterialFiles> {
  if (flags.map || flags.normalMap) {
    throw new InputError("--material finds the maps itself. Drop it, or drop --map and --normal-map.");
  }
  const pictures: string[] = [];
  for (const path of paths) pictures.push(...isFolder(path) ? await picturesIn(path) : [path]);
  const materials = await materialsOf(pictures);
  if (materials.length === 1) return materials[0];
  if (!materials.length) throw new InputError("--material has no picture to start from. Name a material's colour map.");
  const [first, second] = materials.map(({ reference }) => reference.path);
  throw new InputError(`${first} and ${second} are not of one material. Name one, or synthesize with --each.`);
}

/** The flags with a material's maps among them. It says what those are. */
export function withMapsOf<Flags extends ReferenceFlags & OutputFlags>(material: MaterialFiles, flags: Flags): Flags {
  noticesFor(flags)(materialNotice(material));
  const flagsFor = (isNormal: boolean): [string, undefined][] =>
    material.maps.filter(({ role }) => (role === "normal") === isNormal).map(({ path }) => [path, undefined]);
  return { ...flags, map: flagsFor(false), normalMap: flagsFor(true) };
}
