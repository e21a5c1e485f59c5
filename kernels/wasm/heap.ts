import { InputError } from "../../errors.ts";
import { Control } from "./protocol.ts";

/** The bytes of a page of WebAssembly's memory, and the pages of its 4 GiB. */
const PAGE = 65536;
const MOST_PAGES = 65536;

/** Growing is slow, so the memory grows by this many pages more than it must. */
const SPARE_PAGES = 256;

const CACHE_LINE = 64;

/** Kernels read and write whole vectors, so every block has this much slack after it. */
const SLACK = 64;

/** Some tasks that were queued together. */
export interface Job {
  /** The count of all tasks up to and with its last. */
  end: number;
}

const NO_JOB: Job = { end: 0 };

/** A stretch of the memory, and the jobs that the next use of it must wait for. Those outlast its being freed. */
export interface Block {
  readonly address: number;
  readonly floats: Float32Array;
  /** The last job that writes it, and the last that reads or writes it. */
  writer: Job;
  user: Job;
}

/** WebAssembly memory, handed out in blocks. Freed blocks are reused by size, so a steady loop never grows it. */
export class Heap {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared: true });
  /** A view of all the memory. It is replaced when that grows; views of blocks stay valid. */
  words: Uint32Array = new Uint32Array(this.memory.buffer);
  /** The end of the blocks in use or free. */
  top: number = Control.End;
  #free = new Map<number, Block[]>();
  #scope: Block[] | undefined;

  /** A block of `length` floats, with arbitrary contents. */
  take(length: number): Block {
    const block = this.#free.get(length)?.pop() ?? this.fresh(length);
    this.#scope?.push(block);
    return block;
  }

  /** Runs `work`, then frees the blocks that it took. */
  scope<T>(work: () => T): T {
    const taken: Block[] = [];
    try {
      return this.#within(taken, work);
    } finally {
      for (const block of taken.reverse()) {
        const same = this.#free.get(block.floats.length);
        if (same) same.push(block);
        else this.#free.set(block.floats.length, [block]);
      }
    }
  }

  /** Runs `work` so that the blocks it takes last until `reset`. */
  lasting<T>(work: () => T): T {
    return this.#within(undefined, work);
  }

  /** Frees everything. */
  reset(): void {
    this.#free.clear();
    this.top = Control.End;
  }

  /** A block that no task has used. It lasts until `reset`. */
  fresh(length: number): Block {
    // An odd number of cache lines keeps planes of one size out of each other's cache sets.
    const start = this.top;
    const lines = Math.ceil((4 * length + SLACK) / CACHE_LINE);
    const end = start + CACHE_LINE * (lines | 1);
    const pages = Math.ceil(end / PAGE);
    const held = this.words.byteLength / PAGE;
    if (pages > MOST_PAGES) {
      throw new InputError(
        "This job needs more than the 4 GiB that WebAssembly can hold. Use a smaller size, or fewer channels or filters.",
      );
    }
    if (pages > held) {
      this.memory.grow(Math.min(MOST_PAGES, pages + SPARE_PAGES) - held);
      this.words = new Uint32Array(this.memory.buffer);
    }
    this.top = end;
    return { address: start, floats: new Float32Array(this.words.buffer, start, length), writer: NO_JOB, user: NO_JOB };
  }

  #within<T>(scope: Block[] | undefined, work: () => T): T {
    const outer = this.#scope;
    this.#scope = scope;
    try {
      return work();
    } finally {
      this.#scope = outer;
    }
  }
}
