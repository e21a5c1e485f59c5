import { CLIPPING_SLACK } from "../../image/levels.ts";
import { resampleInFrequency } from "../../image/fourier.ts";
import { seededRandom } from "../../image/random.ts";
import { Divergence } from "../../kernels/grams.ts";
import { type Kernels, type Plane, planeOf } from "../../kernels/kernels.ts";
import type { Plan, Use } from "../pipeline/plan.ts";
import type { Stage } from "../plugin.ts";
import { Domain } from "../state/domain.ts";
import { StoredMap } from "../state/feature_map.ts";
import { Memory, type RunMemory } from "../state/memory.ts";
import { Workspace } from "../state/workspace.ts";
import type { Targets } from "../statistics.ts";
import type { Analysis } from "./analysis.ts";
import { Backdrop } from "./backdrop.ts";
import type { Sheet } from "./canvas.ts";
import { regionsAt } from "./guide_regions.ts";
import { Join } from "./join.ts";
import { resizeTargets } from "./mixing.ts";
import { Motion } from "./motion.ts";
import { beginPass, lossPass, type Pass, projectPass } from "./pass.ts";
import { hasScales, type Phase, runsInPlace, sizeAt } from "./phases.ts";
import { Pooling } from "./pooling.ts";
import type { Tally } from "./tally.ts";

/** A phase's noise dies away over this share of it. */
const NOISY_SHARE = 0.8;

/** The share of the way back to a kept layout that an iteration goes, up to some resolution. */
const LAYOUT_PULL = 0.03;
const HELD_RESOLUTION = 0.25;

/** Above that resolution the pull falls away quickly, so that the stages can mend the pick's shapes. */
function pullAt(resolution: number): number {
  return LAYOUT_PULL * Math.min(1, HELD_RESOLUTION / resolution) ** 3;
}

/** What stays the same through a run. */
export interface RunContext {
  readonly kernels: Kernels;
  readonly plan: Plan;
  readonly analysis: Analysis;
  readonly seed: number;
  /** See `State.normals`. */
  readonly normals?: readonly (readonly [number, number])[];
  /** Seconds by stage id, added to. Timing a stage means waiting for it. */
  readonly seconds?: Record<string, number>;
  /** Counts what the iterations ask of a device. */
  readonly tally?: Tally;
}

/** The iterations of one phase. It takes over the backend's memory. Load its `motion`, or `paint` it, before any. */
export class PhaseRun {
  readonly motion: Motion;
  readonly #workspace: Workspace;
  readonly #memory: Memory;
  /** What the stages work on: a copy of the picture, or the picture itself where nothing needs the old one. */
  readonly #pixels: StoredMap[];
  readonly #planes: Plane[];
  readonly #inPlace: boolean;
  readonly #targets: Targets;
  readonly #join?: Join;
  readonly #pooling?: Pooling;
  readonly #backdrop?: Backdrop;
  /** The channels of a layout that is kept, where the engine and not a stage keeps it. */
  readonly #layout: readonly Plane[] = [];

  constructor(
    private readonly context: RunContext,
    private readonly phase: Phase,
    private readonly index: number,
    private readonly sheet: Sheet,
    memory: RunMemory,
  ) {
    const { kernels, plan, analysis } = context;
    const { size, weights, known } = sheet;
    this.#workspace = new Workspace(kernels, plan.filters, phase.scales, analysis.basis);
    this.#memory = new Memory(kernels, memory);
    this.motion = new Motion(kernels, size, Math.sqrt(analysis.basis.length), phase.momentum);
    this.#join = known && new Join(kernels, known, size, hasScales(phase));
    this.#inPlace = runsInPlace(phase);
    const domain = new Domain(kernels, size, weights);
    this.#pixels = this.motion.channels.map((plane, channel) =>
      new StoredMap({ channel }, domain, 0, this.#inPlace ? plane : undefined)
    );
    this.#planes = this.#pixels.map(({ plane }) => plane);
    this.#targets = resizeTargets(analysis.targets[index], sizeAt(analysis.size, phase.resolution), size);
    if (!hasScales(phase)) return;
    const { fullSize, layout } = sheet;
    const regions = sheet.regions && regionsAt(sheet.regions, fullSize, size);
    this.#pooling = Pooling.of(this.#workspace, domain, plan, regions && { regions, on: "canvas" });
    this.#backdrop = regions && new Backdrop(kernels, this.#planes, regions, phase.scales, this.#targets);
    this.#layout =
      layout?.planes.map((values) => planeOf(kernels, size, resampleInFrequency(kernels, values, fullSize, size))) ??
        [];
  }

