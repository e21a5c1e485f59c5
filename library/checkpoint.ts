/** Checkpoints as safetensors files. docs/formats.md describes them, and resume.ts goes on from one. */
import type { MotionState } from "../engine/run/motion.ts";
import type { Pause } from "../engine/run/synthesis.ts";
import type { Kept, KeptArray } from "../engine/state/memory.ts";
import { z } from "../engine/zod.ts";
import { checksum } from "./checksum.ts";
import type { Tensor } from "./safetensors.ts";
import { damaged, jsonOf, packStored, type StoredFormat, unpackStored } from "./stored.ts";

const count = z.int().min(0);
const factsSchema = z.object({
  seed: count,
  size: z.string(),
  backend: z.string(),
  pictures: count,
  weights: z.string(),
  pipeline: z.record(z.string(), z.unknown()),
  // Version 1 has none of these three.
  origin: z.string().optional(),
  plugins: count.optional(),
  statistics: count.optional(),
});

/** The losses of a run so far. */
export const historySchema = z.array(
  z.object({ iteration: count, phase: count, loss: z.record(z.string(), z.number()) }),
);
const contentSchema = z.object({
  job: factsSchema,
  /** Which of a command's several results it belongs to. */
  item: count,
  phase: count,
  step: count,
  iteration: count,
  damping: z.number(),
  lastLoss: z.number().optional(),
  settled: z.boolean(),
  history: historySchema,
});
const schema = z.object({ content: z.string(), checksum: count });

/** The checkpoint's format. */
export const CHECKPOINT_FORMAT: StoredFormat<z.output<typeof schema>> = {
  kind: "checkpoint",
  version: 2,
  schema,
  cure: "Start the run again without it.",
};

/** The picture, and its past in a phase that has momentum. */
const MOTION = ["picture", "previous", "update"] as const;

/** What the name of an attachment's array starts with. */
const ATTACHED = "attached/";

/** What the name of an array that a stage keeps starts with. The stage's id and the array's own name follow. */
const KEPT = "kept/";

/** What a checkpoint knows of the run that wrote it. */
export type RunFacts = z.output<typeof factsSchema>;

/** Files that travel with a checkpoint, by name, such as the frames of an animation so far. */
export type Attachments = ReadonlyMap<string, Uint8Array>;

/** A checkpoint that has been read. */
export interface Checkpoint extends z.output<typeof contentSchema> {
  readonly name: string;
  readonly motion: Omit<MotionState, "damping">;
  readonly kept: Kept;
  readonly attachments: Attachments;
}

/** Whether a checkpoint is of version 1. */
export function isFirstVersion({ job }: Checkpoint): boolean {
  return job.origin === undefined;
}

/** The checksum covers the content, the motion, and then any other arrays in the order of their names. */
function checksumOf(content: string, tensors: ReadonlyMap<string, Tensor>): number {
  const names = new Set([...MOTION, ...[...tensors.keys()].sort()]);
  return checksum([content, ...[...names].map((name) => tensors.get(name)?.values)]);
}

/** A run's position as a file's bytes. */
export function packCheckpoint(job: RunFacts, pause: Pause, item: number, attachments?: Attachments): Uint8Array {
  const motion = pause.motion();
  const content = JSON.stringify({ job, item, ...pause.position, damping: motion.damping });
  const tensors = new Map<string, Tensor>();
  const add = (name: string, values?: Tensor["values"]): unknown =>
    values && tensors.set(name, { values, shape: [values.length] });
  for (const name of MOTION) add(name, motion[name]);
  for (const [id, arrays] of Object.entries(pause.kept)) {
    for (const [name, values] of Object.entries(arrays)) add(`${KEPT}${id}/${name}`, values);
  }
  for (const [name, values] of attachments ?? []) add(ATTACHED + name, values);
  return packStored(CHECKPOINT_FORMAT, { content, checksum: checksumOf(content, tensors) }, tensors);
}

function keptIn(tensors: ReadonlyMap<string, Tensor>): Kept {
  const kept = new Map<string, Record<string, KeptArray>>();
  for (const [key, { values }] of tensors) {
    if (!key.startsWith(KEPT) || values instanceof Uint8Array) continue;
    const [id, ...name] = key.slice(KEPT.length).split("/");
    kept.set(id, { ...kept.get(id), [name.join("/")]: values });
  }
  return Object.fromEntries(kept);
}

/** Reads a checkpoint, and refuses a damaged one. */
export function unpackCheckpoint(bytes: Uint8Array, name: string): Checkpoint {
  const { record, tensors } = unpackStored(CHECKPOINT_FORMAT, bytes, name);
  if (checksumOf(record.content, tensors) !== record.checksum) {
    throw damaged(CHECKPOINT_FORMAT, name, "its checksum is wrong");
  }
  const content = contentSchema.safeParse(jsonOf(CHECKPOINT_FORMAT, name, record.content)).data;
  const [picture, previous, update] = MOTION.map((array) => tensors.get(array)?.values)
    .map((values) => values instanceof Float32Array ? values : undefined);
  if (!content || !picture) throw damaged(CHECKPOINT_FORMAT, name, "it lacks a part");
  const attachments = new Map<string, Uint8Array>();
  for (const [key, { values }] of tensors) {
    if (key.startsWith(ATTACHED) && values instanceof Uint8Array) attachments.set(key.slice(ATTACHED.length), values);
  }
  return { ...content, name, motion: { picture, previous, update }, kept: keptIn(tensors), attachments };
}
