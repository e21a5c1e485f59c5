// What the TypeScript and the AssemblyScript sides agree on. Both compile this file.

/** A task is its kind, eight whole arguments and one float. */
export const TASK_WORDS = 10;

/** The tasks that can wait at once: a power of two. */
export const RING_TASKS = 512;

/** The steps of an unrolled product: see scripts/unroll.ts. 64 were no faster. */
export const HELD_STEPS = 32;

/** The kinds of task: see `run` in assembly/main.ts for their arguments. */
export enum Task {
  Spectrum = 1,
  Analyse,
  Adjoint,
  Finish,
  GramPart,
  GramTotal,
  Mix,
  SumScales,
  SpreadScales,
  Product,
  Eigen,
  NearestMap,
  PowerSums,
  Extremes,
  Cubic,
  Histogram,
  Curve,
}

/** The addresses of the words that threads share. The bytes before them stay zero. */
export enum Control {
  /** Tasks that no thread has taken yet. Below zero, it tells workers to stop. */
  Unclaimed = 64,
  /** Tasks that were ever taken, which gives the next one's slot. */
  Claimed = 68,
  Unfinished = 128,
  Scratch = 192,
  ScratchBytes = 196,
  /** Set by a worker whose task threw. */
  Failed = 200,
  Ring = 256,
  End = 256 + 4 * TASK_WORDS * RING_TASKS,
}
