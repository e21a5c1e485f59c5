/** One synthesis from a model, with its events. */
import { totalIterations } from "../engine/pipeline/plan.ts";
import { Canvas } from "../engine/run/canvas.ts";
import { channelCount, channelsOf, planesOf } from "../engine/run/channels.ts";
import { checkCanvas } from "../engine/run/phases.ts";
import { type LossRecord, type Outcome, type Pause, runSchedule } from "../engine/run/synthesis.ts";
import { type DeviceProfile, emptyProfile, type OpenProfile, Tally } from "../engine/run/tally.ts";
import { countsOf } from "../engine/statistics.ts";
import { VERSION } from "../engine/version.ts";
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";
import { clippedShare } from "../image/levels.ts";
import { seededRandom } from "../image/random.ts";
import { isReal, viewable } from "../image/real.ts";
import { resize } from "../image/resize.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { type Backend, BACKENDS } from "../kernels/mod.ts";
import { timed } from "../kernels/timed.ts";
import type { BackendOptions } from "./backend.ts";
import { type Attachments, type Checkpoint, packCheckpoint } from "./checkpoint.ts";
import { directed } from "./direction.ts";
import type { FillOptions } from "./fill/frame.ts";
import { type LevelOptions, noticeClipping, withLevels } from "./levels.ts";
import type { Ground } from "./ground.ts";
import { checkImage, forEngine, inOwnUnits, normalise, sameSize, unstack, withPlanes } from "./material.ts";
import type { StoredModel } from "./model.ts";
import type { NoticeOptions } from "./notices.ts";
import { inSteps, type PauseOptions } from "./pauses.ts";
import { type MorphFrame, type Provenance, PROVENANCE_FORMAT, PROVENANCE_KEY } from "./provenance.ts";
import { factsOf, type RunInputs, savedRun } from "./resume.ts";
import type { Tile } from "./tile_set.ts";
import { withGutters } from "./wrap.ts";

const DEFAULT_LOSS_EVERY = 25;

/** Where a run is. Its functions work until the callback that got it has finished. */
export interface Progress {
  /** The iterations done, from 0, and the most that there will be. A fill counts on through its windows. */
  readonly iteration: number;
  readonly iterations: number;
  /** The index of the phase, and their number. */
  readonly phase: number;
  readonly phases: number;
  /** The share of the work that is done. */
  readonly done: number;
  /** The last relative loss that was measured, by stage id. */
  readonly loss: Readonly<Record<string, number>>;
  /** The picture so far, at full size. */
  image(): Image;
  /** A file's bytes from which `resume` goes on to the same result. */
  checkpoint(): Uint8Array;
}

/** How to run one synthesis. */
export interface RunOptions extends FillOptions, LevelOptions, BackendOptions, PauseOptions, NoticeOptions {
  /** A whole number from 0 to 2⁵³ − 1. Default: a random one, which the result gives. */
  readonly seed?: number;
  /** A picture to start from, in place of noise. It is scaled to the canvas. */
  readonly start?: Image;
  /** Keep the layout of `start`, and refine it. The default size is then its shape, at the reference's short side or more. */
  readonly keepLayout?: boolean;
  /** Measure the losses every so many iterations, for `onProgress` and `history`. Default: 25. 0 measures only the result's. */
  readonly lossEvery?: number;
  /** Time each stage, or each stage and each kernel. On several threads, the first slows a run a little, and the second more. */
  readonly profile?: "stages" | "kernels";
  /** Called before the first iteration and after each. The run waits for a promise. */
  readonly onProgress?: (progress: Progress) => void | Promise<void>;
}

/** A finished synthesis. */
export interface Result {
  readonly image: Image;
  /** The counterpart of each material map. */
  readonly maps: readonly Image[];
  /** The picture's mean and standard deviation, over all its colour channels together. */
  readonly mean: number;
  readonly rms: number;
  /** The share of its pixels that came out past black or white, and were cut off there. */
  readonly clipped: number;
  readonly seed: number;
  readonly backend: Backend;
  readonly threads: number;
  /** The iterations that ran. */
  readonly iterations: number;
  /** The relative loss of the result, by stage id. */
  readonly loss: Readonly<Record<string, number>>;
  readonly history: readonly LossRecord[];
  /** The number of statistics at full size, by stage id. */
  readonly counts: Readonly<Record<string, number>>;
  /** What the option `profile` asked for: the seconds in the iterations of each stage, and in each kernel. */
  readonly profile: {
    readonly stages: Readonly<Record<string, number>>;
    readonly kernels: Readonly<Record<string, number>>;
    /** On a GPU, whose times are only those of queueing the work. */
    readonly device?: DeviceProfile;
  };
  /** Give it to `writeImage`, and the PNG can be used as the pipeline that repeats this run. */
  readonly text: Record<string, string>;
}

