/** The flags that set a picture's channels, mean and contrast. */
import { InputError } from "../errors.ts";
import { formatOf } from "../image/codecs/mod.ts";
import { type LevelOptions, wantsLevels } from "../library/levels.ts";
import type { Flag } from "./command.ts";

function level(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InputError("Give a number with a decimal point, such as 0.25, where black is 0 and white is 1.");
}

/** The flag that drops colour. */
export const greyFlag: Flag = { syntax: "--grey", description: "use one channel: brightness, with no alpha" };

/** The flags that give `LevelOptions`. */
export const levelFlags: readonly Flag[] = [
  { syntax: "--mean <m>", description: "the result's mean, where black is 0 and white is 1", parse: level },
  { syntax: "--rms <s>", description: "the result's standard deviation, on that scale", parse: level },
];

/** Refuses a file that would not hold the levels that were asked for. */
export function checkHoldsLevels(path: string, flags: LevelOptions): void {
  if (!wantsLevels(flags) || formatOf(path) !== "jpeg") return;
  throw new InputError(`${path}: JPEG changes pixels, so it cannot hold --mean or --rms exactly. Write a .png.`);
}
