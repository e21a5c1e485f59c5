import type { Size } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import type { Use } from "../pipeline/plan.ts";
import type { Stage } from "../plugin.ts";
import { type Kept, RunMemory } from "../state/memory.ts";
import { measuringStages } from "./analysis.ts";
import { type Canvas, split } from "./canvas.ts";
import { atRest, type MotionState } from "./motion.ts";
import { PhaseRun, type RunContext } from "./phase_run.ts";
import { hasScales, kernelsFor, type Phase, phasesOf, sizeAt } from "./phases.ts";

/** How often a phase with a tolerance looks at its loss. */
const TOLERANCE_EVERY = 10;

/** Added to each loss before their logarithms are averaged, since a loss may be 0. */
const LEAST_LOSS = 1e-6;

/** About how many times longer a pixel takes in a phase that has scales than in one that has none. */
const SCALES_COST = 20;

/** The loss of each stage after some iterations. */
export interface LossRecord {
  readonly iteration: number;
  /** The phase's index. */
  readonly phase: number;
  readonly loss: Readonly<Record<string, number>>;
}

/** Where a run is in its schedule. */
export interface Position {
  readonly phase: number;
  /** The iterations done in this phase, and in all. */
  step: number;
  iteration: number;
  /** The mean loss when the tolerance last looked, and whether it ended the phase. */
  lastLoss?: number;
  settled: boolean;
  readonly history: LossRecord[];
}

/** All that a run needs to go on. */
export interface Saved {
  readonly position: Position;
  readonly motion: MotionState;
  /** What the stages have kept. Default: nothing. */
  readonly kept?: Kept;
}

/** A run between two iterations. It is valid until the run goes on. */
export interface Pause {
  readonly position: Position;
  /** The number of phases, and the size of this one. */
  readonly phases: number;
  readonly size: Size;
  /** The share of the whole work that is done, roughly. */
  readonly done: number;
  /** The picture so far, at full size. */
  channels(): Float32Array[];
  motion(): MotionState;
  readonly kept: Kept;
}

/** How a run ended. */
export interface Outcome {
  readonly channels: Float32Array[];
  /** Each channel that passed 0 or 1, before it was clamped. */
  readonly unclamped?: readonly (Float32Array | undefined)[];
  readonly loss: Record<string, number>;
  readonly history: LossRecord[];
}

function iterationCost(phase: Phase): number {
  return phase.resolution ** 2 * (hasScales(phase) ? SCALES_COST : 1);
}

function shareDone(phases: readonly Phase[], { phase, step }: Position): number {
  const costOf = (some: readonly Phase[]): number =>
    some.reduce((sum, phase) => sum + phase.iterations * iterationCost(phase), 0);
  return (costOf(phases.slice(0, phase)) + step * iterationCost(phases[phase])) / (costOf(phases) || 1);
}

/** The geometric mean, so that every stage counts alike however large its loss is. */
function meanLoss(loss: Readonly<Record<string, number>>): number {
  const losses = Object.values(loss);
  return losses.reduce((mean, loss) => mean * (loss + LEAST_LOSS) ** (1 / losses.length), 1);
}

/** One run's way through its phases. */
class Schedule {
  readonly phases: readonly Phase[];
  readonly memory: RunMemory;

  constructor(private readonly context: RunContext, private readonly canvas: Canvas, kept?: Kept) {
    this.phases = phasesOf(context.plan, context.analysis, canvas.size);
    this.memory = new RunMemory(kept);
  }

  sizeOf(index: number): Size {
    return sizeAt(this.canvas.size, this.phases[index].resolution);
  }

  /** A phase with a given picture. */
  resume(index: number, motion: MotionState): PhaseRun {
    const run = this.#open(index);
    run.motion.load(motion);
    return run;
  }

  /** The first phase. It starts from the user's picture, else from one that a stage paints, else from noise. */
  first(): PhaseRun {
    const painter = this.phases[0].stages.find(({ plugin }) => plugin.begin);
    if (painter && !this.canvas.hasStart) return this.#painted(0, painter, 0);
    return this.resume(0, atRest(this.canvas.begin(this.sizeOf(0), seededRandom(this.context.seed))));
  }