/** What a job adds to a run's options. */
export interface RenderOptions extends RunOptions {
  readonly seed: number;
  /** The window of a fill that this run paints, and which of them it is. */
  readonly fill?: { readonly ground: Ground; readonly index: number };
  readonly checkpoint?: Checkpoint;
  /** Which of several results this is. */
  readonly item?: number;
  readonly morphFrame?: MorphFrame;
  /** Its place in a tile set. */
  readonly tileOfSet?: Tile;
  readonly guide?: Image | "alpha";
  /** The model was given, not measured in this job. */
  readonly isModelGiven: boolean;
  /** What each checkpoint is to carry. */
  readonly attachments?: Attachments;
}

/** A start picture's planes, as many as the model has. Material maps start from its first plane. */
function startPlanes(given: Image, size: Size, { formats, analysis }: StoredModel): Float32Array[] {
  checkImage(given, "The start");
  const isInUnits = isReal(given) && formats[0].units !== undefined;
  const start = isReal(given) ? { ...given, depth: 32 as const } : given;
  const count = formats[0].planes;
  const scaled = sameSize(start, size) ? start : resize(start, size);
  const { planes } = withPlanes(isInUnits ? scaled : viewable(scaled), count);
  const isTooColourful = planes.length > count;
  const own = isTooColourful
    ? [planes[0].map((red, at) => (red + planes[1][at] + planes[2][at]) / 3), ...planes.slice(3)]
    : planes;
  const first = isInUnits
    ? viewable({ ...size, planes: forEngine(own, formats), depth: 32 }, { low: 0, high: 1 }).planes
    : own;
  return analysis.sources.map((_, i) => first[i] ?? first[0]);
}

/** Refuses options that no run can have. */
export function checkRun({ seed = 0, lossEvery = 0, profile }: RunOptions): void {
  if (profile !== undefined && profile !== "stages" && profile !== "kernels") {
    throw new InputError(`The profile is ${profile}. Give "stages" or "kernels".`);
  }
  if (!Number.isSafeInteger(seed) || seed < 0) {
    throw new InputError(`The seed is ${seed}. Give a whole number from 0 to 2⁵³ − 1.`);
  }
  if (!Number.isInteger(lossEvery) || lossEvery < 0) {
    throw new InputError(`lossEvery is ${lossEvery}. Give a whole number from 0 up.`);
  }
}

function bareSize({ width, height }: Size): Size {
  return { width, height };
}

/** The ground of a new texture that wraps both ways and has no directions. */
function plainGround(model: StoredModel, options: RenderOptions): Ground {
  const { analysis: { sources, size: ownSize }, formats } = model;
  const size = bareSize(options.size ?? ownSize);
  return {
    size,
    area: size,
    start: options.start && channelsOf(startPlanes(options.start, size, model), sources),
    picturesOf(channels): Image[] {
      const planes = planesOf(channels, sources, size.width * size.height);
      normalise(planes, formats);
      return unstack(size, inOwnUnits(planes, formats), formats);
    },
  };
}

function groundOf(model: StoredModel, options: RenderOptions): Ground {
  if (options.fill) return options.fill.ground;
  const own = directed(plainGround(model, options), model, options);
  return options.tileOfSet?.groundFor(own) ?? withGutters(own, options.wrap);
}

/** The seed of a run's noise. The windows of a fill each have their own, or like surroundings would get like fills. */
function noiseSeed({ seed, fill }: RenderOptions): number {
  return fill?.index ? Math.floor(seededRandom(seed, fill.index)() * 2 ** 32) : seed;
}

/** The channels that hold each normal map's X and Y, where both are synthesized. */
function normalChannels({ formats, analysis: { sources } }: StoredModel): [number, number][] {
  let first = 0;
  return formats.flatMap(({ planes, normal }) => {
    const [x, y] = sources.slice(first);
    first += planes;
    return normal && "channel" in x && "channel" in y && x.channel !== y.channel ? [[x.channel, y.channel]] : [];
  });
}

