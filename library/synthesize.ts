import { checkCanvas, scalesHeldBy } from "../engine/run/phases.ts";
import { MOST_PIXELS } from "../engine/run/memory.ts";
import { InputError } from "../errors.ts";
import type { Image } from "../image/image.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { copyScore } from "../report/copy_score.ts";
import { withKernels } from "./backend.ts";
import { type Checkpoint, unpackCheckpoint } from "./checkpoint.ts";
import { planFill } from "./fill.ts";
import { sizeText } from "./layers.ts";
import { type AnalyzeOptions, measure, type Model, mostPixels, StoredModel } from "./model.ts";
import { type LoadedPipeline, openPipeline } from "./pipeline.ts";
import { type Names, prepareReferences, REFERENCE_SIZE } from "./references.ts";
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
      (options.mask || options.extend || options.tile ? "full" : REFERENCE_SIZE),
  };
}

function checkSeries({ count = 1, morph, weights, size }: SeriesOptions, references: number): void {
  if (!Number.isInteger(count) || count < 1) {
    throw new InputError(`The count is ${count}. Give a whole number from 1 up.`);
  }
  if (size && !(size.width * size.height <= MOST_PIXELS)) {
    throw new InputError(
      `A canvas of ${sizeText(size)} does not fit in memory. 2048×2048 would in colour, and 3072×3072 in grey.`,
    );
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
  return new StoredModel(pipeline, model.analysis, model.layers, model.settings, model.fingerprint);
}

/** `synthesizeSeries`, with what the command line knows besides. */
export async function runSeries(
  source: Image | readonly Image[] | Model,
  given: SeriesOptions,
  names: Names = {},
  resumed?: Checkpoint,
): Promise<void> {
  const saved = source instanceof StoredModel ? await adjusted(source, given) : undefined,
    images = saved ? [] : [source as Image].flat();
  const pipeline = saved?.pipeline ?? await openPipeline(given.pipeline, given);
  const checkpoint = resumed ?? (given.resume && unpackCheckpoint(given.resume, "The checkpoint"));
  const options = withDefaults(given, pipeline, checkpoint), { count = 1, morph, size, onNotice } = options;
  checkRun(options);
  checkSeries(options, images.length);
  options.signal?.throwIfAborted();

  const prepared = saved ? undefined : prepareReferences(images, options, names),
    sizes = prepared?.references.map(({ image }) => image) ?? [];
  const scales = saved?.analysis.scales ?? Math.min(pipeline.plan.filters.scales, ...sizes.map(scalesHeldBy));
  if (size) checkCanvas(size, scales);
  const fill = prepared && (options.mask || options.extend || options.tile)
    ? planFill(prepared, options, scales)
    : undefined;
  const references = fill ? prepared!.references.with(0, fill.studied) : prepared?.references ?? [];
  const analyse = (kernels: Kernels, frame: number): StoredModel => {
    const place = frame / (morph! - 1) * (images.length - 1);
    const weights = morph ? images.map((_, i) => Math.max(0, 1 - Math.abs(place - i))) : options.weights;
    return measure(kernels, pipeline, { ...prepared!, references }, {
      ...options,
      weights,
      onNotice: frame && morph ? undefined : onNotice,
    });
  };

  await withKernels(options, mostPixels([size ?? saved?.size, ...sizes]), async (kernels) => {
    const first = checkpoint?.item ?? 0;
    if (first >= (morph ?? count)) {
      throw new InputError(
        `${checkpoint!.name}: this checkpoint is from another job, which made more results. Repeat that job's command.`,
      );
    }
    for (let item = first, model = saved; item < (morph ?? count); item++) {
      if (!model || morph) model = analyse(kernels, item);
      const seed = options.seed + (morph ? 0 : item);
      const result = await render(kernels, model, {
        ...options,
        seed,
        fill,
        item,
        checkpoint: item === first ? checkpoint : undefined,
      });
      const copied = fill || options.start ? 0 : Math.max(
        0,
        ...sizes.map((image) =>
          copyScore({ ...image, planes: image.planes.slice(0, result.image.planes.length) }, result.image)
        ),
      );
      if (copied > NEARLY_A_COPY) {
        onNotice?.(
          `The result is nearly the reference again, shifted (correlation ${
            copied.toFixed(2)
          }). A regular pattern always is; ` +
            "for any other, use a larger --size or fewer scales.",
        );
      }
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
