/** Runs a job: checks that it fits in memory, measures its references, and makes each result. */
import type { Reference } from "../engine/run/channels.ts";
import { InputError } from "../errors.ts";
import { copyScore } from "../image/copy_score.ts";
import type { Image, Size } from "../image/image.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { withKernels } from "./backend.ts";
import { Filler } from "./fill/run.ts";
import { type Job, picturesOf, type SeriesOptions } from "./job.ts";
import { filteredPixels, measure, type StoredModel } from "./model.ts";
import { checkModelFits } from "./model_fit.ts";
import { notify } from "./notices.ts";
import { type Progress, render, type RenderOptions, type Result } from "./render.ts";
import { checkTextureFits, fillThatFits, resultSize } from "./room.ts";
import type { Item } from "./series.ts";
import { fieldAround, TileSet } from "./tile_set.ts";

/** A result that correlates this well with a shift of its reference is mostly that reference. */
const NEARLY_A_COPY = 0.7;

/** Larger pictures are not compared: that would take a good share of the time and memory of a quick pipeline. */
const MOST_PIXELS_TO_COMPARE = 2 ** 21;

/** Who gets what a job makes. */
export interface Receiver extends Pick<SeriesOptions, "onResult">, Pick<RenderOptions, "attachments"> {
  /** Told the results' size before any analysis, so that it can refuse it. */
  readonly onSize?: (size: Size) => void;
}

/** The statistics of one run, with `studied` for the first reference. Only a job's first analysis gives its notices. */
async function modelFor(
  kernels: Kernels,
  job: Job,
  item: Item,
  studied?: Reference,
  isFirst = true,
): Promise<StoredModel> {
  const { subject, options, pipeline } = job;
  if (subject.kind === "model") return subject.model;
  const { references, formats, guidance } = subject.prepared;
  const onNotice = isFirst && item === job.items[0] ? options.onNotice : undefined;
  // A caller may stop at once while a job prepares, and between a fill's windows that would lose work.
  const onPrepare = isFirst ? options.onPrepare : undefined;
  const settings = { ...options, weights: item.weights, onNotice, onPrepare };
  const measured = studied ? references.with(0, studied) : references;
  return await measure(kernels, pipeline, { references: measured, formats, guidance }, settings);
}

/** `render`, which lays a stage's failure on a given model if that does not suit its own pipeline. */
async function renderOrBlame(kernels: Kernels, job: Job, model: StoredModel, run: RenderOptions): Promise<Result> {
  try {
    return await render(kernels, model, run);
  } catch (thrown) {
    // A stage's own failure has a cause. An abort or an interruption has none, and should not wait.
    const isStageFailure = thrown instanceof Error && thrown.cause && !(thrown instanceof InputError);
    if (isStageFailure && job.subject.kind === "model") checkModelFits(kernels, model);
    throw thrown;
  }
}

/** Tells of a new texture that is mostly one of its references, shifted. */
function noticeCopy(kernels: Kernels, { subject, options, pipeline }: Job, result: Image): void {
  if (!options.onNotice || options.start || subject.kind !== "texture") return;
  // A guide, or windows, ask for the layout that they get.
  if (options.guide || pipeline.plan.pooling) return;
  if ([result, ...picturesOf(subject)].some(({ width, height }) => width * height > MOST_PIXELS_TO_COMPARE)) return;
  const withoutMaps = picturesOf(subject).map((image) => ({
    ...image,
    planes: image.planes.slice(0, result.planes.length),
  }));
  const copied = Math.max(...withoutMaps.map((reference) => copyScore(reference, result, kernels)));
  if (copied <= NEARLY_A_COPY) return;
  notify(options, [
    `The result is nearly the reference again, shifted (correlation ${copied.toFixed(2)}). `,
    "A regular pattern always is; for any other, use a larger ",
    { option: "size" },
    " or fewer scales.",
  ]);
}

async function runItems(kernels: Kernels, job: Job, receiver: Receiver, filler?: Filler): Promise<void> {
  const { options, items } = job;
  const shared = { ...options, isModelGiven: job.subject.kind === "model", attachments: receiver.attachments };
  const remade = items.findIndex(({ index }) => index !== undefined);
  if (remade && items[0].tileSet) notify(options, "Each tile is fitted to the first, so that is made again.");
  else if (remade) notify(options, `Each frame starts from the last, so the ${remade} before this are made again.`);
  const tiles = new TileSet(fieldAround(resultSize(job), job.pipeline.plan, job.scaling));

  let model: StoredModel | undefined;
  let start = options.start;
  for (const [at, item] of items.entries()) {
    const { index, seed, weights, morph } = item;
    if (weights !== items[at - 1]?.weights) model = undefined;
    const measured = async (studied?: Reference, isFirst?: boolean): Promise<StoredModel> => {
      if (!model || filler?.hasOneWindow === false) model = await modelFor(kernels, job, item, studied, isFirst);
      return model;
    };
    const onRemaking = ({ done }: Progress): void | Promise<void> =>
      options.onPrepare?.({ task: "earlier frames", done: (at + done) / remade });
    const onProgress = index === undefined ? onRemaking : options.onProgress;
    const checkpoint = at === remade ? job.checkpoint : undefined;
    const tileOfSet = item.tileSet && tiles.tile(item.tileSet);
    const run = { ...shared, seed, start, item: index, morphFrame: morph, tileOfSet, onProgress, checkpoint };
    const result = await (filler ? filler.render(measured, run) : renderOrBlame(kernels, job, await measured(), run));
    if (morph) start = result.image;
    if (index === undefined) continue;
    noticeCopy(kernels, job, result.image);
    await receiver.onResult(result, index);
  }
}

/** Runs a job on a backend of its own. */
export async function runJob(job: Job, receiver: Receiver): Promise<void> {
  const size = resultSize(job);
  await withKernels(
    job.options,
    filteredPixels(job.pipeline.plan, job.scaling.size, [size, ...picturesOf(job.subject)]),
    async (kernels) => {
      const { subject } = job;
      const filler = subject.kind === "fill"
        ? new Filler(kernels, subject.prepared, fillThatFits(kernels, job, subject.prepared))
        : undefined;
      if (!filler) checkTextureFits(kernels, job);
      receiver.onSize?.(size);
      await runItems(kernels, job, receiver, filler);
    },
  );
}
