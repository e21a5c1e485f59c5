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

function runStages(pass: Pass, step: (use: Use<Stage>, state: PassState) => void): void {
  const { workspace, stages, seconds } = pass;
  const state = new PassState(workspace, pass.pixels, pass);
  workspace.kernels.scope(() =>
    stages.forEach((use, index) => {
      const started = performance.now();
      state.enter(index, use);
      blame(use.id, pass.when, () => {
        refusePromise(use.plugin.apply?.(state, use.options));
        step(use, state);
        if (!pass.hurried || index === stages.length - 1) workspace.kernels.finish();
      });
      if (seconds) seconds[use.id] = (seconds[use.id] ?? 0) + (performance.now() - started) / 1000;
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

/** A pass that ends with the last stage that measures. */
function upToLastMeasure(pass: Pass): Pass {
  const last = pass.stages.findLastIndex(({ plugin }) => plugin.measure);
  return { ...pass, stages: pass.stages.slice(0, last + 1) };
}

/** Takes the picture through `apply` and `measure`. The pixels may be left changed. */
export function measurePass(pass: Pass): Targets {
  const measured: Record<string, Statistics> = {};
  runStages(upToLastMeasure(pass), ({ id, plugin, options }, state) => {
    if (plugin.measure) measured[id] = checked(plugin.measure(state, options));
  });
  return measured;
}

/** The relative loss of each stage that measures. Nothing that the stages keep meanwhile stays kept. */
export function lossPass(pass: Pass, targets: Targets): Record<string, number> {
  const losses: Record<string, number> = {};
  const kept = pass.memory?.run.kept;
  runStages(upToLastMeasure(pass), ({ id, plugin, options }, state) => {
    if (!plugin.measure) return;
    const loss = plugin.loss
      ? plugin.loss(state, targets[id], options)
      : relativeLoss(checked(plugin.measure(state, options)), targets[id]);
    if (loss === undefined) return;
    if (plugin.loss && !(loss >= 0 && loss < Infinity)) throw new Error(`its loss is ${loss}. Give a number from 0 up`);
    losses[id] = loss;
  });
  if (pass.memory) pass.memory.run.kept = kept!;
  return losses;
}

function checkFinite({ pixels, workspace: { kernels } }: Pass): void {
  const isFinite = ({ plane }: StoredMap): boolean => Number.isFinite(kernels.moments(plane, undefined, 0, 1, 1)[1]);
  if (pixels.every(isFinite)) return;
  throw new Error("it left a NaN or an infinity in the picture. Lower the weights or the momentum");
}

/** Has the stages paint a phase's first picture. */
export function beginPass(pass: Pass, targets: Targets): void {
  runStages(pass, ({ id, plugin, options }, state) => refusePromise(plugin.begin?.(state, targets[id], options)));
}

/** Takes the picture through `apply` and `project`. `afterPixels` runs whenever a stage has written the pixels. */
export function projectPass(pass: Pass, targets: Targets, afterPixels?: () => void): void {
  runStages(pass, ({ id, plugin, options }, state) => {
    refusePromise(plugin.project?.(state, targets[id], options));
    if (!partsOf(plugin.writes, options).includes("pixels")) return;
    checkFinite(pass);
    afterPixels?.();
  });
}
