// What the TypeScript and the AssemblyScript sides agree on. Both compile this file.

/** A task is its kind, eight whole arguments and one float. */
export const TASK_WORDS = 10;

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
  Unfinished = 128,
  TasksEnd = 192,
  Scratch = 196,
  ScratchBytes = 200,
  /** Set by a worker whose task threw. */
  Failed = 204,
  End = 256,
}
