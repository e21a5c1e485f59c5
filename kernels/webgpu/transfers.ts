/** Numbers on their way to the device and back. Both ways are jobs, so they take their turn among the others. */
import type { Grid } from "../plane.ts";
import type { Pending } from "../steps.ts";
import type { Block } from "./heap.ts";
import { OUTBOX_WORDS, TABLE_WORDS } from "./protocol.ts";
import { Queue } from "./queue.ts";
import { bitsOf, itemShader } from "./shader.ts";

/** A long block travels in pieces. */
const PIECE_WORDS = Math.min(TABLE_WORDS, OUTBOX_WORDS) / 8;

/** The outbox starts with the word for faults. */
const FIRST_RESULT = 1;

const UPLOAD = itemShader(
  { words: "table", out: "writes", start: "u32", width: "u32", height: "u32" },
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    let place = job.start + i;
    memory[job.out + place % job.width * job.height + place / job.width] = tables[job.words + i];
  }`,
);

const DOWNLOAD = itemShader(
  { source: "reads", start: "u32", place: "u32" },
  /* wgsl */ `
  fn item(job: Job, i: u32) { atomicStore(&outbox[job.place + i], memory[job.source + job.start + i]); }`,
);

/** A queue that also moves numbers. */
export class Transfers extends Queue {
  #outboxEnd = FIRST_RESULT;
  /** Where each piece lies in the outbox, and where it is to go. */
  #awaited: { place: number; piece: Uint32Array }[] = [];
  #dispatchesSeen = 0;

  /** Fills a block with words. With a grid, they are its rows, and the block gets its columns. */
  upload(out: Block, words: Uint32Array, { width, height }: Grid = { width: 1, height: 1 }): Block {
    for (let start = 0; start < words.length; start += PIECE_WORDS) {
      const piece = words.subarray(start, start + PIECE_WORDS);
      this.add(UPLOAD, { count: piece.length, words: { words: piece }, out, start, width, height });
    }
    return out;
  }

  /** A new block with some numbers, as floats. */
  hold(values: ArrayLike<number>): Block {
    return this.upload(this.heap.take(values.length), bitsOf(values));
  }

  /** The floats that a block has after the work so far. The block may be freed before they are waited for. */
  request(source: Block): Pending<Float32Array> {
    const words = new Uint32Array(source.length);
    for (let start = 0; start < words.length; start += PIECE_WORDS) {
      const piece = words.subarray(start, start + PIECE_WORDS);
      if (this.#outboxEnd + piece.length > OUTBOX_WORDS) this.finish();
      this.add(DOWNLOAD, { count: piece.length, source, start, place: this.#outboxEnd });
      this.#awaited.push({ place: this.#outboxEnd, piece });
      this.#outboxEnd += piece.length;
    }
    const round = this.#awaited;
    return () => {
      if (round === this.#awaited) this.finish();
      return new Float32Array(words.buffer);
    };
  }

  /** Waits for all the work, brings all that was requested, and throws the first fault. */
  finish(): void {
    const { dispatches } = this.counts();
    if (dispatches === this.#dispatchesSeen) return;
    const { outbox, fault } = this.exchange(this.#outboxEnd);
    for (const { place, piece } of this.#awaited) piece.set(outbox.subarray(place, place + piece.length));
    this.#dispatchesSeen = dispatches;
    this.#awaited = [];
    this.#outboxEnd = FIRST_RESULT;
    if (fault) throw fault;
  }
}
