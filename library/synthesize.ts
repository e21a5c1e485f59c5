import { checkCanvas, scalesFor } from "../engine/run/phases.ts";
import { channelCount, channelSources } from "../engine/run/channels.ts";
import { checkFits } from "../engine/run/memory.ts";
import { VERSION } from "../engine/version.ts";
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { copyScore } from "../image/copy_score.ts";
import { withKernels } from "./backend.ts";
import { type Checkpoint, unpackCheckpoint } from "./checkpoint.ts";
import { planFill } from "./fill.ts";
import { type AnalyzeOptions, measure, type Model, mostPixels, StoredModel } from "./model.ts";
import { checkModelFits } from "./model_fit.ts";
import { type LoadedPipeline, openPipeline } from "./pipeline.ts";
import { defaultReferenceSize, type Names, prepareReferences } from "./references.ts";
import { checkRun, render, type Result, type RunOptions } from "./render.ts";

/** A result that correlates this well with a shift of its reference is mostly that reference. */
const NEARLY_A_COPY = 0.7;

/** The settings that leave a model's statistics as they are. */
const SET_WITH_MODEL =
  /^(momentum|tolerance|description|stages\.[^.]+\.(weight|solver)|schedule\W\d+\W+(iterations|noise|tolerance))$/;

/** How to synthesize. Options that concern the references do not go with a model. */
export interface SynthesizeOptions extends AnalyzeOptions, RunOptions {
  /** The bytes of a checkpoint of the same job, to go on from. */
  readonly resume?: Uint8Array;
}

/** Several results of one call. */
export interface SeriesOptions extends SynthesizeOptions {
  /** Make this many variations from one analysis, on consecutive seeds. */
  readonly count?: number;
  /** Make this many frames, on one seed, that blend from the first reference through each of the others to the last. */
  readonly morph?: number;
  /** Called with each result as it is made. The run waits for a promise. */
  readonly onResult: (result: Result, index: number) => void | Promise<void>;
}

/** The options with what a PNG pipeline remembers filled in, and then the defaults. */
export function withDefaults<Options extends Partial<SeriesOptions>>(
  options: Options,
  { provenance }: LoadedPipeline,
  checkpoint?: Checkpoint,
): Options & { seed: number; referenceSize: number | "full" } {
  const { size, backend, weights, evenLighting, extend, tile, referenceSize, seed } = provenance ?? {};
  const given = Object.fromEntries(Object.entries(options).filter(([_, value]) => value !== undefined)) as Options;
  const resumedSeed = checkpoint && checkpoint.job.seed - (options.morph ? 0 : checkpoint.item);
  return {
    ...{ size, backend, weights: options.morph ? undefined : weights, evenLighting, extend, tile },
    ...given,
    seed: options.seed ?? resumedSeed ?? seed ?? Math.floor(Math.random() * 1e6),
    referenceSize: options.referenceSize ?? referenceSize ??
      defaultReferenceSize(options),
  };
}

function checkSeries({ count = 1, morph, weights, seed = 0 }: SeriesOptions, references: number): void {
  if (!Number.isInteger(count) || count < 1) {
    throw new InputError(`The count is ${count}. Give a whole number from 1 up.`);
  }
  if (seed > Number.MAX_SAFE_INTEGER - (count - 1)) {
    throw new InputError(`The seeds of ${count} results from ${seed} would pass 2⁵³ − 1. Give a lower seed.`);
  }
  if (morph === undefined) return;
  if (!Number.isInteger(morph) || morph < 2) {
    throw new InputError(`A morph has ${morph} frames. Give a whole number from 2 up.`);
  }
  if (references < 2) throw new InputError("A morph goes from one reference to another. Give two or more.");
  if (weights || count > 1) throw new InputError("A morph has weights and a count of its own. Give neither.");
}

/** A model with the changes that a call may make to its pipeline. */
async function adjusted(model: StoredModel, options: SeriesOptions): Promise<StoredModel> {
  const refused = ["pipeline", "referenceSize", "weights", "mask", "maps", "evenLighting", "extend", "tile"] as const;
  const clash = refused.find((key) => options[key]) ??
    Object.keys(options.set ?? {}).find((key) => !SET_WITH_MODEL.test(key));
  if (clash) {
    throw new InputError(
      `A model holds its pipeline and its statistics, so "${clash}" cannot be given with one. Analyze the reference again.`,
    );
  }
  const { set, iterations } = options, pipeline = await openPipeline(model.pipeline, { set, iterations });
  return new StoredModel(pipeline, model.analysis, model.formats, model.settings, model.fingerprint);
}

/** What the command line knows besides a call's options. */
export interface Setting extends Names {
  readonly resumed?: Checkpoint;
  /** Told the result's size before any analysis, so that it can refuse it. */
  readonly onSize?: (size: Size) => void;
}

/** What to say of a result that is mostly one of its references, shifted. */
function copyNotice(kernels: Kernels, references: readonly Image[], result: Image): string | undefined {
  const scores = references.map((image) =>
    copyScore({ ...image, planes: image.planes.slice(0, result.planes.length) }, result, kernels)
  );
  const copied = Math.max(0, ...scores);
  if (copied <= NEARLY_A_COPY) return undefined;
  return `The result is nearly the reference again, shifted (correlation ${copied.toFixed(2)}). ` +
    "A regular pattern always is; for any other, use a larger --size or fewer scales.";
}

