/** Finds the maps of a material beside its picture, by their names. */
import { existsSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import type { Image } from "../image/image.ts";
import type { MaterialMap } from "../library/material.ts";
import { type NoticeOptions, notify } from "../library/notices.ts";
import { picturesIn } from "./folders.ts";
import { type MapName, parseMapName } from "../library/material_names.ts";
import { keptExtension, stemOf, withSuffix } from "./names.ts";
import { readImage } from "./pictures.ts";

/** One file of a material. */
export interface MapFile extends MapName {
  readonly path: string;
}

/** A material's files. A picture by itself is one with no maps. */
export interface MaterialFiles {
  readonly reference: MapFile;
  readonly maps: readonly MapFile[];
}

/** A material that has been read. */
export interface Material {
  /** Its colour map, which is the reference. */
  readonly image: Image;
  /** The other maps, for the option `maps`. Each `name` is its file's, without the extension. */
  readonly maps: readonly MaterialMap[];
}

function mapFile(path: string): MapFile {
  return { path, ...parseMapName(stemOf(path)) };
}

/** A picture whose name is taken whole. */
export function lonePicture(path: string): MaterialFiles {
  return { reference: { path, base: stemOf(path), ending: "", resolution: "" }, maps: [] };
}

function sameText(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** The files of `named`'s material among some others, `named` first. */
function membersOf(named: MapFile, others: readonly MapFile[]): MapFile[] {
  const members = others.filter(({ base, resolution }) =>
    sameText(base, named.base) && sameText(resolution, named.resolution)
  );
  // A map may be there in several formats. The one in the named file's format is taken.
  const isAlike = ({ path }: MapFile): boolean => sameText(extname(path), extname(named.path));
  const inOrder = [named, ...members.filter(isAlike), ...members];
  return inOrder.filter((file, i) => inOrder.findIndex(({ ending }) => sameText(ending, file.ending)) === i);
}

/** The material that a file belongs to. `beside` is the pictures of its folder, if they are known. */
export async function findMaterial(path: string, beside?: readonly string[]): Promise<MaterialFiles> {
  // Reading it will say what is wrong.
  if (!existsSync(path)) return lonePicture(path);
  const named = mapFile(path);
  const others = (beside ?? await picturesIn(dirname(path))).filter((other) => resolve(other) !== resolve(path)).map(
    mapFile,
  );
  // In "sheet_metal.png" beside "sheet_metal_normal.png", what looks like an ending is a part of the base.
  const whole = lonePicture(path).reference;
  const [ending, noEnding] = [membersOf(named, others), membersOf(whole, others)];
  const found = noEnding.length > ending.length ? noEnding : ending;
  const bare = others.find((other) => other.role && sameText(stemOf(other.path), named.base));
  if (bare && found === ending && !named.resolution) found.push(lonePicture(bare.path).reference);
  if (found.length === 1) return { reference: named, maps: [] };

  const colour = found.find(({ role }) => role === "colour");
  const reference = colour ?? found.find(({ role }) => !role) ??
    found.toSorted(byPath).find(({ role }) => role === "other") ?? named;
  // Beside a colour map, a picture with no ending is a preview of the material, as ambientCG's is.
  const maps = found.filter((file) => file !== reference && file.role).sort(byPath);
  const isNormal = ({ role }: MapFile): boolean => role === "normal";
  return { reference, maps: [...maps.filter((map) => !isNormal(map)), ...maps.filter(isNormal)] };
}

function byPath(a: MapFile, b: MapFile): number {
  return basename(a.path) < basename(b.path) ? -1 : 1;
}

/** What to say of a material that was found. */
export function materialNotice({ reference, maps }: MaterialFiles): string {
  if (!maps.length) {
    return `${reference.path} has no maps beside it, which would have names such as ${reference.base}_Normal.png.`;
  }
  const found = maps.map(({ path, role }) => `${basename(path)}${role === "normal" ? " (normals)" : ""}`);
  return `${reference.path} goes with ${found.join(", ")}.`;
}

/** `output` without the reference's ending, which each file of a result gets back. */
export function withoutEnding(output: string, { reference: { ending } }: MaterialFiles): string {
  const stem = withSuffix(output, "", "");
  const hasEnding = ending !== "" && stemOf(output).length > ending.length &&
    stem.toLowerCase().endsWith(ending.toLowerCase());
  return hasEnding ? stem.slice(0, -ending.length) + extname(output) : output;
}

/** The files of a material's result, named after `output`: each has its own map's ending. */
export function resultPaths(output: string, { reference, maps }: MaterialFiles): string[] {
  const mapPaths = maps.map(({ path, ending }) => withSuffix(output, ending, keptExtension(path) ?? extname(output)));
  return [withSuffix(output, reference.ending), ...mapPaths];
}

/** Reads the files of a material. */
export async function readMaterialFiles({ reference, maps: files }: MaterialFiles): Promise<Material> {
  const image = await readImage(reference.path);
  const maps: MaterialMap[] = [];
  for (const { path, role } of files) {
    maps.push({ image: await readImage(path), normal: role === "normal" || undefined, name: stemOf(path) });
  }
  return { image, maps };
}

/**
 * Reads a picture and the maps that lie beside it under the names that ambientCG, Poly Haven, Substance and Unreal use.
 *
 * ```ts
 * const { image, maps } = await readMaterial("Bark014_1K-JPG_Color.jpg");
 * const result = await synthesize(image, { maps });
 * ```
 */
export async function readMaterial(path: string, options: NoticeOptions = {}): Promise<Material> {
  const files = await findMaterial(path);
  notify(options, materialNotice(files));
  return await readMaterialFiles(files);
}
