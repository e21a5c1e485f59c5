import type { Image } from "../image/image.ts";
import { readBytes } from "../io/files.ts";
import { listPictures } from "../io/folders.ts";
import { openPipeline, provenanceOf } from "../io/pipelines.ts";
import { type Rating, scoreWith } from "../library/scores/score.ts";
import { fixed } from "../report/page/parts.ts";
import { SCORE_NAMES } from "../report/record.ts";
import type { Command } from "./command.ts";
import { pipelineOptions } from "./flags.ts";
import { readTexture } from "./inputs.ts";
import { type SurveyFlags, surveyFlags, withSurveyOptions } from "./survey_flags.ts";
import { columns, noticesFor, print, printJson } from "./terminal.ts";

/** The size of reference that a result of Weft's was made from. Any other picture is taken to have the whole one's grain. */
async function recordedSize(path: string): Promise<number | "full"> {
  const bytes = await readBytes(path);
  try {
    return provenanceOf(bytes, path)?.referenceSize ?? "full";
  } catch {
    return "full";
  }
}

function tableOf(files: readonly string[], ratings: readonly Rating[]): string {
  const names = [...SCORE_NAMES, "distance"] as const;
  const rows = ratings.map((rating, i) => [files[i], ...names.map((name) => fixed(rating[name], 3))]);
  return columns([["picture", ...names], ...rows]);
}

/** `score`. */
export const scoreCommand: Command<SurveyFlags> = {
  name: "score",
  description: "Rates pictures from any tool against a reference: compare's scores, and a distance in statistics.",
  operands: "<reference> <results...>",
  flags: surveyFlags("scale the reference's short side down to this (default: as the first result records, else full)"),
  examples: ["score samples/cells.png samples/weave.png samples/pebbles.png --pipeline one-layer"],

  async run([path, ...named], flags): Promise<void> {
    const pipeline = await openPipeline(flags.pipeline, pipelineOptions(flags));
    const notice = noticesFor(flags);
    const files = await listPictures(named);
    const referenceSize = flags.referenceSize ?? await recordedSize(files[0]);
    const reference = await readTexture(path, referenceSize, notice);
    const results: Image[] = [];
    for (const file of files) results.push(await readTexture(file, "full", notice));
    const ratings = await withSurveyOptions(
      flags,
      (options) => scoreWith(pipeline, reference, results, options, [path, ...files]),
    );
    if (!flags.json) return print(tableOf(files, ratings));
    const rows = ratings.map((rating, i) => ({ file: files[i], ...rating }));
    printJson({ reference: path, referenceSize, pipeline: pipeline.source, results: rows });
  },
};
