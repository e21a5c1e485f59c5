/** What the engine's thread and the worker that owns the device agree on. Sizes are in 32-bit words. */

/** The room for one batch's jobs and uploads, and for the results of one read-back. */
export const TABLE_WORDS = 1 << 22;
export const OUTBOX_WORDS = 1 << 22;

/** What stopped the device. Any but `None` is final. */
export enum Trouble {
  None,
  Lost,
  Memory,
  Refused,
}

/** The first message to the worker. The arrays are shared. */
export interface Setup {
  /** The last ticket that was served. Trouble sets it beyond all tickets. */
  readonly served: Int32Array;
  /** 1 once the device is idle and given up. */
  readonly closed: Int32Array;
  readonly trouble: Int32Array;
  readonly troubles: typeof Trouble;
  /** The driver's own words for the trouble. */
  readonly reason: Uint8Array;
  /** The outbox, as it was last read back. */
  readonly results: Uint32Array;
  readonly tableWords: number;
}

/** What a device allows. */
export interface Limits {
  /** The bytes that a buffer may have, and those of a workgroup's own memory. */
  readonly memory: number;
  readonly workgroupMemory: number;
  /** It runs on the processor. */
  readonly isSoftware: boolean;
}

/** The worker's answer to its setup: its device's limits, or why it has none. */
export type Welcome = Limits | { readonly refusal: string };

/** One dispatch. Its header lies at a word of the tables. */
export type Dispatch = readonly [shader: number, header: number, across: number, down: number];

/** Some work for the device, done in the order of the members. */
export interface Batch {
  /** Move the memory to a buffer of this size, with a new bind group. */
  readonly memoryWords?: number;
  /** The source of shaders that are new. All are numbered in the order in which they came. */
  readonly shaders: readonly string[];
  readonly tables: Uint32Array<ArrayBuffer>;
  readonly dispatches: readonly Dispatch[];
  /** Read so much of the outbox back, and clear its first word. */
  readonly readWords: number;
}

/** A message after the first. A ticket is served when its batch is done. With no batch, the worker closes. */
export interface Order {
  readonly batch?: Batch;
  readonly ticket?: number;
}