/** `synthesizeSeries`, for the command line. */
export async function runSeries(
  source: Image | readonly Image[] | Model,
  given: SeriesOptions,
  setting: Setting = {},
): Promise<void> {
  const saved = source instanceof StoredModel ? await adjusted(source, given) : undefined;
  const images = saved ? [] : [source as Image].flat();
  const pipeline = saved?.pipeline ?? await openPipeline(given.pipeline, given), { plan, provenance } = pipeline;
  const checkpoint = setting.resumed ?? (given.resume && unpackCheckpoint(given.resume, "The checkpoint"));
  const options = withDefaults(given, pipeline, checkpoint), { count = 1, morph, size, onNotice } = options;
  const first = checkpoint?.item ?? 0, total = morph ?? count;
  checkRun(options);
  checkSeries(options, images.length);
  if (first >= total) {
    throw new InputError(
      `${checkpoint!.name}: this checkpoint is from another job, which made more results. Repeat that job's command.`,
    );
  }
  if (provenance && provenance.version !== VERSION) {
    onNotice?.(`Weft ${provenance.version} made ${plan.source}, and this is ${VERSION}, so the bytes may differ.`);
  }
  options.signal?.throwIfAborted();

  const prepared = saved ? undefined : prepareReferences(images, options, setting);
  const pictures = prepared?.references.map(({ image }) => image) ?? [];
  const scales = saved?.analysis.scales ?? scalesFor(plan.filters, pictures);
  if (size) checkCanvas(size, scales);

  await withKernels(options, mostPixels([size ?? saved?.size, ...pictures]), async (kernels) => {
    const checkRoom = (canvas: Size): void => {
      const sources = saved?.analysis.sources ?? channelSources(prepared!.references);
      checkFits(kernels, plan, scales, channelCount(sources), canvas, "canvas");
    };
    // Laying out an extension already takes planes of the whole size.
    if (size && options.extend) checkRoom(size);
    const fill = prepared && (options.mask || options.extend || options.tile)
      ? planFill(prepared, options, scales)
      : undefined;
    // A canvas that is the reference's size is checked with the reference, as the analysis starts.
    const canvas = fill?.canvas ?? size ?? saved?.size;
    if (canvas) checkRoom(canvas);
    setting.onSize?.(size ?? saved?.size ?? pictures[0]);

    const analyse = (frame: number): StoredModel => {
      const references = fill ? prepared!.references.with(0, fill.studied) : prepared!.references;
      const place = frame / (total - 1) * (images.length - 1);
      const weights = morph ? images.map((_, i) => Math.max(0, 1 - Math.abs(place - i))) : options.weights;
      const settings = { ...options, weights, onNotice: frame === first ? onNotice : undefined };
      return measure(kernels, pipeline, { ...prepared!, references }, settings);
    };
    const explain = (thrown: unknown): never => {
      // A stage's own failure has a cause. An abort or an interruption has none, and should not wait.
      if (saved && thrown instanceof Error && thrown.cause && !(thrown instanceof InputError)) {
        checkModelFits(kernels, saved);
      }
      throw thrown;
    };
    // Each frame of a morph starts from the last, so one that is resumed must make the earlier frames again.
    const chained = morph && !fill;
    if (chained && first) onNotice?.(`Each frame starts from the last, so the ${first} before this are made again.`);
    for (let item = chained ? 0 : first, model = saved, start = options.start; item < total; item++) {
      if (!model || morph) model = analyse(item);
      const seed = options.seed + (morph ? 0 : item), resumed = item === first ? checkpoint : undefined;
      const onProgress = item < first ? undefined : options.onProgress;
      const run = { ...options, seed, start, fill, item, onProgress, checkpoint: resumed };
      const result = await render(kernels, model, run).catch(explain);
      if (chained) start = result.image;
      if (item < first) continue;
      const notice = onNotice && !fill && !options.start && copyNotice(kernels, pictures, result.image);
      if (notice) onNotice(notice);
      await options.onResult(result, item);
    }
  });
}

/**
 * Makes variations, or the frames of a morph.
 *
 * ```ts
 * await synthesizeSeries(reference, { count: 4, onResult: ({ image }, i) => writeImage(`wall-${i}.png`, image) });
 * ```
 */
export function synthesizeSeries(source: Image | readonly Image[] | Model, options: SeriesOptions): Promise<void> {
  return runSeries(source, options);
}

/**
 * Makes a new texture from one reference, from several, or from a model.
 *
 * ```ts
 * const { image, text } = await synthesize(await readImage("bark.jpg"), { seed: 1 });
 * await writeImage("new-bark.png", image, text);
 * ```
 */
export async function synthesize(
  source: Image | readonly Image[] | Model,
  options: SynthesizeOptions = {},
): Promise<Result> {
  let made: Result | undefined;
  await runSeries(source, { ...options, count: 1, morph: undefined, onResult: (result) => void (made = result) });
  return made!;
}
