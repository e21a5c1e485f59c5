import { InputError } from "../../errors.ts";
import { Control } from "./protocol.ts";

const PAGE = 65536, MOST_PAGES = 65536;

/** Kernels read and write whole vectors, so every block has this much slack after it. */
const SLACK = 64;

/** WebAssembly memory, handed out in blocks. Freed blocks are reused by size, so a steady loop never grows it. */
export class Heap {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared: true });
  /** Views of all the memory. They are replaced when it grows; views of blocks stay valid. */
  words: Uint32Array = new Uint32Array(this.memory.buffer);
  floats: Float32Array = new Float32Array(this.memory.buffer);
  /** The end of the blocks in use or free. */
  top: number = Control.End;
  #free = new Map<number, Float32Array[]>();
  #scope: Float32Array[] | undefined;

  /** A block of `length` floats, with arbitrary contents. */
  take(length: number): Float32Array {
    const block = this.#free.get(length)?.pop() ?? this.#carve(length);
    this.#scope?.push(block);
    return block;
  }

  /** A block of `length` doubles. */
  takeDoubles(length: number): Float64Array {
    const block = this.take(2 * length);
    return new Float64Array(block.buffer, block.byteOffset, length);
  }

  /** Runs `work`, then frees the blocks that it took. */
  scope<T>(work: () => T): T {
    const taken: Float32Array[] = [];
    try {
      return this.#within(taken, work);
    } finally {
      for (const block of taken.reverse()) {
        const same = this.#free.get(block.length);
        if (same) same.push(block);
        else this.#free.set(block.length, [block]);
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

  #within<T>(scope: Float32Array[] | undefined, work: () => T): T {
    const outer = this.#scope;
    this.#scope = scope;
    try {
      return work();
    } finally {
      this.#scope = outer;
    }
  }

  #carve(length: number): Float32Array {
    // An odd number of cache lines keeps planes of one size out of each other's cache sets.
    const start = this.top, lines = Math.ceil((4 * length + SLACK) / 64), end = start + 64 * (lines | 1);
    const pages = Math.ceil(end / PAGE), held = this.words.byteLength / PAGE;
    if (pages > MOST_PAGES) {
      throw new InputError(
        "This job needs more than the 4 GiB that WebAssembly can hold. Use a smaller size, or fewer channels or filters.",
      );
    }
    if (pages > held) {
      this.memory.grow(Math.min(MOST_PAGES, pages + 256) - held);
      this.words = new Uint32Array(this.memory.buffer);
      this.floats = new Float32Array(this.memory.buffer);
    }
    this.top = end;
    return new Float32Array(this.floats.buffer, start, length);
  }
}
