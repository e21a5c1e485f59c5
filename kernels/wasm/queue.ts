import { WeftError } from "../../errors.ts";
import { Divergence } from "../grams.ts";
import type { Block, Heap, Job } from "./heap.ts";
import type { Entries } from "./module.ts";
import { Control, Fault, RING_TASKS, type Task, TASK_WORDS } from "./protocol.ts";
import { Tables } from "./tables.ts";

/** The floats of tables at which the queue is emptied, so that they can be used again. */
const MOST_TABLE_FLOATS = 1 << 18;

/** Scratch that is outgrown is lost, so it grows by this factor at least, in whole pages of the processor. */
const SCRATCH_GROWTH = 1.5;
const SCRATCH_ALIGNMENT = 4096;

/**
 * A ring of tasks. The main thread runs ahead of the workers, and joins in only when it needs a result. A job starts
 * once every task is done up to the last that used its blocks, so results are those of running the tasks in order.
 */
export class Queue {
  readonly tables: Tables;
  /** The tasks that were ever added, and how many of the first are known to be done. */
  #count = 0;
  #done = 0;
  /** The job that is being described, and the tasks that it waits for. */
  #job: Job = { end: 0 };
  #after = 0;
  #scratchBytes = 0;
  #control: Int32Array;
  #floats: Float32Array;

  constructor(readonly heap: Heap, readonly threads: number, private readonly entries: Entries) {
    this.tables = new Tables(heap);
    this.#control = new Int32Array(heap.memory.buffer, 0, Control.End / 4);
    this.#floats = new Float32Array(heap.memory.buffer, 0, Control.End / 4);
  }

  /** Begins a job: tasks that may run at once. It needs tables of its own, since those of earlier jobs may be reused. */
  begin(): void {
    if (this.tables.used > MOST_TABLE_FLOATS) this.finish();
    if (this.#done === this.#count) this.tables.clear();
    this.#job = { end: 0 };
    this.#after = 0;
  }

  /** The address of a block that the job's tasks read from here on. */
  reads(block: Block): number {
    if (block.writer !== this.#job && block.writer.end > this.#after) this.#after = block.writer.end;
    block.user = this.#job;
    return block.address;
  }

  /** The address of a block that they write. */
  writes(block: Block): number {
    if (block.user !== this.#job && block.user.end > this.#after) this.#after = block.user.end;
    block.writer = this.#job;
    block.user = this.#job;
    return block.address;
  }

  /** Makes the job's later tasks wait for its earlier ones. */
  then(): void {
    this.#after = this.#count;
  }

  /** Makes sure that each thread has this much scratch. */
  needScratch(bytes: number): void {
    if (bytes <= this.#scratchBytes) return;
    this.finish();
    const grown = Math.max(bytes, SCRATCH_GROWTH * this.#scratchBytes);
    this.#scratchBytes = Math.ceil(grown / SCRATCH_ALIGNMENT) * SCRATCH_ALIGNMENT;
    this.#control[Control.Scratch / 4] = this.heap.fresh(this.threads * this.#scratchBytes / 4).address;
    this.#control[Control.ScratchBytes / 4] = this.#scratchBytes;
  }

  /** Adds a task to the job. Tasks start in order, so the longest should come first. */
  add(task: Task, words: readonly number[], gain = 0): void {
    if (this.#count - this.#done === RING_TASKS) this.#waitFor(this.#count - RING_TASKS / 2);
    const control = this.#control;
    const at = Control.Ring / 4 + TASK_WORDS * (this.#count % RING_TASKS);
    control[at] = task;
    for (let i = 0; i < words.length; i++) control[at + 1 + i] = words[i];
    this.#floats[at + TASK_WORDS - 2] = gain;
    control[at + TASK_WORDS - 1] = Math.max(this.#after, this.#done);
    this.#count++;
    this.#job.end = this.#count;
    if (this.threads === 1) return;
    Atomics.store(control, Control.Added / 4, this.#count);
    if (Atomics.load(control, Control.Idle / 4)) Atomics.notify(control, Control.Added / 4, 1);
  }

  /** A block's contents, once no task has a use for them. */
  floats(block: Block): Float32Array {
    this.#waitFor(block.user.end);
    return block.floats;
  }

  /** The same, as doubles. */
  doubles(block: Block): Float64Array {
    const { buffer, length } = this.floats(block);
    return new Float64Array(buffer, block.address, length / 2);
  }

  /** Returns when every task is done. */
  finish(): void {
    this.#waitFor(this.#count);
  }

  /** Lets the tasks end, whatever they come to, and forgets its memory, for when the heap is reset. */
  reset(): void {
    this.#help(this.#count);
    Atomics.and(this.#control, Control.Faults / 4, ~Fault.Diverged);
    this.tables.reset();
    this.#scratchBytes = 0;
  }

  /** Tells the workers to stop. */
  stop(): void {
    Atomics.store(this.#control, Control.Stopped / 4, 1);
    Atomics.add(this.#control, Control.Added / 4, 1);
    Atomics.notify(this.#control, Control.Added / 4);
  }

  #waitFor(count: number): void {
    if (count <= this.#done) return;
    this.#help(count);
    const faults = Atomics.load(this.#control, Control.Faults / 4);
    if (!faults) return;
    if (faults & Fault.Worker) {
      throw new WeftError(["A worker thread failed in a kernel. To see why, run again with ", {
        option: "threads",
        value: 1,
      }, "."]);
    }
    this.#help(this.#count);
    Atomics.and(this.#control, Control.Faults / 4, ~Fault.Diverged);
    throw new Divergence();
  }

  #help(count: number): void {
    try {
      this.entries.help(count);
    } catch (thrown) {
      this.entries.release();
      throw thrown;
    }
    this.#done = count;
  }
}
