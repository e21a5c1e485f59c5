/**
 * Weft makes new textures from a picture of one, by matching multiscale, two-layer ReLU wavelet statistics.
 *
 * ```ts
 * import { readImage, synthesize, writeImage } from "weft";
 *
 * const { image } = await synthesize(await readImage("bark.jpg"), { seed: 1 });
 * await writeImage("new-bark.png", image);
 * ```
 *
 * @module
 */
export { InputError } from "./errors.ts";

export type { Image, Size } from "./image/image.ts";
export { readImage, writeImage } from "./io/pictures.ts";

export { loadPipeline, type Pipeline, type PipelineOptions, type PipelineSource } from "./library/pipeline.ts";
export { type SeriesOptions, synthesize, type SynthesizeOptions, synthesizeSeries } from "./library/synthesize.ts";
export type { Progress, Result } from "./library/render.ts";
export type { MaterialMap } from "./library/material.ts";
export { analyze, type AnalyzeOptions, type Model } from "./library/model.ts";
export { readModel, writeModel } from "./library/model_file.ts";
export { type Band, decompose, type DecomposeOptions, type Decomposition } from "./library/decompose.ts";

export {
  defineFamily,
  defineStage,
  type Family,
  type Plugin,
  type Response,
  type Stage,
  type Wavelet,
} from "./engine/plugin.ts";
export { type CheckOptions, checkPlugin } from "./library/conformance.ts";
export type { State } from "./engine/state/state.ts";
export { type FeatureMap, groupMaps, type Label, nameOf } from "./engine/state/feature_map.ts";
export type { Transform } from "./engine/state/transform.ts";
export type { Statistic, Statistics } from "./engine/statistics.ts";
export { z } from "./engine/zod.ts";
