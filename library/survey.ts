/** From the pictures that a user gives to statistics that can be compared: what `measure` and `score` share. */
import { LEAST_SIDE } from "../engine/run/phases.ts";
import { surveyInSteps } from "../engine/run/survey.ts";
import type { Targets } from "../engine/statistics.ts";
import { InputError } from "../errors.ts";
import { colourPlanes, greyOf, isGrey } from "../image/grey.ts";
import type { Image } from "../image/image.ts";
import { lightingOf, relit } from "../image/lighting.ts";
import { fitShortSide, resize } from "../image/resize.ts";
import { allFinite } from "../kernels/arrays.ts";
import { type BackendOptions, withKernels } from "./backend.ts";
import { checkImage, sameSize, sizeText, withPlanes } from "./material.ts";
import { notify } from "./notices.ts";
import { inSteps, type PauseOptions } from "./pauses.ts";
import type { LoadedPipeline, PipelineOptions, PipelineSource } from "./pipeline.ts";
import { checkReferenceSize, type ReferenceOptions, scaledNotice } from "./references.ts";

/** How to take the statistics of pictures. */
export interface SurveyOptions
  extends
    Pick<ReferenceOptions, "referenceSize" | "evenLighting" | "grey">,
    PipelineOptions,
    BackendOptions,
    PauseOptions {
  /** Whose statistics to take. Default: "two-layer.json". */
  readonly pipeline?: PipelineSource;
}

/** A picture without its alpha: checked, scaled down, and made grey or evenly lit if that is asked for. */
export function preparePicture(given: Image, name: string, options: SurveyOptions): Image {
  const { referenceSize = "full", evenLighting, grey } = options;
  checkReferenceSize(referenceSize);
  checkImage(given, name);
  const opaque = { ...given, planes: colourPlanes(given) };
  if (Math.min(given.width, given.height) < LEAST_SIDE) {
    throw new InputError(
      `${name}: it is ${sizeText(given)}, too small to measure. Give at least ${LEAST_SIDE}×${LEAST_SIDE}.`,
    );
  }
  if (!opaque.planes.every(allFinite)) {
    throw new InputError(`${name}: it has unknown pixels, which cannot be measured. Crop it, or fill them first.`);
  }
  let image = grey || isGrey(opaque) ? greyOf(opaque) : opaque;
  const size = fitShortSide(image, referenceSize === "full" ? Infinity : referenceSize);
  if (!sameSize(size, image)) {
    image = resize(image, size);
    notify(options, scaledNotice(name, given, image));
  }
  return evenLighting ? relit(image, lightingOf(image), -1) : image;
}

/** The statistics of each prepared picture. If any is in colour, all are measured as colour. */
export async function survey(
  pictures: readonly Image[],
  { plan }: LoadedPipeline,
  options: SurveyOptions,
): Promise<readonly Targets[]> {
  const channels = pictures.some(({ planes }) => planes.length > 1) ? 3 : 1;
  const alike = pictures.map((picture) => withPlanes(picture, channels));
  const pixels = pictures.reduce((most, { width, height }) => Math.max(most, width * height), 0);
  const onPause = (done: number): void | Promise<void> => options.onPrepare?.({ task: "analysis", done });
  const { scales, targets } = await withKernels(
    options,
    pixels,
    (kernels) => inSteps(surveyInSteps(kernels, plan, alike), onPause, options.signal),
  );
  if (scales < plan.filters.scales) {
    notify(
      options,
      `The smallest picture holds only ${scales} scales, so all are measured with ${scales}, not ${plan.filters.scales}.`,
    );
  }
  return targets;
}
