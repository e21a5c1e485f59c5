/**
 * All of Weft that needs no file system, for a browser or any other runtime: values in, values out.
 *
 * ```ts
 * import { synthesize } from "weft/core";
 *
 * const grey = Float32Array.from({ length: 64 * 64 }, Math.random);
 * const { image } = await synthesize({ width: 64, height: 64, planes: [grey] }, { pipeline: "preview", seed: 1 });
 * ```
 *
 * @module
 */
export type { Image } from "./image/image.ts";
export { decodeImage, encodeImage, type ImageFormat, readPngText } from "./image/codecs/mod.ts";
export { type MapName, type MapRole, parseMapName } from "./library/material_names.ts";
export { decodePipeline } from "./library/pipeline_file.ts";

export { loadPipeline, type Pipeline, type PipelineOptions, type PipelineSource } from "./library/pipeline.ts";
export { synthesize, synthesizeSeries } from "./library/synthesize.ts";
export { atlasOf } from "./library/tile_set.ts";
export type { SeriesOptions, Source, SynthesizeOptions } from "./library/job.ts";
export type { Preparation } from "./library/pauses.ts";
export type { Progress, Result } from "./library/render.ts";
export type { MaterialMap } from "./library/material.ts";
export { analyze, type AnalyzeOptions, type Model } from "./library/model.ts";
export { decodeModel, encodeModel, type ModelOptions } from "./library/model_file.ts";
export { type Band, decompose, type DecomposeOptions, type Decomposition } from "./library/decompose.ts";
export { measure, type Measurements, type MeasureOptions } from "./library/features.ts";
export { type Rating, score, type ScoreOptions } from "./library/scores/score.ts";

export * from "./engine/plugin_api.ts";
export { type CheckOptions, checkPlugin } from "./library/conformance.ts";