  /** Has a stage paint the phase's first picture. */
  paint(painter: Use<Stage>, iteration: number): void {
    for (const plane of this.#planes) this.context.kernels.clear(plane);
    beginPass(this.#pass([painter], 0, `before iteration ${iteration + 1}`), this.#targets);
    this.#join?.restore(this.#planes);
    this.motion.rest(this.#planes);
  }

  /** Runs the phase's iteration `step`, which is `iteration` of the whole run. */
  iterate(step: number, iteration: number): void {
    const { analysis, seed, seconds } = this.context;
    const { motion } = this;
    const noise = this.phase.noise * (1 - step / (NOISY_SHARE * this.phase.iterations));
    if (noise > 0 && !this.#layout.length) {
      motion.shake(noise, analysis.basis, seededRandom(seed, this.index, step, -1));
    }
    motion.coast(step);
    motion.pull(this.#layout, pullAt(this.phase.resolution));
    this.#join?.restore(motion.channels);
    const project = (hurried: boolean): void => {
      const pass = this.#passOverPicture(this.phase.stages, step, `at iteration ${iteration}`);
      projectPass({ ...pass, seconds, hurried }, this.#targets, () => this.#join?.restore(this.#planes));
    };
    const hurried = !seconds && !this.#inPlace;
    try {
      project(hurried);
    } catch (thrown) {
      // In a hurried pass, a divergence may come to light in a later stage than its own. A slow one names the right one.
      if (hurried && (thrown as Error).cause instanceof Divergence) project(false);
      throw thrown;
    }
    if (!this.#inPlace) motion.advance(this.#planes);
  }

  /** Ends the motion: runs some stages once over the picture, and clamps it to 0..1. Gives each channel that this cut, as it was. */
  polish(ids: readonly string[]): (Float32Array | undefined)[] {
    const { kernels, plan } = this.context;
    const stages = plan.stages.filter(({ id, plugin }) => ids.includes(id) && (!plugin.measure || id in this.#targets));
    projectPass(this.#passOverPicture(stages, this.phase.iterations, "on the final picture"), this.#targets);
    this.#join?.restore(this.#planes);
    const unclamped = this.#planes.map((plane) => {
      const [low, high] = kernels.extremes(plane, undefined);
      return low < -CLIPPING_SLACK || high > 1 + CLIPPING_SLACK ? plane.read() : undefined;
    });
    for (const plane of this.#planes) kernels.applyCubic(plane, [0, 1], [0, 1]);
    this.motion.rest(this.#planes);
    return unclamped;
  }

  /** The loss of the picture under the phase's stages, or under others that have targets here. */
  loss(iteration: number, stages: Phase["stages"] = this.phase.stages): Record<string, number> {
    return lossPass(this.#passOverPicture(stages, this.phase.iterations, `at iteration ${iteration}`), this.#targets);
  }

  #passOverPicture(stages: Phase["stages"], step: number, when: string): Pass {
    if (!this.#inPlace) {
      this.motion.channels.forEach((channel, c) =>
        this.context.kernels.combine(this.#planes[c], 1, channel, 0, channel)
      );
    }
    return this.#pass(stages, step, when);
  }

  #pass(stages: Phase["stages"], step: number, when: string): Pass {
    const { seed, normals } = this.context;
    const { resolution, iterations } = this.phase;
    return {
      workspace: this.#workspace,
      memory: this.#memory,
      pixels: this.#pixels,
      size: this.sheet.fullSize,
      given: this.sheet.given,
      regions: this.sheet.regions,
      layout: this.sheet.layout,
      firstTile: this.sheet.firstTile,
      normals,
      pooling: this.#pooling,
      backdrop: this.#backdrop,
      stages: this.#pooling?.withFovea(stages) ?? stages,
      resolution,
      progress: step / (iterations || 1),
      keys: [seed, this.index, step],
      when,
    };
  }
}
