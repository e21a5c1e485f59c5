import { readdir } from "node:fs/promises";
import { fileURLToPath } from "node:url";

/** The path of a file or folder that ships with Weft, such as "samples/cells.png". */
export function shippedPath(relative: string): string {
  return fileURLToPath(new URL(`../${relative}`, import.meta.url));
}

/** The names of the shipped pipelines, without ".json", the ablations last. */
export async function shippedPipelines(): Promise<string[]> {
  const names: string[] = [];
  for (const folder of ["", "ablations/"]) {
    const files = (await readdir(shippedPath(`pipelines/${folder}`))).sort();
    names.push(...files.filter((file) => /(?<!\.schema)\.json$/.test(file)).map((file) => folder + file.slice(0, -5)));
  }
  return names;
}
