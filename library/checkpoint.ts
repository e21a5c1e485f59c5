/** Checkpoints as safetensors files. docs/formats.md describes them. */
import { makePlan } from "../engine/pipeline/plan.ts";
import { phasesOf, sizeAt } from "../engine/run/phases.ts";
import type { Pause, Saved } from "../engine/run/synthesis.ts";
import { z } from "../engine/zod.ts";
import { InputError } from "../errors.ts";
import type { Size } from "../image/image.ts";
import { sizeText } from "./material.ts";
import { checksum, type StoredModel } from "./model.ts";
import { damaged, jsonOf, packStored, type StoredFormat, unpackStored } from "./stored.ts";

const count = z.int().min(0);
const jobSchema = z.object({
  seed: count,
  size: z.string(),
  backend: z.string(),
  pictures: count,
  weights: z.string(),
  pipeline: z.record(z.string(), z.unknown()),
});
const contentSchema = z.object({
  job: jobSchema,
  /** Which of a command's several results it belongs to. */
  item: count,
  phase: count,
  step: count,
  iteration: count,
  damping: z.number(),
  lastLoss: z.number().optional(),
  settled: z.boolean(),
  history: z.array(z.object({ iteration: count, phase: count, loss: z.record(z.string(), z.number()) })),
});
const schema = z.object({ content: z.string(), checksum: count });

const FORMAT: StoredFormat<z.output<typeof schema>> = {
  kind: "checkpoint",
  version: 1,
  schema,
  cure: "Start the run again without it.",
};
const ARRAYS = ["picture", "previous", "update"] as const;

/** What decides a run's result. */
export interface Job {
  readonly model: StoredModel;
  readonly seed: number;
  readonly canvas: Size;
  readonly backend: string;
  /** The start and the known pixels. */
  readonly pictures: readonly (Float32Array | undefined)[];
}

/** A checkpoint that has been read. */
export interface Checkpoint extends z.output<typeof contentSchema> {
  readonly name: string;
  readonly arrays: readonly Float32Array[];
}

function factsOf({ model, seed, canvas, backend, pictures }: Job): z.output<typeof jobSchema> {
  const weights = model.settings.weights?.join() ?? "none", pipeline = model.pipeline.resolved;
  return { seed, size: sizeText(canvas), backend, pictures: checksum(pictures, model.fingerprint), weights, pipeline };
}

/** A run's position as a file's bytes. */
export function packCheckpoint(job: Job, pause: Pause, item: number): Uint8Array {
  const { position } = pause, motion = pause.motion();
  const content = JSON.stringify({ job: factsOf(job), item, ...position, damping: motion.damping }),
    arrays = ARRAYS.map((name) => motion[name]);
  const tensors = new Map(ARRAYS.map((name, i) => [name, { values: arrays[i], shape: [arrays[i].length] }]));
  return packStored(FORMAT, { content, checksum: checksum([new TextEncoder().encode(content), ...arrays]) }, tensors);
}

/** Reads a checkpoint, and refuses a damaged one. */
export function unpackCheckpoint(bytes: Uint8Array, name: string): Checkpoint {
  const { record, tensors } = unpackStored(FORMAT, bytes, name),
    arrays = ARRAYS.map((array) => tensors.get(array)?.values);
  if (checksum([new TextEncoder().encode(record.content), ...arrays]) !== record.checksum) {
    throw damaged(FORMAT, name, "its checksum is wrong");
  }
  const { data } = contentSchema.safeParse(jsonOf(FORMAT, name, record.content));
  if (!data || !arrays.every((array) => array instanceof Float32Array)) throw damaged(FORMAT, name, "it lacks a part");
  return { ...data, name, arrays };
}

/** The run that a checkpoint holds. Refuses one from another job, saying what differs. */
export function savedRun(
  { name, job: theirs, arrays, item: _item, damping, ...position }: Checkpoint,
  job: Job,
): Saved {
  const ours = factsOf(job), { pipeline, analysis } = job.model;
  // Planning it again fills in the options that a later version has added.
  const settingsOf = (resolved: Record<string, unknown>): string => {
    try {
      return JSON.stringify(
        makePlan({ ...resolved, description: "", plugins: [] }, { source: name, registry: pipeline.registry }).resolved,
      );
    } catch {
      return "";
    }
  };
  const differences = [
    ...(["seed", "size", "backend", "weights"] as const).map((key) =>
      theirs[key] !== ours[key] && `${key} ${theirs[key]}, not ${ours[key]}`
    ),
    theirs.pictures !== ours.pictures && "another reference, mask or start",
    settingsOf(theirs.pipeline) !== settingsOf(ours.pipeline) && "another pipeline, or other settings or iterations",
  ].filter(Boolean);
  if (differences.length) {
    throw new InputError(
      `${name}: this checkpoint is from another job, with ${
        differences.join("; ")
      }. Repeat that job's command, or start without it.`,
    );
  }
  const phase = phasesOf(pipeline.plan, analysis.scales)[position.phase],
    size = phase && sizeAt(job.canvas, phase.resolution);
  if (!size || arrays.some(({ length }) => length !== Math.sqrt(analysis.basis.length) * size.width * size.height)) {
    throw damaged(FORMAT, name, "its picture has the wrong size");
  }
  const [picture, previous, update] = arrays;
  return { position: { ...position, history: [...position.history] }, motion: { picture, previous, update, damping } };
}
