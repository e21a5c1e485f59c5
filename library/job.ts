/** A job is a call's options, checked and resolved into a value. run_job.ts runs it. */
import type { Plan } from "../engine/pipeline/plan.ts";
import { channelCount, channelSources } from "../engine/run/channels.ts";
import { checkMasks } from "../engine/run/analysis.ts";
import { checkWindows } from "../engine/run/pooling.ts";
import { checkCanvas, type Scaling, scalingFor } from "../engine/run/phases.ts";
import { VERSION } from "../engine/version.ts";
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";
import { type Checkpoint, unpackCheckpoint } from "./checkpoint.ts";
import { checkLevels, wantsLevels } from "./levels.ts";
import { checkLayout, directedSize } from "./direction.ts";
import { checkFillOptions } from "./fill/frame.ts";
import { canvasGuide } from "./guides.ts";
import { unstack } from "./material.ts";
import { type AnalyzeOptions, type Model, StoredModel } from "./model.ts";
import { notify } from "./notices.ts";
import { measuredOption } from "./options.ts";
import { type LoadedPipeline, makePipeline } from "./pipeline.ts";
import { defaultReferenceSize, type Names, type Prepared, prepareReferences } from "./references.ts";
import { checkRun, type Result, type RunOptions } from "./render.ts";
import { pipelineToResume } from "./resume.ts";
import { checkSeries, type Item, itemsOf } from "./series.ts";

/** The settings that leave a model's statistics as they are. */
const SET_WITH_MODEL =
  /^(momentum|tolerance|description|stages\.[^.]+\.(weight|solver|balance|piece|lattice|flips|turns)|schedule\W\d+\W+(iterations|noise|momentum|tolerance))$/;

/** A seed that Weft chooses is below this, so that it is short to type. */
const RANDOM_SEEDS = 1e6;

/** What to synthesize from: one reference, several, or a model. */
export type Source = Image | readonly Image[] | Model;

/** How to synthesize. Options that concern the references do not go with a model. */
export interface SynthesizeOptions extends AnalyzeOptions, RunOptions {
  /** The bytes of a checkpoint of the same job, to go on from. */
  readonly resume?: Uint8Array;
}

/** Several results of one call. */
export interface SeriesOptions extends SynthesizeOptions {
  /** Make this many variations from one analysis, on consecutive seeds. */
  readonly count?: number;
  /** Make this many variations of which any joins any other, on every side. `atlasOf` puts them in one picture. */
  readonly tileSet?: number;
  /** Make this many frames, on one seed, that blend from the first reference through each of the others to the last. */
  readonly morph?: number;
  /** Called with each result as it is made. The run waits for a promise. */
  readonly onResult: (result: Result, index: number) => void | Promise<void>;
}

/** The options of a job, before and after its defaults are filled in. */
export type JobOptions = Omit<SeriesOptions, "onResult">;
export type ResolvedOptions = JobOptions & { readonly seed: number; readonly referenceSize: number | "full" };

/** What the command line knows besides a call's options. */
export interface Circumstances extends Names {
  /** The checkpoint, already read. */
  readonly resumed?: Checkpoint;
  /** The reference size that the start was made at, by its record. */
  readonly pickedAt?: number;
}

/** Where a job's statistics come from. */
export type Subject =
  | { readonly kind: "model"; readonly model: StoredModel }
  | { readonly kind: "texture" | "fill"; readonly prepared: Prepared };

/** All that is to be made, and how. */
export interface Job {
  readonly subject: Subject;
  readonly pipeline: LoadedPipeline;
  readonly options: ResolvedOptions;
  readonly scaling: Scaling;
  /** The channels that are synthesized. */
  readonly channels: number;
  /** The runs, in order. */
  readonly items: readonly Item[];
  /** What the first item that is wanted goes on from. */
  readonly checkpoint?: Checkpoint;
}

