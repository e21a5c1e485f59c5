/** Goes on from a checkpoint, once it is known to be of the same job. */
import { type Document, merge } from "../engine/pipeline/document.ts";
import { makePlan, type Plan } from "../engine/pipeline/plan.ts";
import { phasesOf, sizeAt } from "../engine/run/phases.ts";
import type { Saved } from "../engine/run/synthesis.ts";
import { InputError } from "../errors.ts";
import type { Size } from "../image/image.ts";
import { type Checkpoint, CHECKPOINT_FORMAT, isFirstVersion, type RunFacts } from "./checkpoint.ts";
import { checksum } from "./checksum.ts";
import { changed, type Origin } from "./documents.ts";
import { sizeText } from "./material.ts";
import type { StoredModel } from "./model.ts";
import { type NoticeOptions, notify } from "./notices.ts";
import { LoadedPipeline } from "./pipeline.ts";
import { SHIPPED_PIPELINES } from "./shipped.ts";
import { damaged } from "./stored.ts";

/** What decides a run's result. */
export interface RunInputs {
  readonly model: StoredModel;
  /** The model was given, not measured in this job, so its user may have edited it. */
  readonly isModelGiven: boolean;
  readonly seed: number;
  readonly canvas: Size;
  readonly backend: string;
  /** The start and the known pixels. */
  readonly pictures: readonly (Float32Array | undefined)[];
}

/** The shipped pipeline that a user asked for, and a checksum of what they changed in it. */
function originText(origin: Origin | undefined): string {
  return origin ? `${origin.shipped} ${checksum([JSON.stringify(origin.changes)])}` : "none";
}

function statisticsChecksum({ targets }: StoredModel): number {
  const statistics = targets.flatMap((stages) => Object.values(stages)).flatMap((named) => Object.values(named));
  const samples = new Set(statistics.flatMap(({ samples = [] }) => samples));
  return checksum([...statistics.map(({ values }) => values), ...[...samples].flatMap(({ planes }) => planes)]);
}

/** What a checkpoint records of its run. */
export function factsOf({ model, isModelGiven, seed, canvas, backend, pictures }: RunInputs): RunFacts {
  return {
    seed,
    size: sizeText(canvas),
    backend,
    pictures: checksum(pictures, model.fingerprint),
    weights: model.settings.weights?.join() ?? "none",
    pipeline: model.pipeline.resolved,
    origin: originText(model.pipeline.origin),
    plugins: model.pipeline.code,
    statistics: isModelGiven ? statisticsChecksum(model) : undefined,
  };
}

/** Plans stored data with the plugins of `like`, if it can. That fills in the options that a later version has added. */
function planLike(like: LoadedPipeline, data: () => Document, iterations?: number): Plan | undefined {
  try {
    return makePlan(data(), { source: like.source, registry: like.registry, iterations });
  } catch (thrown) {
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  }
}

function sameSettings(a: Plan | undefined, b: Plan | undefined): boolean {
  const settingsOf = ({ resolved }: Plan): string => JSON.stringify({ ...resolved, description: "", plugins: [] });
  return a !== undefined && b !== undefined && settingsOf(a) === settingsOf(b);
}

/**
 * Whether a pipeline could have come from `origin`, for a checkpoint of version 1, which does not say. It is not another
 * shipped one, and it already has every change that the user asks for.
 */
function couldComeFrom(held: Plan, { shipped, changes }: Origin, asked: LoadedPipeline): boolean {
  const isAnother = [...SHIPPED_PIPELINES].some(([name, { description }]) =>
    name !== shipped && description === held.resolved.description
  );
  const changedAgain = (): Document =>
    changes.reduce((data, { keys = {}, set = {} }) => changed(merge(data, keys), set, asked.source), held.resolved);
  const iterations = changes.findLast((change) => change.iterations !== undefined)?.iterations;
  return !isAnother && sameSettings(held, planLike(asked, changedAgain, iterations));
}

