import { stemOf } from "../io/names.ts";
import { writeImage } from "../io/pictures.ts";
import { greyOf } from "../image/grey.ts";
import type { Image } from "../image/image.ts";
import { unknownPixels } from "../image/real.ts";
import { lightingOf, relit } from "../image/lighting.ts";
import { checkLevels, type LevelOptions, noticeClipping, withLevels } from "../library/levels.ts";
import { forEngine, formatsOf, inOwnUnits, sizeText } from "../library/material.ts";
import { REFERENCE_SIZE } from "../library/references.ts";
import type { Command } from "./command.ts";
import { type OutputFlags, outputFlags, pictureFlags, type ReferenceFlags } from "./flags.ts";
import { readScaled } from "./inputs.ts";
import { checkOutputs, defaultExtension, outputAt, tellLosses } from "./outputs.ts";
import { checkHoldsLevels, levelFlags } from "./stimulus_flags.ts";
import { noticeOptions, noticesFor, printJson } from "./terminal.ts";

/** A picture with its light taken out, in its own units. */
function evened(image: Image): Image {
  const formats = formatsOf([image], []);
  const lit = { ...image, planes: forEngine(image.planes, formats) };
  const { planes } = relit(lit, lightingOf(lit, unknownPixels(image.planes)), -1);
  return { ...image, planes: inOwnUnits([...planes], formats) };
}

/** `prepare`. */
export const prepareCommand: Command<ReferenceFlags & LevelOptions & OutputFlags & { readonly output?: string }> = {
  name: "prepare",
  description: "Writes a picture as synthesis sees it: decoded, turned upright and scaled down.",
  operands: "<picture>",
  flags: [
    { syntax: "-o, --output <file>", description: "where to write (default: a name that is free)" },
    ...pictureFlags,
    ...levelFlags,
    ...outputFlags,
  ],
  examples: ["prepare samples/weave.png --reference-size 128 -o small.png"],

  async run([path], flags): Promise<void> {
    const notice = noticesFor(flags);
    // A name that was given is refused before the picture is read.
    if (flags.output !== undefined) await checkOutputs([flags.output], [path]);
    const scaled = await readScaled(path, flags.referenceSize ?? REFERENCE_SIZE, notice);
    const image = flags.grey ? greyOf(scaled) : scaled;
    const { width, height, depth, planes } = image;
    const output = outputAt(flags.output, `${stemOf(path)}-prepared${defaultExtension(path, depth === 32)}`);
    checkLevels(flags, depth === 32);
    checkHoldsLevels(output.path, flags);
    const notices = noticeOptions(flags);
    const levelled = withLevels(flags.evenLighting ? evened(image) : image, { ...flags, ...notices });
    noticeClipping(levelled, notices);
    const { image: prepared, ...levels } = levelled;
    const written = await output.write((file) => writeImage(file, prepared));
    tellLosses(written, prepared, flags);
    notice(`Wrote ${written}: ${sizeText(image)}.`);
    if (flags.json) printJson({ output: written, width, height, channels: planes.length, depth, ...levels });
  },
};
