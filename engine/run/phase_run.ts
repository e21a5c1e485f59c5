import { seededRandom } from "../../image/random.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import type { Plan } from "../pipeline/plan.ts";
import type { StoredMap } from "../state/feature_map.ts";
import { Workspace } from "../state/workspace.ts";
import type { Targets } from "../statistics.ts";
import type { Analysis } from "./analysis.ts";
import { type Sheet, split } from "./canvas.ts";
import { resizeTargets } from "./mixing.ts";
import { advance, coast, type Motion } from "./momentum.ts";
import { shake } from "./noise.ts";
import { lossPass, type Pass, projectPass } from "./pass.ts";
import { type Phase, sizeAt } from "./phases.ts";
import { storePixels } from "./reference.ts";

/** A phase's noise dies away over this share of it. */
const NOISY_SHARE = 0.8;

/** What stays the same through a run. */
export interface RunContext {
  readonly kernels: Kernels;
  readonly plan: Plan;
  readonly analysis: Analysis;
  readonly seed: number;
  /** Seconds by stage id, added to. */
  readonly seconds?: Record<string, number>;
}

/** The iterations of one phase. It takes over the backend's memory. */
export class PhaseRun {
  #workspace: Workspace;
  #pixels: StoredMap[];
  #values: Float32Array[];
  #targets: Targets;

  constructor(
    private readonly context: RunContext,
    private readonly phase: Phase,
    private readonly index: number,
    readonly sheet: Sheet,
  ) {
    const { kernels, plan, analysis } = context, { size, weights } = sheet;
    const channels = Array.from(
      { length: Math.sqrt(analysis.basis.length) },
      () => new Float32Array(size.width * size.height),
    );
    this.#workspace = new Workspace(kernels, plan.filters, phase.scales, analysis.basis);
    this.#pixels = storePixels(kernels, { size, channels, weights });
    this.#values = this.#pixels.map(({ plane }) => plane.values);
    this.#targets = resizeTargets(analysis.targets[index], sizeAt(analysis.size, phase.resolution), size);
  }

  /** Runs the phase's iteration `step`, which is `iteration` of the whole run. */
  iterate(motion: Motion, step: number, iteration: number): void {
    const { momentum } = this.context.plan, { restore, size } = this.sheet;
    const noise = this.phase.noise * (1 - step / (NOISY_SHARE * this.phase.iterations));
    if (noise > 0) {
      shake(motion, noise, this.context.analysis.basis, seededRandom(this.context.seed, this.index, step, -1));
    }
    coast(motion, step, momentum);
    restore(split(motion.picture, size));
    const pass = this.#pass(motion.picture, this.phase.stages, step, `at iteration ${iteration}`);
    projectPass({ ...pass, seconds: this.context.seconds }, this.#targets, () => restore(this.#values));
    advance(motion, this.#values, momentum > 0);
  }

  /** Runs some stages once over a picture, in place. */
  polish(picture: Float32Array, ids: readonly string[]): void {
    const stages = this.context.plan.stages.filter(({ id, plugin }) =>
      ids.includes(id) && (!plugin.measure || id in this.#targets)
    );
    projectPass(this.#pass(picture, stages, this.phase.iterations, "on the final picture"), this.#targets);
    this.sheet.restore(this.#values);
    split(picture, this.sheet.size).forEach((channel, i) => channel.set(this.#values[i]));
  }

  /** The loss of a picture under the phase's stages, or under others that have targets here. */
  loss(picture: Float32Array, iteration: number, stages: Phase["stages"] = this.phase.stages): Record<string, number> {
    return lossPass(this.#pass(picture, stages, this.phase.iterations, `at iteration ${iteration}`), this.#targets);
  }

  #pass(picture: Float32Array, stages: Phase["stages"], step: number, when: string): Pass {
    const { resolution, iterations } = this.phase, keys = [this.context.seed, this.index, step];
    split(picture, this.sheet.size).forEach((channel, i) => this.#values[i].set(channel));
    return {
      workspace: this.#workspace,
      pixels: this.#pixels,
      stages,
      resolution,
      progress: step / (iterations || 1),
      keys,
      when,
    };
  }
}
