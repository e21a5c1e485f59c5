/** With --model, a map's flag says where one of the model's maps goes. This finds out which. */
import { existsSync, realpathSync } from "node:fs";
import { InputError } from "../errors.ts";
import { readBytes } from "../io/files.ts";
import { stemOf, withSuffix } from "../io/names.ts";
import { provenanceOf } from "../io/pipelines.ts";
import type { MapFormat } from "../library/material.ts";
import type { MapFlag } from "./inputs.ts";

function flagText({ input, normal }: MapFlag): string {
  return `${normal ? "--normal-map" : "--map"} ${input}`;
}

function mapText({ name, normal }: MapFormat, index: number): string {
  return `${name ?? `map ${index + 1}`}${normal ? " (normals)" : ""}`;
}

/** How a flag may stand for a map. Each rule is tried for every flag before the next rule is. */
const RULES: readonly { readonly fits: (flag: MapFlag, map: MapFormat) => boolean; readonly isGuess?: true }[] = [
  { fits: ({ input }, { name }) => stemOf(input) === name },
  { fits: ({ input }, { name }) => stemOf(input).toLowerCase() === name?.toLowerCase() },
  // "new-height.png" is where "height" goes.
  { fits: (flag, { name }) => flag.output === undefined && name !== undefined && hasWords(stemOf(flag.input), name) },
  // A name that says nothing leaves the kind, and then the order.
  { fits: (flag, map) => isNameless(flag, map) && flag.normal === Boolean(map.normal), isGuess: true },
  { fits: isNameless, isGuess: true },
];

function hasWords(text: string, words: string): boolean {
  const spaced = (name: string): string => ` ${name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ")} `;
  return spaced(text).includes(spaced(words));
}

/** The flag gives only an output, or the model is of version 1, which has no names. */
function isNameless({ output }: MapFlag, { name }: MapFormat): boolean {
  return output === undefined || name === undefined;
}

/** For each of a model's maps, the flag that stands for it, if one does. */
export function matchMaps(
  model: string,
  maps: readonly MapFormat[],
  flags: readonly MapFlag[],
  onNotice: (notice: string) => void,
): (MapFlag | undefined)[] {
  if (flags.length > maps.length) {
    throw new InputError(`${model}: this model has ${maps.length} maps, not ${flags.length}. Name fewer.`);
  }
  const refuse = (flag: MapFlag): never => {
    const known = maps.map(mapText).join(", ");
    throw new InputError(`${model}: this model has no map for ${flagText(flag)}. Name one of these: ${known}.`);
  };
  const matched: (MapFlag | undefined)[] = maps.map(() => undefined);
  const guesses: string[] = [];
  for (const { fits, isGuess } of RULES) {
    for (const flag of flags.filter((flag) => !matched.includes(flag))) {
      const open = maps.filter((map, i) => !matched[i] && fits(flag, map));
      if (!open.length) continue;
      // A shorter name may be a part of a longer one.
      const [map] = isGuess ? open : open.toSorted((a, b) => b.name!.length - a.name!.length);
      const index = maps.indexOf(map);
      if (flag.normal && !map.normal) refuse(flag);
      matched[index] = flag;
      const isOnlyOfItsKind = maps.filter((other) => Boolean(other.normal) === flag.normal).length === 1;
      if (isGuess && (map.name || !isOnlyOfItsKind)) {
        guesses.push(`${mapText(map, index)} goes to ${flag.output ?? flag.input}`);
      }
    }
  }
  flags.filter((flag) => !matched.includes(flag)).forEach(refuse);
  if (guesses.length) {
    onNotice(`The names do not tell the model's maps apart, so by their order ${guesses.join(", and ")}.`);
  }
  return matched;
}

async function isWeftResult(path: string): Promise<boolean> {
  try {
    return provenanceOf(await readBytes(path), path) !== undefined;
  } catch (thrown) {
    if (thrown instanceof InputError) return false;
    throw thrown;
  }
}

/** In any other run, the file before a flag's colon is read. So it may be the user's own map, and is never replaced. */
export async function checkMapsAreSpared(flags: readonly MapFlag[], outputs: readonly string[]): Promise<void> {
  for (const flag of flags) {
    const { input } = flag;
    if (!outputs.some((output) => isSamePath(output, input)) || await isWeftResult(input)) continue;
    throw new InputError(
      `${input}: with --model a map is written, not read, and this file is no result of Weft's. ` +
        `Say where the new one goes, as in ${flagText(flag)}:${withSuffix(input, "-new")}.`,
    );
  }
}

function isSamePath(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b);
}
