import type { Size } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import { measuringStages } from "./analysis.ts";
import { type Canvas, split } from "./canvas.ts";
import { atRest, type Motion } from "./momentum.ts";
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

/** Where a run is: all that it needs to go on. */
export interface Position {
  readonly phase: number;
  /** The iterations done in this phase, and in all. */
  step: number;
  iteration: number;
  readonly motion: Motion;
  /** The mean loss when the tolerance last looked, and whether it ended the phase. */
  lastLoss?: number;
  settled: boolean;
  readonly history: LossRecord[];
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
  resumed?: Position,
): Generator<Pause, Outcome> {
  const { plan, analysis, seed } = context, phases = phasesOf(plan, analysis.scales), last = phases.length - 1;
  const sizes = phases.map(({ resolution }) => sizeAt(canvas.size, resolution));
  const work = (end: number): number =>
    phases.slice(0, end).reduce((sum, phase) => sum + phase.iterations * phase.resolution ** 2, 0);
  const enter = (
    phase: number,
    picture: Float32Array,
    { iteration, history }: Pick<Position, "iteration" | "history">,
  ): Position => ({
    phase,
    step: 0,
    iteration,
    motion: atRest(picture),
    settled: false,
    history,
  });

  let position = resumed ?? enter(0, canvas.begin(sizes[0], seededRandom(seed)), { iteration: 0, history: [] });
  while (true) {
    const { phase: index, motion, history } = position, phase = phases[index], size = sizes[index];
    const run = new PhaseRun(context, phase, index, canvas.sheet(size));
    const pause = (): Pause => ({
      position,
      size,
      done: (work(index) + position.step * phase.resolution ** 2) / (work(phases.length) || 1),
      channels: () => split(canvas.carry(motion.picture, size, canvas.size), canvas.size),
    });
    const record = (): Record<string, number> => {
      const { iteration } = position, loss = run.loss(motion.picture, iteration);
      history.push({ iteration, phase: index, loss });
      return loss;
    };
    if (position !== resumed && lossEvery && phase.iterations) record();
    if (position !== resumed && index === 0) yield pause();

    while (position.step < phase.iterations && !position.settled) {
      run.iterate(motion, position.step++, ++position.iteration);
      if (phase.tolerance && position.step % TOLERANCE_EVERY === 0) {
        // The geometric mean, so that every stage counts alike however large its loss is.
        const losses = Object.values(record()),
          mean = losses.reduce((all, loss) => all * (loss + 1e-6) ** (1 / losses.length), 1);
        position.settled = position.lastLoss !== undefined && mean > position.lastLoss * (1 - phase.tolerance);
        position.lastLoss = mean;
      } else if (lossEvery && position.step % lossEvery === 0) record();
      yield pause();
    }

    if (index === last) {
      const picture = motion.picture.slice(), { iteration } = position;
      run.polish(picture, plan.finish);
      const shown = picture.map((value) => Math.min(1, Math.max(0, value)));
      const loss = run.loss(shown, iteration, measuringStages(plan, phase, phases));
      const earlier = history.filter((entry) => entry.iteration < iteration || entry.phase < index);
      return { channels: split(shown, size), loss, history: [...earlier, { iteration, phase: index, loss }] };
    }
    position = enter(
      index + 1,
      canvas.next(motion.picture, size, sizes[index + 1], seededRandom(seed, index)),
      position,
    );
  }
}
