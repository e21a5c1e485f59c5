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
export * from "./core.ts";

// These take the place of their namesakes in core.ts, and also read pipelines and plugins from files.
export { analyze, checkPlugin, decompose, loadPipeline, synthesize, synthesizeSeries } from "./io/calls.ts";
export { measure, score } from "./io/calls.ts";

export type { EachOutcome } from "./io/batch.ts";
export { type EachOptions, synthesizeEach } from "./io/each.ts";
export { type Material, readMaterial } from "./io/materials.ts";
export { readModel, writeModel } from "./io/models.ts";
export { readImage, writeImage } from "./io/pictures.ts";
