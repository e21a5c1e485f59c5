/** The flags that give guides, and the pictures that they name. */
import type { Image } from "../image/image.ts";
import { readImage } from "../io/pictures.ts";
import type { GuideOptions } from "../library/guides.ts";
import type { Flag } from "./command.ts";

/** What `guideFlag` and `referenceGuideFlag` give. */
export interface GuideFlags {
  readonly guide?: string;
  readonly referenceGuide?: readonly string[];
}

/** The flag of the canvas's guide. */
export const guideFlag: Flag = {
  syntax: "--guide <file|alpha>",
  description: "what goes where, in flat colours or soft greys; alpha keeps a sprite's outline",
};

/** The flag of the references' guides. */
export const referenceGuideFlag: Flag = {
  syntax: "--reference-guide <file|alpha|tones>",
  description: "what is where in the reference, once for each (default: its own tones)",
  repeated: true,
};

/** The word that `--reference-guide` has in place of files, if it has one. */
function namedGuide({ referenceGuide = [] }: GuideFlags): "alpha" | "tones" | undefined {
  return (["alpha", "tones"] as const).find((name) =>
    referenceGuide.length && referenceGuide.every((own) => own === name)
  );
}

/** The files that the flags name. */
export function guidePaths(flags: GuideFlags): string[] {
  const { guide, referenceGuide = [] } = flags;
  return [...guide === undefined || guide === "alpha" ? [] : [guide], ...namedGuide(flags) ? [] : referenceGuide];
}

/** The library's options for the flags. */
export async function readGuides(flags: GuideFlags): Promise<GuideOptions> {
  const guide = flags.guide === undefined || flags.guide === "alpha" ? flags.guide : await readImage(flags.guide);
  const named = namedGuide(flags);
  if (named || !flags.referenceGuide?.length) return { guide, referenceGuide: named };
  const referenceGuide: Image[] = [];
  for (const path of flags.referenceGuide) referenceGuide.push(await readImage(path));
  return { guide, referenceGuide };
}
