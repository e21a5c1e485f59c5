// What the TypeScript and the AssemblyScript sides agree on. Both compile this file.

/** A task is its kind, eight whole arguments, one float, and how many tasks must be done before it starts. */
export const TASK_WORDS = 11;

/** The tasks that can wait at once: a power of two. */
export const RING_TASKS = 1024;

/** The steps of an unrolled product: see scripts/unroll.ts. 64 were no faster. */
export const HELD_STEPS = 32;

/** The share of a variance that may be lost in the rounding of single-precision sums. */
export const RIDGE = 1e-6;

/** The first-order solver scales down a row of its move that would sum to more than this, which bounds the move. */
export const MOST_ROW_SUM = 2;

/** The equal steps of the histogram that quantiles are read from, and of the curve that moves them. */
export const QUANTILE_STEPS = 4096;

/** The share of a correction that each ring of a hole's rim hands to the next. */
export const RIM_HANDED_ON = 0.6;

/** How far the outermost ring moves towards the mean of its neighbours each time, which wears down a line there. */
export const RIM_SMOOTHING = 0.05;

/** The side of a patch. A row of its texels, or of one plane, is two vectors. */
export const PATCH_SIDE = 8;

/** The rows of a field that are searched in order, by one thread. */
export const SEARCH_BAND_ROWS = 8;

/** Added to a squared distance from a vote's mean, so that a match which is the mean itself has a finite score. */
export const SNAP_FLOOR = 1e-4;

/** The odd factors of the hash behind `Kernels.fillNoise`: the golden ratio's, and those of MurmurHash3's last step. */
export enum Hash {
  Spread = -1640531527,
  First = -2048144789,
  Second = -1028477387,
}

/** The steps of the first-order solver: see assembly/transport.ts. */
export enum Step {
  Subtract,
  TurnRight,
  TurnLeft,
  Divide,
  ReturnRight,
  ReturnLeft,
  Shift,
}

/** Added to a squared modulus, so that its gradient is defined where it vanishes. */
export const MODULUS_FLOOR = 1e-24;

/** The operations of `Kernels.pairwise`. */
export enum Pair {
  Product,
  Quotient,
  Modulus,
  Gate,
}

/** The two passes of a 2-D transform, along one axis and then the other, as the bits of a word. */
export enum Half {
  First = 1,
  Second = 2,
}

/** What can go wrong in a task, as the bits of a word. */
export enum Fault {
  Worker = 1,
  Diverged = 2,
}

/** The kinds of task: see `run` in assembly/tasks.ts for their arguments. */
export enum Task {
  ToStrips = 1,
  ToRows,
  Power,
  Spectrum,
  Forward,
  Adjoint,
  Finish,
  GramPart,
  GramTotal,
  Mix,
  SumScales,
  SpreadScales,
  FirstOrder,
  Exact,
  Eigen,
  NearestMap,
  PowerSums,
  Extremes,
  Cubic,
  Combine,
  Noise,
  Histogram,
  Quantiles,
  Curve,
  AddCurve,
  CutWindow,
  AddWindow,
  PackTexels,
  SearchPatches,
  VotePatches,
  Clear,
  Shift,
  BlockMeans,
  AddToBlocks,
  AddPadTranspose,
  Pairwise,
  Convolve,
  Pad,
  AddFolded,
  RestoreKnown,
}

/**
 * The addresses of the words that threads share. The bytes before them stay zero. Counts of tasks wrap around at 2³²,
 * so only their differences are compared.
 */
export enum Control {
  /** The tasks that were ever added, and those that a thread has taken. */
  Added = 64,
  Claimed = 128,
  /** The threads that sleep until a task is added, and those that sleep until one is done. */
  Idle = 192,
  Blocked = 196,
  Scratch = 200,
  ScratchBytes = 204,
  Faults = 208,
  Stopped = 212,
  /** For each slot of the ring: the count of tasks up to and with the last that was done there. */
  Done = 256,
  Ring = 256 + 4 * RING_TASKS,
  End = 256 + 4 * (1 + TASK_WORDS) * RING_TASKS,
}
