/** `--each`: the main command, once for each picture. */
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { InputError, messageOf } from "../errors.ts";
import { type EachOutcome, failureText, planBatch, runBatch, type Task } from "../io/batch.ts";
import { readBytes, writeWhole } from "../io/files.ts";
import { withSuffix } from "../io/names.ts";
import { unpackCheckpoint } from "../library/checkpoint.ts";
import type { LoadedPipeline } from "../library/pipeline.ts";
import type { Progress } from "../library/render.ts";
import { checkSeries } from "../library/series.ts";
import { type Interrupts, watchInterrupts } from "./interrupts.ts";
import type { RunFlags } from "./run_flags.ts";
import { runOne } from "./run_one.ts";
import { materialSource, pipelineOf, referenceSource } from "./run_source.ts";
import { Interrupted, Safekeeper } from "./safekeeping.ts";
import { asFlag, noticeOptions, noticesFor, printJson, say } from "./terminal.ts";

/** The flags that name a file or a blend of one job's. */
const OF_ONE_JOB = [
  "model",
  "map",
  "normalMap",
  "weights",
  "morph",
  "checkpoint",
  "resume",
  "report",
  "snapshots",
  "animation",
  "history",
] as const;

const TO_GO_ON = "To go on, repeat the command.";

/** Where the job in hand is saved when a batch is interrupted, and looked for when it is run again. */
function checkpointOf({ output, reference }: Task): string {
  return withSuffix(output, reference.ending, ".checkpoint");
}

class BatchKeeper extends Safekeeper {
  constructor(interrupts: Interrupts, private readonly task: Task) {
    super(interrupts, undefined);
  }

  override stopIfAsked(): void {
    if (this.interrupts.seen()) throw new Interrupted(`Interrupted before ${this.task.reference.path}. ${TO_GO_ON}`);
  }

  protected override async saveAll(progress: Progress): Promise<string> {
    const path = checkpointOf(this.task);
    try {
      await writeWhole(path, progress.checkpoint());
      return `The job in hand is saved in ${path}. ${TO_GO_ON}`;
    } catch (thrown) {
      return `${messageOf(thrown)} ${TO_GO_ON}`;
    }
  }
}

async function make(task: Task, batchFlags: RunFlags, pipeline: LoadedPipeline, interrupts: Interrupts): Promise<void> {
  const began = performance.now() / 1000;
  const keeper = new BatchKeeper(interrupts, task);
  keeper.stopIfAsked();
  const saved = checkpointOf(task);
  const resumed = existsSync(saved) ? unpackCheckpoint(await readBytes(saved), saved) : undefined;
  const flags = { ...batchFlags, output: task.output };
  const source = flags.material
    ? await materialSource(task, flags, pipeline)
    : await referenceSource([task.reference.path], flags, pipeline);
  await runOne(source, flags, { keeper, resumed, began });
  if (resumed) await rm(saved, { force: true });
}

function sumUp(outcomes: readonly EachOutcome[], flags: RunFlags): void {
  const [made, skipped, failed] = ["made", "skipped", "failed"].map((wanted) =>
    outcomes.filter(({ status }) => status === wanted)
  );
  const counts = `Made ${made.length}, skipped ${skipped.length} already done, and ${failed.length} failed`;
  if (failed.length) say(`${counts}: ${failed.map(({ reference }) => reference).join(", ")}.`);
  else noticesFor(flags)(`${counts}.`);
  if (skipped.length && !made.length) {
    noticesFor(flags)("To make a result again, delete it, or give another folder to -o.");
  }
  if (!flags.json) return;
  const results = outcomes.map(({ error, ...outcome }) => ({
    ...outcome,
    error: outcome.status === "failed" ? messageOf(error, asFlag) : undefined,
  }));
  const seconds = performance.now() / 1000;
  printJson({
    output: flags.output ?? ".",
    made: made.length,
    skipped: skipped.length,
    failed: failed.length,
    seconds,
    results,
  });
}

/** Runs a batch, and returns the exit code: 0 with no failure, 2 if a file is at fault in each, and 1 otherwise. */
export async function runEach(paths: readonly string[], flags: RunFlags): Promise<number> {
  const option = OF_ONE_JOB.find((name) => flags[name]);
  if (option) throw new InputError(`${asFlag({ option })} is of one job, and cannot go with --each. Drop one of them.`);
  const { output, material, shard, count, tileSet } = flags;
  checkSeries({ count, tileSet, seed: flags.seed ?? 0 }, 1);
  const pipeline = await pipelineOf(flags);
  const tasks = await planBatch(paths, { output, material, shard, count, tileSet, ...noticeOptions(flags) });

  const interrupts = watchInterrupts();
  const outcomes = await runBatch(tasks, {
    make(task, index): Promise<void> {
      noticesFor(flags)(`[${index + 1}/${tasks.length}] ${task.reference.path}`);
      return make(task, flags, pipeline, interrupts);
    },
    isFatal: (thrown) => thrown instanceof Interrupted,
    onFailure: (task, thrown) => say(failureText(task, thrown, asFlag)),
  }).finally(() => interrupts.close());
  sumUp(outcomes, flags);
  const failed = outcomes.filter(({ status }) => status === "failed");
  if (!failed.length) return 0;
  return failed.every(({ error }) => error instanceof InputError) ? 2 : 1;
}
