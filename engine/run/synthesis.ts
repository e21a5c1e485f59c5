import type { Size } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import { measuringStages } from "./analysis.ts";
import { type Canvas, split } from "./canvas.ts";
import { atRest, type MotionState } from "./motion.ts";
import { PhaseRun, type RunContext } from "./phase_run.ts";
import { phasesOf, sizeAt } from "./phases.ts";

/** How often a phase with a tolerance looks at its loss. */
const TOLERANCE_EVERY = 10;

/** The loss of each stage after some iterations. */
export interface LossRecord {
  readonly iteration: number;
  /** The phase's index in the schedule. */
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
}

/** A run between two iterations. It is valid until the run goes on. */
export interface Pause {
  readonly position: Position;
  /** The size of this phase. */
  readonly size: Size;
  /** The share of the whole work that is done, by pixels. */
  readonly done: number;
  /** The picture so far, at full size. */
  channels(): Float32Array[];
  motion(): Required<MotionState>;
}

/** How a run ended. */
export interface Outcome {
  readonly channels: Float32Array[];
  readonly loss: Record<string, number>;
  readonly history: LossRecord[];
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
  const { plan, analysis, seed } = context, phases = phasesOf(plan, analysis.scales), last = phases.length - 1;
  const sizes = phases.map(({ resolution }) => sizeAt(canvas.size, resolution));
  const work = (end: number): number =>
    phases.slice(0, end).reduce((sum, phase) => sum + phase.iterations * phase.resolution ** 2, 0);
  const enter = (index: number, start: MotionState): PhaseRun =>
    new PhaseRun(context, phases[index], index, canvas.sheet(sizes[index]), start);

  let position = resumed?.position ?? { phase: 0, step: 0, iteration: 0, settled: false, history: [] };
  let run = enter(position.phase, resumed?.motion ?? atRest(canvas.begin(sizes[0], seededRandom(seed))));
  while (true) {
    const { phase: index, history } = position, phase = phases[index], size = sizes[index], { motion } = run;
    const pause = (): Pause => ({
      position,
      size,
      done: (work(index) + position.step * phase.resolution ** 2) / (work(phases.length) || 1),
      channels: () => split(canvas.carry(motion.picture(), size, canvas.size), canvas.size),
      motion: () => motion.state(),
    });
    const record = (): Record<string, number> => {
      const { iteration } = position, loss = run.loss(iteration);
      history.push({ iteration, phase: index, loss });
      return loss;
    };
    if (position !== resumed?.position && lossEvery && phase.iterations) record();
    if (position !== resumed?.position && index === 0) yield pause();

    while (position.step < phase.iterations && !position.settled) {
      run.iterate(position.step++, ++position.iteration);
      if (phase.tolerance && position.step % TOLERANCE_EVERY === 0) {
        // The geometric mean, so that every stage counts alike however large its loss is.
        const losses = Object.values(record()),
          mean = losses.reduce((all, loss) => all * (loss + 1e-6) ** (1 / losses.length), 1);
        position.settled = position.lastLoss !== undefined && mean > position.lastLoss * (1 - phase.tolerance);
        position.lastLoss = mean;
      } else if (lossEvery && position.step % lossEvery === 0) record();
      yield pause();
    }

    const { iteration } = position;
    if (index === last) {
      run.polish(plan.finish);
      const loss = run.loss(iteration, measuringStages(plan, phase, phases));
      const earlier = history.filter((entry) => entry.iteration < iteration || entry.phase < index);
      return {
        channels: split(motion.picture(), size),
        loss,
        history: [...earlier, { iteration, phase: index, loss }],
      };
    }
    position = { phase: index + 1, step: 0, iteration, settled: false, history };
    run = enter(index + 1, atRest(canvas.next(motion.picture(), size, sizes[index + 1], seededRandom(seed, index))));
  }
}