/** The checkpoint's own pipeline, where the one asked for differs only because a shipped one has been retuned. */
export function pipelineToResume(
  checkpoint: Checkpoint,
  asked: LoadedPipeline,
  options: NoticeOptions,
): LoadedPipeline {
  const { origin, registry, files, provenance, code } = asked;
  const held = planLike(asked, () => checkpoint.job.pipeline);
  if (!origin || !held || sameSettings(held, asked.plan)) return asked;
  const recorded = checkpoint.job.origin;
  const isSameCall = recorded === undefined ? couldComeFrom(held, origin, asked) : recorded === originText(origin);
  if (!isSameCall) return asked;
  notify(
    options,
    `${checkpoint.name} holds another form of ${origin.shipped}.json, and the run goes on with that one.`,
  );
  return new LoadedPipeline(held, registry, files, provenance, code, origin);
}

/** Refuses a checkpoint from another job, saying what differs. */
function checkSameJob({ name, job: theirs }: Checkpoint, ours: RunFacts, pipeline: LoadedPipeline): void {
  const differences = (["seed", "size", "backend", "weights"] as const)
    .filter((key) => theirs[key] !== ours[key])
    .map((key) => `${key} ${theirs[key]}, not ${ours[key]}`);
  if (theirs.pictures !== ours.pictures) differences.push("another reference, mask or start");
  if (!sameSettings(planLike(pipeline, () => theirs.pipeline), pipeline.plan)) {
    differences.push("another pipeline, or other settings or iterations");
  }
  if (!differences.length) return;
  const cure = "Repeat that job's command, or start without it.";
  throw new InputError(`${name}: this checkpoint is from another job, with ${differences.join("; ")}. ${cure}`);
}

/** Tells of edits since a checkpoint. They are no reason to refuse it: mending a plugin is a reason to resume. */
function noticeEdits({ name, job: theirs }: Checkpoint, ours: RunFacts, options: NoticeOptions): void {
  const things = { plugins: "A plugin's code or the network", statistics: "The model" };
  for (const key of ["plugins", "statistics"] as const) {
    if (theirs[key] === undefined || ours[key] === undefined || theirs[key] === ours[key]) continue;
    notify(
      options,
      `${name}: ${things[key]} has changed since this checkpoint, so the result is not an unbroken run's.`,
    );
  }
}

/** Whether version 1 may have made other references of the same files: cut-outs, floats, and holes that are scaled. */
function isPreparedOtherwise({ model: { formats, settings }, pictures, isModelGiven }: RunInputs): boolean {
  const hasScaledHole = pictures.at(-1) !== undefined && settings.referenceSize !== "full";
  return !isModelGiven && (formats[0].planes % 2 === 0 || formats.some(({ units }) => units) || hasScaledHole);
}

/** The run that a checkpoint holds. */
export function savedRun(checkpoint: Checkpoint, inputs: RunInputs, options: NoticeOptions): Saved {
  const { pipeline, analysis } = inputs.model;
  const ours = factsOf(inputs);
  const cannotCompare = isFirstVersion(checkpoint) && isPreparedOtherwise(inputs);
  checkSameJob(checkpoint, cannotCompare ? { ...ours, pictures: checkpoint.job.pictures } : ours, pipeline);
  if (cannotCompare && ours.pictures !== checkpoint.job.pictures) {
    notify(
      options,
      `${checkpoint.name} is from an earlier Weft, and its reference cannot be checked against this one.`,
    );
  }
  noticeEdits(checkpoint, ours, options);

  const { name, motion, kept, damping, phase, step, iteration, lastLoss, settled, history } = checkpoint;
  const resolution = phasesOf(pipeline.plan, analysis, inputs.canvas)[phase]?.resolution;
  const size = resolution === undefined ? undefined : sizeAt(inputs.canvas, resolution);
  const channels = Math.sqrt(analysis.basis.length);
  if (!size || Object.values(motion).some((all) => all && all.length !== channels * size.width * size.height)) {
    throw damaged(CHECKPOINT_FORMAT, name, "its picture has the wrong size");
  }
  return {
    position: { phase, step, iteration, lastLoss, settled, history: [...history] },
    motion: { ...motion, damping },
    kept,
  };
}
