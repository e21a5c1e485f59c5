import type { Block, Heap } from "./heap.ts";

/** The least floats of a page. */
const PAGE_FLOATS = 1 << 14;

/** The small arrays that describe tasks. They lie apart from the heap's blocks, so writing one never waits for a task. */
export class Tables {
  /** The floats that were handed out since `clear`. */
  used = 0;
  #pages: Block[] = [];
  #page = 0;
  #offset = 0;

  constructor(private readonly heap: Heap) {}

  /** Copies words, and returns their address. */
  words(words: readonly number[]): number {
    const address = this.#take(words.length);
    const memory = this.heap.words;
    for (let i = 0; i < words.length; i++) memory[(address >>> 2) + i] = words[i];
    return address;
  }

  /** Copies doubles, and returns their address. A zero follows them. */
  doubles(values: ArrayLike<number>): number {
    const address = this.#take(2 * values.length + 2);
    new Float64Array(this.heap.words.buffer, address, values.length + 1).fill(0, -1).set(values);
    return address;
  }

  /** Takes back every table. No task may be left. */
  clear(): void {
    this.used = 0;
    this.#page = 0;
    this.#offset = 0;
  }

  /** Forgets the pages too, for when the heap is reset. */
  reset(): void {
    this.clear();
    this.#pages = [];
  }

  /** Takes room for some floats, in whole vectors, from the first page that has it. */
  #take(count: number): number {
    const floats = 4 * Math.ceil(count / 4);
    while (this.#pages[this.#page] && this.#offset + floats > this.#pages[this.#page].floats.length) {
      this.#page++;
      this.#offset = 0;
    }
    this.#pages[this.#page] ??= this.heap.fresh(Math.max(PAGE_FLOATS, floats));
    const address = this.#pages[this.#page].address + 4 * this.#offset;
    this.used += floats;
    this.#offset += floats;
    return address;
  }
}
