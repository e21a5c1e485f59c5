import { extname } from "node:path";
import { InputError } from "../errors.ts";
import type { Image } from "../image/image.ts";
import { writeWhole } from "../io/files.ts";
import { listPictures } from "../io/folders.ts";
import { openPipeline } from "../io/pipelines.ts";
import { type Measurements, measureWith } from "../library/features.ts";
import { REFERENCE_SIZE } from "../library/references.ts";
import { csv } from "../report/csv.ts";
import { counted } from "../report/page/parts.ts";
import type { Command } from "./command.ts";
import { pipelineOptions } from "./flags.ts";
import { readTexture } from "./inputs.ts";
import { checkOutputs, outputAt } from "./outputs.ts";
import { type SurveyFlags, surveyFlags, withSurveyOptions } from "./survey_flags.ts";
import { noticesFor, printJson } from "./terminal.ts";

interface Flags extends SurveyFlags {
  readonly output?: string;
  readonly balance?: boolean;
}

/** The most columns that Excel and LibreOffice show. */
const SPREADSHEET_COLUMNS = 16_384;

function formatOf(path: string): "npz" | "csv" {
  const format = extname(path).slice(1).toLowerCase();
  if (format === "npz" || format === "csv") return format;
  throw new InputError(`${path}: measurements go into an .npz for NumPy, or a .csv. End the name with one of those.`);
}

async function contentOf(
  format: "npz" | "csv",
  files: readonly string[],
  made: Measurements,
): Promise<Uint8Array | string> {
  const { features, labels, families, divisors } = made;
  if (format === "npz") return (await import("../report/npz.ts")).npz({ features, labels, files, families, divisors });
  return csv([["file", ...labels], ...features.map((row, i) => [files[i], ...row])]);
}

/** `measure`. */
export const measureCommand: Command<Flags> = {
  name: "measure",
  description: "Writes the statistics of pictures, or of a folder, as one matrix with a row for each.",
  operands: "<pictures...>",
  flags: [
    { syntax: "-o, --output <file>", description: "an .npz for NumPy, or a .csv (default: a name that is free)" },
    { syntax: "--balance", description: "put the families of statistics on one scale" },
    ...surveyFlags(`scale a larger picture's short side down to this (default: ${REFERENCE_SIZE})`),
  ],
  examples: ["measure samples --pipeline portilla-simoncelli --grey -o features.npz"],

  async run(named, flags): Promise<void> {
    const pipeline = await openPipeline(flags.pipeline, pipelineOptions(flags));
    const notice = noticesFor(flags);
    const output = outputAt(flags.output, "features.npz");
    const format = formatOf(output.path);
    const files = await listPictures(named);
    await checkOutputs([output.path], [...files, ...pipeline.files]);
    const { referenceSize = REFERENCE_SIZE, balance } = flags;
    const pictures: Image[] = [];
    for (const file of files) pictures.push(await readTexture(file, referenceSize, notice));
    const made = await withSurveyOptions(
      flags,
      (options) => measureWith(pipeline, pictures, { ...options, referenceSize, balance }, files),
    );
    const content = await contentOf(format, files, made);
    const written = await output.write((path) => writeWhole(path, content));

    const statistics = made.labels.length;
    notice(`Wrote ${written}: ${counted(files.length, "picture")} × ${counted(statistics, "statistic")}.`);
    if (format === "csv" && statistics >= SPREADSHEET_COLUMNS) {
      notice(`A spreadsheet shows only ${SPREADSHEET_COLUMNS} columns. For fewer, use --grey or a smaller --pipeline.`);
    }
    if (flags.json) printJson({ output: written, files, statistics, counts: made.counts });
  },
};