/** The options with what a checkpoint or a PNG pipeline remembers filled in, and then the defaults. */
export function withDefaults(
  options: JobOptions,
  { plan, provenance }: LoadedPipeline,
  resumed?: Checkpoint,
): ResolvedOptions {
  const { size, backend, weights, evenLighting, extend, tile, referenceSize, seed } = provenance ?? {};
  const growMask = options.mask ? provenance?.growMask : undefined;
  const remembered = {
    growMask,
    referenceGuide: provenance?.guidance === "alpha" ? "alpha" as const : undefined,
    keepLayout: options.start && provenance?.keepLayout,
    size,
    backend,
    weights: options.morph ? undefined : weights,
    evenLighting,
    grey: provenance?.grey,
    mean: provenance?.mean,
    rms: provenance?.rms,
    extend,
    tile,
    tileWidth: options.tile === false ? undefined : provenance?.tileWidth,
    // A new texture's wrap means nothing to a fill that does not tile.
    wrap: (options.mask || options.extend) && !(options.tile ?? tile) ? undefined : provenance?.wrap,
  };
  const given = Object.entries(options).filter(([_, value]) => value !== undefined);
  // Variations are on consecutive seeds, and a checkpoint has the seed of its own.
  const isVaried = (options.tileSet ?? options.count ?? 1) > 1;
  const resumedSeed = resumed && resumed.job.seed - (isVaried ? resumed.item : 0);
  return {
    ...remembered,
    ...Object.fromEntries(given),
    seed: options.seed ?? resumedSeed ?? seed ?? Math.floor(Math.random() * RANDOM_SEEDS),
    referenceSize: options.referenceSize ?? referenceSize ?? defaultReferenceSize(options, plan),
  };
}

/** A model with the changes that a call may make to its pipeline. */
function adjusted(model: StoredModel, options: JobOptions): StoredModel {
  const { set, iterations, network } = options;
  const clash = measuredOption(options) ?? Object.keys(set ?? {}).find((key) => !SET_WITH_MODEL.test(key));
  if (clash) {
    throw new InputError(
      `A model holds its pipeline and its statistics, so "${clash}" cannot be given with one. Analyze the reference again.`,
    );
  }
  checkLevels(options, model.formats[0].depth === 32);
  return model.withPipeline(makePipeline(model.pipeline, { set, iterations, network }));
}

/** The pictures that a job measures, as they are prepared. A model has none. */
export function picturesOf(subject: Subject): Image[] {
  return subject.kind === "model" ? [] : subject.prepared.references.map(({ image }) => image);
}

function referenceSubject(images: readonly Image[], options: ResolvedOptions, names: Names): Subject {
  const keepsPixels = options.mask || options.extend || options.tile;
  if ((keepsPixels || options.tileSet) && wantsLevels(options)) {
    const option = options.mean === undefined ? "rms" : "mean";
    throw new InputError(["This job keeps pixels, which ", { option }, " would change. Drop that."]);
  }
  return { kind: keepsPixels ? "fill" : "texture", prepared: prepareReferences(images, options, names) };
}

/** The options with the canvas's guide as a picture, and with the size that it or a pick suggests. */
function withDirection(options: ResolvedOptions, subject: Subject, size: Size, pickedAt?: number): ResolvedOptions {
  const guide = subject.kind === "model"
    ? canvasGuide(options, subject.model.settings.guidance)
    : canvasGuide(options, subject.prepared.guidance, subject.prepared.references[0]);
  const directing = { ...options, guide };
  return { ...directing, size: options.size ?? directedSize(directing, size, pickedAt) };
}

