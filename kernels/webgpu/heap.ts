/** The device's memory is one buffer, so that one bind group serves every dispatch. Lengths are in 32-bit words. */
import { InputError } from "../../errors.ts";
import { ON_PROCESSOR } from "./link.ts";

/** Blocks start on whole cache lines. The first line holds none, so the address 0 means "none". */
const LINE = 32;

/** A block up to this length rests when it is freed. */
const MOST_SMALL = 1 << 12;

/** The share of the memory that may rest. */
const RESTING_SHARE = 1 / 16;

/** Room for what a phase keeps later, such as a target that it has not used yet, so that the buffer need not grow. */
const HEADROOM = 1 << 23;

/** A stretch of the memory, and the dispatches that its next use must follow. */
export interface Block {
  readonly address: number;
  readonly length: number;
  /** The last dispatch that writes it, and the last that reads or writes it. */
  writer: number;
  user: number;
}

/** A free stretch, and the last dispatch that uses any of it. */
interface Gap {
  start: number;
  end: number;
  user: number;
}

function roomFor(length: number): number {
  return LINE * Math.ceil(length / LINE);
}

/**
 * Hands the memory out in blocks, so that a steady loop never grows it. A large block goes into the first gap that holds
 * it. Two jobs with the same memory cannot share a dispatch, so a small block rests when it is freed: it is reused only
 * after `wake`, and for its own length.
 */
export class Heap {
  /** The end of the blocks and the gaps. */
  top = LINE;
  /** The length that the buffer should have. */
  wanted: number;
  /** In the order of their addresses. */
  #gaps: Gap[] = [];
  #rested = new Map<number, Block[]>();
  #resting: Block[] = [];
  #restingWords = 0;
  #scope?: { readonly resting: Block[]; readonly others: Block[] };

  constructor(readonly limit: number) {
    this.wanted = Math.min(limit, HEADROOM);
  }

  /** A block with arbitrary contents. */
  take(length: number, rests: boolean = length <= MOST_SMALL): Block {
    const scope = this.#scope;
    if (!scope) return this.#fresh(length);
    const block = rests ? this.#rested.get(length)?.pop() ?? this.#fresh(length) : this.#inGap(length);
    (rests ? scope.resting : scope.others).push(block);
    return block;
  }

  /** Runs `work`, then frees the blocks that it took. */
  scope<T>(work: () => T): T {
    const outer = this.#scope;
    const own = { resting: [], others: [] };
    this.#scope = own;
    try {
      return work();
    } finally {
      this.#scope = outer;
      for (const block of own.resting) this.#rest(block);
      for (const block of own.others) this.#addGap(block);
    }
  }

  /** Runs `work` so that the blocks it takes last until `reset`. */
  lasting<T>(work: () => T): T {
    const outer = this.#scope;
    this.#scope = undefined;
    try {
      return work();
    } finally {
      this.#scope = outer;
    }
  }

  /** Frees the blocks that rest. */
  wake(): void {
    for (const block of this.#resting) {
      const same = this.#rested.get(block.length);
      if (same) same.push(block);
      else this.#rested.set(block.length, [block]);
    }
    this.#resting = [];
    this.#restingWords = 0;
  }

  /** Frees everything. */
  reset(): void {
    this.wake();
    this.#rested.clear();
    this.#gaps = [];
    this.top = LINE;
  }

  #rest(block: Block): void {
    this.#resting.push(block);
    this.#restingWords += block.length;
    if (this.#restingWords > RESTING_SHARE * this.limit) this.wake();
  }

  #addGap({ address, length, user }: Block): void {
    const gaps = this.#gaps;
    const gap = { start: address, end: address + roomFor(length), user };
    const first = gaps.findLastIndex(({ end }) => end < gap.start) + 1;
    let next = first;
    for (; gaps[next]?.start <= gap.end; next++) {
      gap.start = Math.min(gap.start, gaps[next].start);
      gap.end = Math.max(gap.end, gaps[next].end);
      gap.user = Math.max(gap.user, gaps[next].user);
    }
    gaps.splice(first, next - first, gap);
  }

  #inGap(length: number): Block {
    const room = roomFor(length);
    const gap = this.#gaps.find(({ start, end }) => end - start >= room) ?? this.#gapAtTop(room);
    const address = gap.start;
    gap.start += room;
    if (gap.start === gap.end) this.#gaps.splice(this.#gaps.indexOf(gap), 1);
    return { address, length, writer: gap.user, user: gap.user };
  }

  #gapAtTop(room: number): Gap {
    if (this.#gaps.at(-1)?.end !== this.top) this.#gaps.push({ start: this.top, end: this.top, user: -1 });
    const gap = this.#gaps.at(-1)!;
    this.#raiseTop(gap.start + room, HEADROOM);
    gap.end = this.top;
    return gap;
  }

  #fresh(length: number): Block {
    const address = this.top;
    this.#raiseTop(address + roomFor(length), 0);
    return { address, length, writer: -1, user: -1 };
  }

  #raiseTop(top: number, headroom: number): void {
    if (top > this.limit) {
      const mebibytes = Math.round(4 * this.limit / 2 ** 20);
      const cure = ["Give a smaller ", { option: "size" }, ", or ", ON_PROCESSOR, "."];
      throw new InputError([`This job needs more than the ${mebibytes} MiB that the GPU gives it. `, ...cure]);
    }
    this.top = top;
    this.wanted = Math.min(this.limit, Math.max(this.wanted, top + headroom));
  }
}
