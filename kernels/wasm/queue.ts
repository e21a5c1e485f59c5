import type { Heap } from "./heap.ts";
import { Control, type Task, TASK_WORDS } from "./protocol.ts";

/** How often the main thread looks at the count of unfinished tasks before it sleeps. */
const SPINS = 20000;

/** Collects tasks, and runs them on every thread that is serving the heap. */
export class Queue {
  #tasks: number[] = [];
  #gains: number[] = [];
  #scratchBytes = 0;
  #control: Int32Array;

  constructor(readonly heap: Heap, readonly threads: number, private readonly work: (thread: number) => void) {
    this.#control = new Int32Array(heap.memory.buffer, 0, Control.End / 4);
  }

  /** Copies words into a block of the current scope, and returns its address. */
  table(words: readonly number[]): number {
    const address = this.heap.take(2 ** (32 - Math.clz32(words.length))).byteOffset, memory = this.heap.words;
    for (let i = 0; i < words.length; i++) memory[address / 4 + i] = words[i];
    return address;
  }

  /** Copies doubles into a block of the current scope. */
  doubles(values: ArrayLike<number>): Float64Array {
    const copy = this.heap.takeDoubles(values.length);
    copy.set(values);
    return copy;
  }

  /** Makes sure that each thread has this much scratch. */
  needScratch(bytes: number): void {
    if (bytes <= this.#scratchBytes) return;
    this.#scratchBytes = Math.ceil(Math.max(bytes, 1.5 * this.#scratchBytes) / 4096) * 4096;
    const block = this.heap.lasting(() => this.heap.take(this.threads * this.#scratchBytes / 4));
    this.heap.words[Control.Scratch / 4] = block.byteOffset;
    this.heap.words[Control.ScratchBytes / 4] = this.#scratchBytes;
  }

  /** Adds a task. Tasks start in the order that they were added, so the longest should come first. */
  add(task: Task, words: readonly number[], gain = 0): void {
    this.#tasks.push(task);
    for (let i = 0; i < TASK_WORDS - 1; i++) this.#tasks.push(i < words.length ? words[i] : 0);
    this.#gains.push(gain);
  }

  /** Runs the tasks, and returns when all are done. */
  run(): void {
    const control = this.#control, tasks = this.#tasks, gains = this.#gains, count = gains.length;
    this.#tasks = [];
    this.#gains = [];
    const table = this.table(tasks);
    for (let i = 0; i < count; i++) this.heap.floats[table / 4 + TASK_WORDS * (i + 1) - 1] = gains[i];
    control[Control.TasksEnd / 4] = table + 4 * tasks.length;
    Atomics.store(control, Control.Unfinished / 4, count);
    Atomics.store(control, Control.Unclaimed / 4, count);
    if (count > 1 && this.threads > 1) Atomics.notify(control, Control.Unclaimed / 4, count - 1);
    this.work(0);
    for (let spins = 0, left: number; (left = Atomics.load(control, Control.Unfinished / 4)) > 0; spins++) {
      // A page's main thread may not sleep.
      if (spins > SPINS && !("document" in globalThis)) Atomics.wait(control, Control.Unfinished / 4, left);
    }
    if (Atomics.load(control, Control.Failed / 4)) {
      throw new Error("A worker thread failed in a kernel. Run again with --threads 1 to see why.");
    }
  }

  /** Forgets the scratch and any tasks that were not run, for when the heap is reset. */
  reset(): void {
    this.#scratchBytes = 0;
    this.#tasks = [];
    this.#gains = [];
  }

  /** Tells the workers to stop. */
  stop(): void {
    Atomics.store(this.#control, Control.Unclaimed / 4, -1);
    Atomics.notify(this.#control, Control.Unclaimed / 4);
  }
}

/** Where an array starts in WebAssembly memory, or 0 for none. */
export function addressOf(array: ArrayBufferView | undefined): number {
  return array ? array.byteOffset : 0;
}
