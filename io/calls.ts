/** The library's calls, for pipelines and plugins that may be named by their paths. */
import type { Plugin } from "../engine/plugin.ts";
import type { Image } from "../image/image.ts";
import * as core from "../core.ts";
import { StoredModel } from "../library/model.ts";
import { checkOptions } from "../library/options.ts";
import { readBytes } from "./files.ts";
import { openPipeline } from "./pipelines.ts";

/** The options, with the pipeline that they describe loaded. */
export async function withPipeline<Options extends core.AnalyzeOptions>(options: Options): Promise<Options> {
  const pipeline = await openPipeline(options?.pipeline, options);
  return { ...options, pipeline, set: undefined, iterations: undefined, plugins: undefined, network: undefined };
}

/** The options, with what they name loaded. A model has its pipeline already. */
async function loadedFor<Options extends core.SynthesizeOptions>(
  source: core.Source,
  options: Options,
): Promise<Options> {
  if (!(source instanceof StoredModel)) return await withPipeline(options);
  return typeof options?.network === "string" ? { ...options, network: await readBytes(options.network) } : options;
}

/**
 * Reads, resolves and checks a pipeline. Loading one that names plugins runs their code.
 *
 * ```ts
 * const pipeline = await loadPipeline("mine.json", { set: { "filters.scales": 4 }, iterations: 50 });
 * ```
 */
export async function loadPipeline(
  from?: core.PipelineSource,
  options: core.PipelineOptions = {},
): Promise<core.Pipeline> {
  checkOptions(options);
  return await openPipeline(from, options);
}

/**
 * Makes a new texture from one reference, from several, or from a model.
 *
 * ```ts
 * const { image, text } = await synthesize(await readImage("bark.jpg"), { seed: 1 });
 * await writeImage("new-bark.png", image, text);
 * ```
 */
export async function synthesize(source: core.Source, options: core.SynthesizeOptions = {}): Promise<core.Result> {
  return await core.synthesize(source, await loadedFor(source, options));
}

/**
 * Makes variations, or the frames of a morph.
 *
 * ```ts
 * await synthesizeSeries(reference, { count: 4, onResult: ({ image }, i) => writeImage(`wall-${i}.png`, image) });
 * ```
 */
export async function synthesizeSeries(source: core.Source, options: core.SeriesOptions): Promise<void> {
  await core.synthesizeSeries(source, await loadedFor(source, options));
}

/**
 * Measures a texture once, to synthesize it many times or to save it.
 *
 * ```ts
 * await writeModel("bark.safetensors", await analyze(await readImage("bark.jpg")));
 * ```
 */
export async function analyze(
  references: Image | readonly Image[],
  options: core.AnalyzeOptions = {},
): Promise<core.Model> {
  return await core.analyze(references, await withPipeline(options));
}

/**
 * Takes a pipeline's statistics of each picture, as rows that can be compared.
 *
 * ```ts
 * const { features, labels } = await measure([await readImage("bark.jpg"), await readImage("moss.jpg")]);
 * ```
 */
export async function measure(
  pictures: Image | readonly Image[],
  options: core.MeasureOptions = {},
): Promise<core.Measurements> {
  return await core.measure(pictures, await withPipeline(options));
}

/**
 * Gives each result the scores of `compare`, and its distance from the reference in a pipeline's statistics.
 *
 * ```ts
 * const [{ patches, distance }] = await score(await readImage("bark.jpg"), [await readImage("new-bark.png")]);
 * ```
 */
export async function score(
  reference: Image,
  results: Image | readonly Image[],
  options: core.ScoreOptions = {},
): Promise<core.Rating[]> {
  return await core.score(reference, results, await withPipeline(options));
}

/**
 * Filters each plane of a picture into wavelet bands, a lowpass and a highpass.
 *
 * ```ts
 * const parts = await decompose(await readImage("bark.jpg"));
 * for (const { label, values } of parts.bands) if (label.scale === 0) values.fill(0);
 * await writeImage("softer.png", await parts.toImage());
 * ```
 */
export async function decompose(image: Image, options: core.DecomposeOptions = {}): Promise<core.Decomposition> {
  return await core.decompose(image, await withPipeline(options));
}

/**
 * Runs a stage or a family on small made-up pictures, and throws an `InputError` that lists what to mend.
 *
 * ```ts
 * Deno.test("my stage conforms", () => checkPlugin(myStage, { pipeline: "mine.json" }));
 * ```
 */
export async function checkPlugin(plugin: Plugin, options: core.CheckOptions = {}): Promise<void> {
  const pipeline = options.pipeline && await openPipeline(options.pipeline, { plugins: [plugin] });
  await core.checkPlugin(plugin, { ...options, pipeline });
}
