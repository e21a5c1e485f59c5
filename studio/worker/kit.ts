/** The command that repeats a result, with every file that it names. */
import { zipSync } from "npm:fflate@0.8.4";
import type { Made, Work } from "../model/work.ts";
import { paintedOptions, plainOptions, referenceImages } from "./inputs.ts";
import { flagOf } from "./messages.ts";
import { bytesOf, fileOf } from "./pictures.ts";

/** What repeats a result on the command line. */
export interface Kit {
  /** In phrases, such as a flag with its value, which spaces join. */
  readonly command: readonly string[];
  readonly pipeline: File;
  readonly inputs: readonly File[];
}

/** A word as a POSIX shell takes it literally. */
function quoted(word: string): string {
  return /^[\w.:+-]+$/.test(word) ? word : `'${word.split("'").join(`'"'"'`)}'`;
}

function wordsOf(option: string, value: unknown): string[] {
  if (value === undefined || value === false) return [];
  if (value === true) return [flagOf(option)];
  const { width, height } = Object(value);
  return [flagOf(option), width ? `${width}x${height}` : String(value)];
}

/** The reference's own files, or new ones of its crop, for which there is no flag. */
async function referenceFiles(work: Work): Promise<File[]> {
  const { name, pictures } = work.reference;
  if (!work.crop) return pictures.map(({ file }) => file);
  const images = await referenceImages(work);
  return await Promise.all(images.map((image, index) => fileOf(image, `${name}-crop${pictures[index].ending}`)));
}

/** The files for a recipe's other pictures, by the option that takes each. */
async function companionFiles({ name, recipe }: Made): Promise<Map<string, File>> {
  const files = new Map<string, File>();
  for (const [option, image] of Object.entries(paintedOptions(recipe))) {
    if (image) files.set(option, await fileOf(image, name + flagOf(option).slice(1)));
  }
  if (recipe.pick) files.set("start", new File([recipe.pick], recipe.pick.name.replace(/\.\w+$/, "-pick$&")));
  return files;
}

/** The kit of a result, whose pipeline file is to hold `pipelineText`. */
export async function kitOf(made: Made, pipelineText: string): Promise<Kit> {
  const { recipe, pictures: [result, ...resultMaps] } = made;
  const [reference, ...maps] = await referenceFiles(recipe.work);
  const companions = await companionFiles(made);
  const pipeline = new File([pipelineText], `${made.name}.json`, { type: "application/json" });
  const words = [
    ["weft", reference.name],
    ["--pipeline", recipe.pipeline.shipped ?? pipeline.name],
    ...Object.entries(plainOptions(recipe)).map(([option, value]) => wordsOf(option, value)),
    ...[...companions].map(([option, { name }]) => wordsOf(option, name)),
    ...resultMaps.map(({ holdsNormals, file }, index) =>
      wordsOf(holdsNormals ? "normalMap" : "map", `${maps[index].name}:${file.name}`)
    ),
    ["-o", result.file.name],
  ];
  const inputs = [reference, ...maps, ...companions.values(), ...recipe.pipeline.shipped ? [] : [pipeline]];
  const command = words.filter(({ length }) => length).map((phrase) => phrase.map(quoted).join(" "));
  return { command, pipeline, inputs };
}

/** Some files as one. Pictures are compressed already. */
export async function zipOf(files: readonly File[], stem: string): Promise<File> {
  const entries = await Promise.all(files.map(async (file) => [file.name, await bytesOf(file)] as const));
  const bytes = zipSync(Object.fromEntries(entries), { level: 0 }) as Uint8Array<ArrayBuffer>;
  return new File([bytes], `${stem}.zip`, { type: "application/zip" });
}