/** Refuses what a job's directions, or its pipeline's windows, cannot go with. */
function checkDirection(
  { guide, tileSet, size, start, wrap = "xy" }: ResolvedOptions,
  subject: Subject,
  plan: Plan,
  scaling: Scaling,
): void {
  const isFill = subject.kind === "fill";
  if (isFill && (guide || tileSet)) {
    const what = guide ? "A guide" : "A tile set";
    throw new InputError(
      `${what} is for a new texture, and not for a picture that is filled, extended or made to tile.`,
    );
  }
  if (plan.pooling && (isFill || tileSet)) {
    throw new InputError(
      `${plan.source} pools its statistics in windows, so it makes whole pictures only. Use another pipeline.`,
    );
  }
  if (wrap !== "xy" && (plan.pooling || tileSet)) {
    const reason = tileSet
      ? "The tiles of a set join on every side"
      : `${plan.source} lays its windows over a whole canvas`;
    throw new InputError([`${reason}. Drop `, { option: "wrap" }, "."]);
  }
  if (isFill && start) {
    throw new InputError("A picture that is filled, extended or made to tile is its own start. Give no other.");
  }
  if (isFill || tileSet) checkMasks(plan);
  checkWindows(plan, [scaling.size, size ?? scaling.size], guide !== undefined);
}

/** Checks a call, prepares its references, and lists its runs. Nothing is measured yet. */
export function makeJob(source: Source, given: JobOptions, circumstances: Circumstances = {}): Job {
  const model = source instanceof StoredModel ? adjusted(source, given) : undefined;
  const images = model ? [] : [source as Image].flat();
  const checkpoint = circumstances.resumed ?? (given.resume && unpackCheckpoint(given.resume, "The checkpoint"));
  const asked = model?.pipeline ?? makePipeline(given.pipeline, given);
  const pipeline = checkpoint ? pipelineToResume(checkpoint, asked, given) : asked;
  const { plan, provenance } = pipeline;
  const settings = withDefaults(given, pipeline, checkpoint);
  checkRun(settings);
  checkLayout(settings);
  checkFillOptions(settings, Boolean(settings.mask || settings.extend || settings.tile));
  checkSeries(settings, images.length);
  if (provenance?.guidance && !settings.guide && !settings.referenceGuide) {
    notify(settings, `${plan.source} was made with a guide. To repeat it, give that again.`);
  }
  if (provenance?.sampled && !settings.sampleMask) {
    notify(settings, [`${plan.source} was made with `, { option: "sampleMask" }, ". To repeat it, give that again."]);
  }
  if (provenance && provenance.version !== VERSION) {
    notify(
      settings,
      `Weft ${provenance.version} made ${plan.source}, and this is ${VERSION}, so the bytes may differ.`,
    );
  }
  settings.signal?.throwIfAborted();

  const subject: Subject = model ? { kind: "model", model } : referenceSubject(images, settings, circumstances);
  const scaling = model?.analysis ?? scalingFor(plan, picturesOf(subject));
  const sources = subject.kind === "model"
    ? subject.model.analysis.sources
    : channelSources(subject.prepared.references);
  const options = withDirection(settings, subject, scaling.size, circumstances.pickedAt);
  checkDirection(options, subject, plan, scaling);
  if (options.size && subject.kind !== "fill") checkCanvas(options.size, plan, scaling);
  const items = itemsOf(options, {
    references: images.length,
    isFill: subject.kind === "fill",
    // Weights of the call's own ask for another blend than the recorded frame's.
    recordedFrame: given.weights ? undefined : provenance?.morph,
    recordedTile: provenance?.tileSet,
    checkpoint,
  });
  return { subject, pipeline, options, scaling, channels: channelCount(sources), items, checkpoint };
}

/** For the result and each map, whether it will hold NaN. A fill keeps those that are outside its hole. */
export function keptUnknowns({ subject }: Job): boolean[] {
  if (subject.kind !== "fill" || !subject.prepared.original.unknown) return [];
  const { references: [{ image }], original: { planes, hole }, formats } = subject.prepared;
  return unstack(image, planes, formats).map((picture) =>
    picture.planes.some((plane) => plane.some((value, at) => Number.isNaN(value) && !hole?.[at]))
  );
}
