/** Rates any pictures against a reference. */
import { hasStatistics } from "../../engine/run/survey.ts";
import { relativeLoss, type Targets } from "../../engine/statistics.ts";
import { InputError } from "../../errors.ts";
import { greyOf } from "../../image/grey.ts";
import type { Image } from "../../image/image.ts";
import { checkOptions } from "../options.ts";
import { inSteps } from "../pauses.ts";
import { type LoadedPipeline, makePipeline } from "../pipeline.ts";
import { preparePicture, survey, type SurveyOptions } from "../survey.ts";
import { scorePicture, type Scores } from "./picture.ts";

/** How to score pictures. `referenceSize`, which is "full" by default, and `evenLighting` change only the reference. */
export type ScoreOptions = SurveyOptions;

/** How near a picture is to its reference. */
export interface Rating extends Scores {
  /** The mean of `distances`. A pipeline that takes no statistics gives none. */
  readonly distance?: number;
  /** ‖S − S*‖ / ‖S*‖ in the statistics of each stage of the pipeline, by stage id. */
  readonly distances: Readonly<Record<string, number>>;
}

function distancesOf(measured: Targets, target: Targets): Pick<Rating, "distance" | "distances"> {
  const pairs = Object.keys(target).map((id) => [id, relativeLoss(measured[id], target[id])] as const);
  const distance = pairs.reduce((sum, [, value]) => sum + value, 0) / pairs.length;
  return { distance, distances: Object.fromEntries(pairs) };
}

function* scoreInSteps(reference: Image, results: readonly Image[]): Generator<number, Scores[]> {
  const scores: Scores[] = [];
  for (const result of results) {
    yield scores.length / results.length;
    scores.push(scorePicture(reference, result));
  }
  return scores;
}

/** `score`, for the command line, which has the pipeline open and knows the names of the reference and the results. */
export async function scoreWith(
  pipeline: LoadedPipeline,
  given: Image,
  results: readonly Image[],
  options: ScoreOptions,
  names: readonly string[] = ["The reference", ...results.map((_, i) => `Result ${i + 1}`)],
): Promise<Rating[]> {
  if (results.length === 0) throw new InputError("There is nothing to score. Give at least one result.");
  const reference = preparePicture(given, names[0], options);
  const pictures = results.map((result, i) => preparePicture(result, names[i + 1], {}))
    .map((picture) => reference.planes.length === 1 ? greyOf(picture) : picture);
  const [target, ...measured] = hasStatistics(pipeline.plan)
    ? await survey([reference, ...pictures], pipeline, options)
    : [];
  const scores = await inSteps(scoreInSteps(reference, pictures), () => {}, options.signal);
  return scores.map((own, i) => ({ ...own, ...target ? distancesOf(measured[i], target) : { distances: {} } }));
}

/**
 * Gives each result the scores of `compare`, and its distance from the reference in a pipeline's statistics.
 *
 * ```ts
 * const [ours, theirs] = await score(reference, [result.image, fromAnotherTool]);
 * console.log(ours.patches, theirs.patches);
 * ```
 */
export async function score(
  reference: Image,
  results: Image | readonly Image[],
  options: ScoreOptions = {},
): Promise<Rating[]> {
  checkOptions(options);
  return await scoreWith(makePipeline(options.pipeline, options), reference, [results].flat(), options);
}
