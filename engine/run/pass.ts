/** One pass of a pipeline's stages over a picture: to measure it, or to move it. */
import { InputError, messageOf, WeftError } from "../../errors.ts";
import type { Use } from "../pipeline/plan.ts";
import { partsOf, type Stage } from "../plugin.ts";
import type { StoredMap } from "../state/feature_map.ts";
import { type PassPosition, PassState } from "../state/pass_state.ts";
import type { Workspace } from "../state/workspace.ts";
import { faultOf, relativeLoss, type Statistics, type Targets } from "../statistics.ts";

/** What a pass works on. */
export interface Pass extends PassPosition {
  readonly workspace: Workspace;
  readonly pixels: readonly StoredMap[];
  readonly stages: readonly Use<Stage>[];
  /** For messages: "at iteration 12". */
  readonly when: string;
  /** Seconds by stage id, added to. */
  readonly seconds?: Record<string, number>;
  /** Start each stage while the kernels of the last still run. */
  readonly hurried?: boolean;
}

/** Runs some of a stage's work, and puts its name on whatever goes wrong. */
function blame<T>(id: string, when: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    const fullStop = messageOf(thrown).endsWith(".") ? "" : ".";
    const message = [`The stage "${id}" failed ${when}: `, ...WeftError.piecesOf(thrown), fullStop];
    throw thrown instanceof InputError ? new InputError(message) : new WeftError(message, { cause: thrown });
  }
}

function refusePromise(result: unknown): void {
  if (!(result instanceof Promise)) return;
  result.catch(() => {});
  throw new Error("it returned a promise. A stage must finish its work before it returns");
}

function runStages(pass: Pass, step: (use: Use<Stage>, state: PassState, writes: readonly string[]) => void): void {
  const { workspace, stages, seconds } = pass, state = new PassState(workspace, pass.pixels, pass);
  workspace.kernels.scope(() =>
    stages.forEach((use, index) => {
      const { id, plugin, options } = use, started = performance.now(), writes = partsOf(plugin.writes, options);
      state.enter(index, writes);
      blame(id, pass.when, () => {
        refusePromise(plugin.apply?.(state, options));
        step(use, state, writes);
        if (!pass.hurried || index === stages.length - 1) workspace.kernels.finish();
      });
      if (seconds) seconds[id] = (seconds[id] ?? 0) + (performance.now() - started) / 1000;
    })
  );
}

function checked(statistics: Statistics): Statistics {
  refusePromise(statistics);
  if (typeof statistics !== "object" || !statistics) {
    throw new Error(`its "measure" must return an object of named statistics`);
  }
  return Object.fromEntries(
    Object.entries(statistics).map(([name, statistic]) => {
      const fault = faultOf(statistic);
      if (fault) throw new Error(`its statistic "${name}" ${fault}`);
      return [name, { ...statistic, values: statistic.values.slice() }];
    }),
  );
}

/** Takes the picture through `apply` and `measure`. The pixels may be left changed. */
export function measurePass(pass: Pass): Targets {
  const measured: Record<string, Statistics> = {}, last = pass.stages.findLastIndex(({ plugin }) => plugin.measure);
  runStages({ ...pass, stages: pass.stages.slice(0, last + 1) }, ({ id, plugin, options }, state) => {
    if (plugin.measure) measured[id] = checked(plugin.measure(state, options));
  });
  return measured;
}

/** The relative loss of each stage that measures. */
export function lossPass(pass: Pass, targets: Targets): Record<string, number> {
  const measured = Object.entries(measurePass(pass));
  return Object.fromEntries(
    measured.map(([id, ours]) => [id, blame(id, pass.when, () => relativeLoss(ours, targets[id]))]),
  );
}

/** Takes the picture through `apply` and `project`. `afterPixels` runs whenever a stage has written the pixels. */
export function projectPass(pass: Pass, targets: Targets, afterPixels?: () => void): void {
  runStages(pass, ({ id, plugin, options }, state, writes) => {
    refusePromise(plugin.project?.(state, targets[id], options));
    if (!writes.includes("pixels")) return;
    if (
      !pass.pixels.every(({ plane }) => Number.isFinite(pass.workspace.kernels.moments(plane, undefined, 0, 1, 1)[1]))
    ) {
      throw new Error("it left a NaN or an infinity in the picture. Lower the weights or the momentum");
    }
    afterPixels?.();
  });
}
