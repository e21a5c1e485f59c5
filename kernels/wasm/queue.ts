import type { Heap } from "./heap.ts";
import { Control, RING_TASKS, type Task, TASK_WORDS } from "./protocol.ts";

/** How often the main thread looks at the count of unfinished tasks before it sleeps. */
const SPINS = 20000;

/** A ring of tasks. Workers start on each as it is added, while the main thread describes the next. */
export class Queue {
  /** The ring's next slot, and the tasks that were added since `run` last returned. */
  #slot = 0;
  #pending = 0;
  #scratchBytes = 0;
  #control: Int32Array;
  #floats: Float32Array;

  constructor(readonly heap: Heap, readonly threads: number, private readonly work: (thread: number) => void) {
    this.#control = new Int32Array(heap.memory.buffer, 0, Control.End / 4);
    this.#floats = new Float32Array(heap.memory.buffer, 0, Control.End / 4);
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
    this.run();
    this.#scratchBytes = Math.ceil(Math.max(bytes, 1.5 * this.#scratchBytes) / 4096) * 4096;
    const block = this.heap.lasting(() => this.heap.take(this.threads * this.#scratchBytes / 4));
    this.heap.words[Control.Scratch / 4] = block.byteOffset;
    this.heap.words[Control.ScratchBytes / 4] = this.#scratchBytes;
  }

  /** Adds a task, whose data must be ready. Tasks start in order, so the longest should come first. */
  add(task: Task, words: readonly number[], gain = 0): void {
    if (this.#pending === RING_TASKS) this.run();
    const control = this.#control, at = Control.Ring / 4 + TASK_WORDS * this.#slot;
    this.#slot = (this.#slot + 1) % RING_TASKS;
    this.#pending++;
    control[at] = task;
    for (let i = 0; i < words.length; i++) control[at + 1 + i] = words[i];
    this.#floats[at + TASK_WORDS - 1] = gain;
    Atomics.add(control, Control.Unfinished / 4, 1);
    if (Atomics.add(control, Control.Unclaimed / 4, 1) < this.threads - 1) {
      Atomics.notify(control, Control.Unclaimed / 4, 1);
    }
  }

  /** Helps with the tasks, and returns when all are done. */
  run(): void {
    if (!this.#pending) return;
    const control = this.#control;
    this.#pending = 0;
    try {
      this.work(0);
    } catch (thrown) {
      // The task that failed will never finish, and the rest must not outlive the call.
      Atomics.sub(control, Control.Unfinished / 4, 1);
      this.#pending = 1;
      this.run();
      throw thrown;
    }
    for (let spins = 0, left: number; (left = Atomics.load(control, Control.Unfinished / 4)) > 0; spins++) {
      // A page's main thread may not sleep.
      if (spins > SPINS && !("document" in globalThis)) Atomics.wait(control, Control.Unfinished / 4, left);
    }
    if (Atomics.load(control, Control.Failed / 4)) {
      throw new Error("A worker thread failed in a kernel. Run again with --threads 1 to see why.");
    }
  }

  /** Forgets the scratch, for when the heap is reset. */
  reset(): void {
    this.#scratchBytes = 0;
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
