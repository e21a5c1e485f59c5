/** Long work is a generator. Between its steps, timers, signals and the caller's callbacks get their turn. */

/** Timers and signals are let in at most this often: the other threads are idle meanwhile. */
const BREATH_MS = 40;

/** Work that comes before a run's first iteration. */
export interface Preparation {
  /** Measuring the references, or making again the frames that a frame of a morph starts from. */
  readonly task: "analysis" | "earlier frames";
  /** The share of it that is done. */
  readonly done: number;
}

/** How to follow the work before a run, and to stop any work. */
export interface PauseOptions {
  /** Called between the steps of that work, which waits for a promise. */
  readonly onPrepare?: (preparation: Preparation) => void | Promise<void>;
  /** Stops the call after the step or iteration in hand, and rejects with its reason. */
  readonly signal?: AbortSignal;
}

/** A timer, since Deno lets a signal past `setImmediate` only after many turns. */
function breathe(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 0));
}

/** Runs work to its end, and hands `onPause` what it yields. */
export async function inSteps<Pause, Outcome>(
  steps: Generator<Pause, Outcome>,
  onPause: (pause: Pause) => void | Promise<void>,
  signal?: AbortSignal,
): Promise<Outcome> {
  let breathed = -Infinity;
  let step = steps.next();
  while (!step.done) {
    if (performance.now() - breathed > BREATH_MS) {
      await breathe();
      breathed = performance.now();
    }
    await onPause(step.value);
    signal?.throwIfAborted();
    step = steps.next();
  }
  return step.value;
}
