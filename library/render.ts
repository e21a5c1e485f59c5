/** One synthesis from a model, with its events. */
import { totalIterations } from "../engine/pipeline/plan.ts";
import { checkMasks } from "../engine/run/analysis.ts";
import { Canvas } from "../engine/run/canvas.ts";
import { channelCount, channelsOf, planesOf } from "../engine/run/channels.ts";
import { checkCanvas } from "../engine/run/phases.ts";
import { type LossRecord, type Outcome, type Pause, runSchedule } from "../engine/run/synthesis.ts";
import { countOf } from "../engine/statistics.ts";
import { VERSION } from "../engine/version.ts";
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";
import { resize } from "../image/resize.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { timed } from "../kernels/timed.ts";
import type { BackendOptions } from "./backend.ts";
import { type Checkpoint, type Job, packCheckpoint, savedRun } from "./checkpoint.ts";
import type { Fill, FillOptions } from "./fill.ts";
import { checkImage, normalise, sameSize, unstack, withPlanes } from "./material.ts";
import type { StoredModel } from "./model.ts";
import { type Provenance, PROVENANCE_KEY } from "./provenance.ts";

/** Where a run is. Its functions work until the callback that got it has finished. */
export interface Progress {
  /** The iterations done, from 0, and the most that there will be. */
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
export interface RunOptions extends FillOptions, BackendOptions {
  /** A whole number from 0 to 2⁵³ − 1. Default: a random one, which the result gives. */
  readonly seed?: number;
  /** A picture to start from, in place of noise. It is scaled to the canvas. */
  readonly start?: Image;
  /** Measure the losses every so many iterations, for `onProgress` and `history`. Default: 25. 0 measures only the result's. */
  readonly lossEvery?: number;
  /** Time each stage, or each stage and each kernel. On several threads, the first slows a run a little, and the second more. */
  readonly profile?: "stages" | "kernels";
  /** Called before the first iteration and after each. The run waits for a promise. */
  readonly onProgress?: (progress: Progress) => void | Promise<void>;
  /** Stops the run after the iteration in hand, and rejects with its reason. */
  readonly signal?: AbortSignal;
}

/** A finished synthesis. */
export interface Result {
  readonly image: Image;
  /** The counterpart of each material map. */
  readonly maps: readonly Image[];
  readonly seed: number;
  readonly backend: "wasm" | "js";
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
  };
  /** Give it to `writeImage`, and the PNG can be used as the pipeline that repeats this run. */
  readonly text: Record<string, string>;
}

/** What the command line adds to a run's options. */
export interface RenderOptions extends RunOptions {
  readonly seed: number;
  readonly fill?: Fill;
  readonly checkpoint?: Checkpoint;
  /** Which of several results this is. */
  readonly item?: number;
}

/** Timers and signals are let in between iterations, at most this often: the other threads are idle meanwhile. */
const BREATH_MS = 40;

function breathe(): Promise<void> {
  const later = (globalThis as { setImmediate?: (callback: () => void) => unknown }).setImmediate ?? setTimeout;
  return new Promise((resolve) => later(() => resolve()));
}

/** A start picture's planes, as many as the model has. Material maps start from its first plane. */
function startPlanes(start: Image, size: Size, { formats, analysis }: StoredModel): Float32Array[] {
  checkImage(start, "The start");
  const [{ planes: count }] = formats,
    { planes } = withPlanes(sameSize(start, size) ? start : resize(start, size), count);
  const own = planes.length > count
    ? [planes[0].map((red, at) => (red + planes[1][at] + planes[2][at]) / 3), ...planes.slice(3)]
    : planes;
  return analysis.sources.map((_, i) => own[i] ?? own[0]);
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

/** Synthesizes a model, on a canvas that is known to fit in memory. */
export async function render(backendKernels: Kernels, model: StoredModel, options: RenderOptions): Promise<Result> {
  const { seed, fill, backend = "wasm", lossEvery = 25, item = 0, onProgress, signal } = options;
  const { analysis, formats, pipeline: { plan } } = model,
    { sources } = analysis,
    channels = channelCount(sources);
  const { width, height } = fill?.size ?? options.size ?? analysis.size, size = { width, height };
  const area = fill ? { width: fill.canvas.width, height: fill.canvas.height } : size;
  const profile = { stages: {}, kernels: {} },
    kernels = options.profile === "kernels" ? timed(backendKernels, profile.kernels) : backendKernels;
  if (fill) checkMasks(plan);
  if (fill && options.start) {
    throw new InputError("A picture that is filled, extended or made to tile is its own start. Give no other.");
  }
  checkCanvas(area, analysis.scales);

  const start = options.start && channelsOf(startPlanes(options.start, size, model), sources);
  const known = fill && { channels: channelsOf(fill.planes, sources), hole: fill.hole };
  const job: Job = { model, seed, canvas: area, backend, pictures: [...start ?? [], known?.hole] };
  const resumed = options.checkpoint && savedRun(options.checkpoint, job);
  const picturesOf = (made: readonly Float32Array[]): Image[] => {
    const planes = planesOf(made, sources, area.width * area.height);
    normalise(planes, formats);
    return unstack(size, fill ? fill.compose(planes) : planes, formats);
  };
  const iterations = totalIterations(plan.schedule);
  const progressOf = (pause: Pause, { position, done, channels } = pause): Progress => ({
    iteration: position.iteration,
    iterations,
    phase: position.phase,
    phases: plan.schedule.length,
    done,
    loss: position.history.at(-1)?.loss ?? {},
    image: () => picturesOf(channels())[0],
    checkpoint: () => packCheckpoint(job, pause, item),
  });

  // A flat picture has nothing to synthesize, and meets every target.
  const met = Object.fromEntries(plan.stages.filter(({ plugin }) => plugin.measure).map(({ id }) => [id, 0]));
  let outcome: Outcome = { channels: [], loss: met, history: [] };
  signal?.throwIfAborted();
  if (channels) {
    const canvas = new Canvas(kernels, area, channels, start, known);
    const run = runSchedule(
      { kernels, plan, analysis, seed, seconds: options.profile && profile.stages },
      canvas,
      lossEvery,
      resumed,
    );
    let next = run.next(), breathed = -Infinity;
    for (; !next.done; next = run.next()) {
      if (performance.now() - breathed > BREATH_MS) {
        await breathe();
        breathed = performance.now();
      }
      await onProgress?.(progressOf(next.value));
      signal?.throwIfAborted();
    }
    outcome = next.value;
  }

  const [image, ...maps] = picturesOf(outcome.channels), { loss, history } = outcome;
  const kept = { extend: options.extend || undefined, tile: options.tile || undefined };
  const provenance: Provenance = {
    format: 1,
    version: VERSION,
    seed,
    size,
    backend,
    ...model.settings,
    ...kept,
    pipeline: plan.resolved,
  };
  const counts = Object.fromEntries(
    Object.entries(analysis.targets.at(-1)!).map(([id, statistics]) => [id, countOf(statistics)]),
  );
  const text = { [PROVENANCE_KEY]: JSON.stringify(provenance) };
  return {
    image,
    maps,
    seed,
    backend,
    threads: backendKernels.threads,
    iterations: history.at(-1)?.iteration ?? 0,
    loss,
    history,
    counts,
    profile,
    text,
  };
}