  /** The phase after another. A stage that ran in both may paint the larger picture from what it has kept. */
  after(last: PhaseRun, { phase: index, iteration }: Position): PhaseRun {
    const [from, to] = [this.sizeOf(index), this.sizeOf(index + 1)];
    const painter = this.phases[index + 1].stages.find((use) =>
      use.plugin.begin && this.phases[index].stages.includes(use) && this.memory.kept[use.id]
    );
    if (painter && from.width !== to.width) return this.#painted(index + 1, painter, iteration);
    const random = seededRandom(this.context.seed, index);
    return this.resume(index + 1, atRest(this.canvas.next(last.motion.picture(), from, to, random)));
  }

  #painted(index: number, painter: Use<Stage>, iteration: number): PhaseRun {
    const run = this.#open(index);
    run.paint(painter, iteration);
    return run;
  }

  #open(index: number): PhaseRun {
    const phase = this.phases[index];
    const context = { ...this.context, kernels: kernelsFor(this.context.kernels, phase) };
    return new PhaseRun(context, phase, index, this.canvas.sheet(this.sizeOf(index)), this.memory);
  }
}

/**
 * Runs a schedule. It pauses before the first iteration and after each. Losses are recorded at the start of each phase
 * and every `lossEvery` iterations, unless that is 0; that never changes the picture.
 */
export function* runSchedule(
  context: RunContext,
  canvas: Canvas,
  lossEvery: number,
  resumed?: Saved,
): Generator<Pause, Outcome> {
  const schedule = new Schedule(context, canvas, resumed?.kept);
  const { phases } = schedule;
  let position = resumed?.position ?? { phase: 0, step: 0, iteration: 0, settled: false, history: [] };
  let run = resumed ? schedule.resume(position.phase, resumed.motion) : schedule.first();

  function pause(): Pause {
    const size = schedule.sizeOf(position.phase);
    return {
      position,
      phases: phases.length,
      size,
      done: shareDone(phases, position),
      channels: () => split(canvas.carry(run.motion.picture(), size, canvas.size), canvas.size),
      motion: () => run.motion.state(),
      kept: schedule.memory.kept,
    };
  }

  function recordLoss(): Record<string, number> {
    const { iteration, phase, history } = position;
    const loss = run.loss(iteration);
    history.push({ iteration, phase, loss });
    return loss;
  }

  function iterate(): void {
    position.iteration++;
    run.iterate(position.step, position.iteration);
    position.step++;
  }

  function watchLoss(): void {
    const { tolerance } = phases[position.phase];
    if (tolerance && position.step % TOLERANCE_EVERY === 0) {
      const mean = meanLoss(recordLoss());
      position.settled = position.lastLoss !== undefined && mean > position.lastLoss * (1 - tolerance);
      position.lastLoss = mean;
    } else if (lossEvery && position.step % lossEvery === 0) recordLoss();
  }

  while (true) {
    const phase = phases[position.phase];
    const isNew = position !== resumed?.position;
    if (isNew && lossEvery && phase.iterations) recordLoss();
    if (isNew && position.phase === 0) yield pause();

    while (position.step < phase.iterations && !position.settled) {
      if (context.tally) context.tally.count(position.step, iterate, watchLoss);
      else {
        iterate();
        watchLoss();
      }
      yield pause();
    }

    const { phase: index, iteration, history } = position;
    if (index === phases.length - 1) {
      const unclamped = run.polish(context.plan.finish);
      const loss = run.loss(iteration, measuringStages(context.plan, phase, phases));
      const earlier = history.filter((entry) => entry.iteration < iteration || entry.phase < index);
      const channels = run.motion.readChannels();
      return { channels, unclamped, loss, history: [...earlier, { iteration, phase: index, loss }] };
    }
    run = schedule.after(run, position);
    position = { phase: index + 1, step: 0, iteration, settled: false, history };
  }
}
