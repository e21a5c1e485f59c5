/** What the search and the vote both put into the backend's memory. */
import { cornerOf } from "../patches.ts";
import type { Block } from "./heap.ts";
import type { Queue } from "./queue.ts";

/** The bits of an array, as 32-bit words. */
export function wordsOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Int32Array {
  return new Int32Array(buffer, byteOffset, byteLength / 4);
}

/** A block of the current scope, with a copy of an array's bits. */
export function holdWords(queue: Queue, array: ArrayBufferView): Block {
  const block = queue.heap.take(array.byteLength / 4);
  wordsOf(queue.floats(block)).set(wordsOf(array));
  return block;
}

/** The address of a table: where each of `count` patches starts along a side, and then that side's length. */
export function cornerTable(queue: Queue, count: number, length: number): number {
  return queue.tables.words(Array.from({ length: count + 1 }, (_, index) => cornerOf(index, count, length)));
}
