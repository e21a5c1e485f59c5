/** From the files that a user gives to a reference: one picture, or the maps of a material. */
import { InputError, type MapName, parseMapName } from "../../core.ts";
import { sizeText } from "../model/words.ts";
import { type Material, newId, type Picture, scaled } from "../model/work.ts";
import { imageIn, shownCopy, thumbnailOf } from "./pictures.ts";

interface Named extends MapName {
  readonly file: File;
}

/** What a folder of maps holds besides them, such as .usdc, .mtlx and .blend files, is passed over. */
const PICTURE_NAME = /\.(png|jpe?g|webp|tiff?|tga|exr|npy|bmp|gif|p[bgpna]m)$/i;

/** A file, under a name that is one file's on any system, in a zip and in a flag such as --map IN:OUT. */
async function ownCopy(file: File): Promise<File> {
  const name = file.name.replace(/[/\\:\p{Cc}]/gu, "_").replace(/^[-.]/, "_");
  try {
    return new File([await file.arrayBuffer()], name, { type: file.type });
  } catch {
    throw new InputError(`${file.name}: it cannot be read. If it is a folder, open the files in it.`);
  }
}

function named(file: File): Named {
  return { file, ...parseMapName(file.name.replace(/\.[^.]*$/, "")) };
}

/** The picture that leads, then its maps, with normals last as the command line takes them. */
function materialAmong(files: readonly Named[]): Named[] {
  const sorted = files.toSorted((a, b) => a.file.name < b.file.name ? -1 : 1);
  const withRole = (role: MapName["role"]): Named[] => sorted.filter((file) => file.role === role);
  const [leader] = [...withRole("colour"), ...withRole(undefined), ...withRole("other"), ...sorted];
  const members = [leader, ...withRole("other"), ...withRole("normal")]
    .filter(({ base }) => base.toLowerCase() === leader.base.toLowerCase());
  // A map may be there in several formats.
  return members.filter((member, index) => members.findIndex(({ ending }) => ending === member.ending) === index);
}

/** Opens a picture or a material, and names the files that are no part of it. */
export async function openMaterial(given: readonly File[]): Promise<{ material: Material; leftOut: string[] }> {
  const likely = given.filter(({ name }) => PICTURE_NAME.test(name));
  const files = (await Promise.all((likely.length ? likely : given).map(ownCopy))).map(named);
  const members = materialAmong(files);
  const pictures: Picture[] = [];
  let thumbnail: Blob | undefined;
  for (const { file, ending, role } of members) {
    const image = await imageIn(file);
    const { width, height } = image;
    const [first] = pictures;
    if (first && scaled(first, width / first.width).height !== height) {
      const sizes = `${file.name} is ${sizeText(image)}, but ${first.file.name} is ${sizeText(first)}`;
      throw new InputError(`${sizes}. Give maps of one shape.`);
    }
    thumbnail ??= await thumbnailOf(image);
    pictures.push({ width, height, ending, holdsNormals: role === "normal", file, shown: await shownCopy(image) });
  }
  return {
    material: { id: newId(), name: members[0].base, pictures, thumbnail: thumbnail! },
    leftOut: files.filter((file) => !members.includes(file)).map(({ file }) => file.name),
  };
}
