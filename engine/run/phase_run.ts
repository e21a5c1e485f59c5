import { seededRandom } from "../../image/random.ts";
import { Divergence } from "../../kernels/grams.ts";
import type { Kernels, Plane } from "../../kernels/kernels.ts";
import type { Plan } from "../pipeline/plan.ts";
import { Domain } from "../state/domain.ts";
import { StoredMap } from "../state/feature_map.ts";
import { Workspace } from "../state/workspace.ts";
import type { Targets } from "../statistics.ts";
import type { Analysis } from "./analysis.ts";
import type { Sheet } from "./canvas.ts";
import { Join } from "./join.ts";
import { resizeTargets } from "./mixing.ts";
import { Motion, type MotionState } from "./motion.ts";
import { lossPass, type Pass, projectPass } from "./pass.ts";
import { type Phase, sizeAt } from "./phases.ts";

/** A phase's noise dies away over this share of it. */
const NOISY_SHARE = 0.8;

/** What stays the same through a run. */
export interface RunContext {
  readonly kernels: Kernels;
  readonly plan: Plan;
  readonly analysis: Analysis;
  readonly seed: number;
  /** Seconds by stage id, added to. Timing a stage means waiting for it. */
  readonly seconds?: Record<string, number>;
}

/** The iterations of one phase. It takes over the backend's memory. */
export class PhaseRun {
  readonly motion: Motion;
  #workspace: Workspace;
  #pixels: StoredMap[];
  #planes: Plane[];
  #targets: Targets;
  #join?: Join;

  constructor(
    private readonly context: RunContext,
    private readonly phase: Phase,
    private readonly index: number,
    sheet: Sheet,
    start: MotionState,
  ) {
    const { kernels, plan, analysis } = context, { size, weights, known } = sheet;
    this.#workspace = new Workspace(kernels, plan.filters, phase.scales, analysis.basis);
    this.motion = new Motion(kernels, size, start);
    this.#join = known && new Join(kernels, known, size);
    const domain = new Domain(kernels, size, weights);
    this.#pixels = this.motion.channels.map((_, channel) => new StoredMap({ channel }, domain, 0));
    this.#planes = this.#pixels.map(({ plane }) => plane);
    this.#targets = resizeTargets(analysis.targets[index], sizeAt(analysis.size, phase.resolution), size);
  }

  /** Runs the phase's iteration `step`, which is `iteration` of the whole run. */
  iterate(step: number, iteration: number): void {
    const { plan: { momentum }, analysis, seed, seconds } = this.context, { motion } = this;
    const noise = this.phase.noise * (1 - step / (NOISY_SHARE * this.phase.iterations));
    if (noise > 0) motion.shake(noise, analysis.basis, seededRandom(seed, this.index, step, -1));
    motion.coast(step, momentum);
    this.#join?.restore(motion.channels);
    const project = (hurried: boolean): void => {
      const pass = this.#pass(this.phase.stages, step, `at iteration ${iteration}`);
      projectPass({ ...pass, seconds, hurried }, this.#targets, () => this.#join?.restore(this.#planes));
    };
    try {
      project(!seconds);
    } catch (thrown) {
      // In a hurried pass, a divergence may come to light in a later stage than its own.
      if (!seconds && (thrown as Error).cause instanceof Divergence) project(false);
      throw thrown;
    }
    motion.advance(this.#planes, momentum > 0);
  }

  /** Ends the motion: runs some stages once over the picture, and clamps it to 0..1. */
  polish(ids: readonly string[]): void {
    const { kernels, plan } = this.context;
    const stages = plan.stages.filter(({ id, plugin }) => ids.includes(id) && (!plugin.measure || id in this.#targets));
    projectPass(this.#pass(stages, this.phase.iterations, "on the final picture"), this.#targets);
    this.#join?.restore(this.#planes);
    this.motion.channels.forEach((channel, c) => {
      kernels.combine(channel, 1, this.#planes[c], 0, this.#planes[c]);
      kernels.applyCubic(channel, [0, 1], [0, 1]);
    });
  }

  /** The loss of the picture under the phase's stages, or under others that have targets here. */
  loss(iteration: number, stages: Phase["stages"] = this.phase.stages): Record<string, number> {
    return lossPass(this.#pass(stages, this.phase.iterations, `at iteration ${iteration}`), this.#targets);
  }

  /** A pass over a copy of the picture. */
  #pass(stages: Phase["stages"], step: number, when: string): Pass {
    const { kernels, seed } = this.context, { resolution, iterations } = this.phase;
    this.motion.channels.forEach((channel, c) => kernels.combine(this.#planes[c], 1, channel, 0, channel));
    return {
      workspace: this.#workspace,
      pixels: this.#pixels,
      stages,
      resolution,
      progress: step / (iterations || 1),
      keys: [seed, this.index, step],
      when,
    };
  }
}