/** Runs the schedule, from its start or from a checkpoint. `seconds` gets the time of each stage. */
async function iterate(
  kernels: Kernels,
  model: StoredModel,
  { area, start, known, directions, picturesOf }: Ground,
  options: RenderOptions,
  seconds?: Record<string, number>,
  tally?: Tally,
): Promise<Outcome> {
  const { seed, backend = BACKENDS[0], lossEvery = DEFAULT_LOSS_EVERY, item = 0, isModelGiven, signal } = options;
  const { analysis, pipeline: { plan } } = model;
  const pictures = [...start ?? [], known?.hole, ...directions?.regions ?? [], ...directions?.layout?.planes ?? []];
  const inputs: RunInputs = { model, isModelGiven, seed, canvas: area, backend, pictures };
  const resumed = options.checkpoint && savedRun(options.checkpoint, inputs, options);
  signal?.throwIfAborted();

  const channels = channelCount(analysis.sources);
  if (!channels) {
    // A flat picture has nothing to synthesize, and meets every target.
    const measuring = plan.stages.filter(({ plugin }) => plugin.measure);
    return { channels: [], loss: Object.fromEntries(measuring.map(({ id }) => [id, 0])), history: [] };
  }
  const iterations = totalIterations(plan.schedule);
  const progressOf = (pause: Pause): Progress => ({
    iteration: pause.position.iteration,
    iterations,
    phase: pause.position.phase,
    phases: pause.phases,
    done: pause.done,
    loss: pause.position.history.at(-1)?.loss ?? {},
    image: () => picturesOf(pause.channels())[0],
    checkpoint: () => packCheckpoint(factsOf(inputs), pause, item, options.attachments),
  });
  const canvas = new Canvas(kernels, area, channels, start, known, directions);
  const steps = runSchedule(
    { kernels, plan, analysis, seed: noiseSeed(options), normals: normalChannels(model), seconds, tally },
    canvas,
    lossEvery,
    resumed,
  );
  return await inSteps(steps, (pause) => options.onProgress?.(progressOf(pause)), signal);
}

/** The share of the canvas on which the picture's own colours, not its alpha or its maps, are past black or white. */
function clippedIn(unclamped: Outcome["unclamped"], { analysis, formats }: StoredModel): number {
  const sources = analysis.sources.slice(0, formats[0].planes < 3 ? 1 : 3);
  const colours = sources.flatMap((source) => "channel" in source ? unclamped?.[source.channel] ?? [] : []);
  return colours.length > 0 ? clippedShare(colours) : 0;
}

function provenanceOf(model: StoredModel, size: Size, options: RenderOptions): Provenance {
  return {
    format: PROVENANCE_FORMAT,
    version: VERSION,
    seed: options.seed,
    size,
    backend: options.backend ?? BACKENDS[0],
    ...model.settings,
    extend: options.extend || undefined,
    tile: options.tile || undefined,
    tileWidth: options.tileWidth,
    wrap: options.wrap,
    mean: options.mean,
    rms: options.rms,
    morph: options.morphFrame,
    keepLayout: options.keepLayout || undefined,
    tileSet: options.tileOfSet?.place,
    pipeline: model.pipeline.resolved,
  };
}

/** The seconds in each stage and each kernel, which a run adds to. */
type Timings = Record<"stages" | "kernels", Record<string, number>> & { device?: OpenProfile };

/** Paints a ground, and makes no pictures of it. */
export function paint(
  kernels: Kernels,
  model: StoredModel,
  ground: Ground,
  options: RenderOptions,
  profile: Timings,
): Promise<Outcome> {
  checkCanvas(ground.area, model.pipeline.plan, model.analysis);
  const used = options.profile === "kernels" ? timed(kernels, profile.kernels) : kernels;
  if (!options.profile) return iterate(used, model, ground, options);
  if (kernels.device) profile.device ??= emptyProfile();
  const tally = kernels.device && new Tally(kernels.device, profile.device!);
  return iterate(used, model, ground, options, profile.stages, tally);
}

/** Synthesizes a model, on a canvas that is known to fit in memory. */
export async function render(
  kernels: Kernels,
  model: StoredModel,
  options: RenderOptions,
  profile: Timings = { stages: {}, kernels: {} },
): Promise<Result> {
  const ground = groundOf(model, options);
  const { channels, unclamped, loss, history } = await paint(kernels, model, ground, options, profile);
  options.tileOfSet?.keep(channels);
  const [image, ...maps] = ground.picturesOf(channels);
  const levelled = withLevels(image, options, clippedIn(unclamped, model));
  if (!options.fill) noticeClipping(levelled, options);
  const provenance = provenanceOf(model, ground.size, options);
  return {
    ...levelled,
    maps,
    seed: options.seed,
    backend: provenance.backend,
    threads: kernels.threads,
    iterations: history.at(-1)?.iteration ?? 0,
    loss,
    history,
    counts: countsOf(model.targets.at(-1)!),
    profile,
    text: { [PROVENANCE_KEY]: JSON.stringify(provenance) },
  };
}
