/** One pass of a pipeline's stages over a picture: to measure it, or to move it. */
import { stepsOf } from "../../kernels/host_steps.ts";
import type { Pending } from "../../kernels/steps.ts";
import type { Use } from "../pipeline/plan.ts";
import { partsOf, type Stage, STANDING_PARTS } from "../plugin.ts";
import type { StoredMap } from "../state/feature_map.ts";
import { type PassPosition, PassState } from "../state/pass_state.ts";
import type { Region } from "../state/region.ts";
import { RegionView, Snapshot } from "../state/region_view.ts";
import type { Workspace } from "../state/workspace.ts";
import { faultOf, isPending, relativeLoss, type Statistic, type Statistics, type Targets } from "../statistics.ts";
import type { Backdrop } from "./backdrop.ts";
import { blame, lateFailure } from "./blame.ts";
import { addTargets, type Pooling } from "./pooling.ts";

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
  /** Default: every stage runs once, on the whole picture. */
  readonly pooling?: Pooling;
  /** What is taken out of the pixels while a stage that filters has them. */
  readonly backdrop?: Backdrop;
}

/** What a pass does with a stage after its `apply`: on the whole picture, or in one region. */
type Step = (use: Use<Stage>, state: PassState, region?: Region) => void;

/** Stages that follow each other, and that run in the same regions. Without regions there is one stage. */
interface Stretch {
  readonly uses: Use<Stage>[];
  readonly regions?: readonly Region[];
}

function refusePromise(result: unknown): void {
  if (!(result instanceof Promise)) return;
  result.catch(() => {});
  throw new Error("it returned a promise. A stage must finish its work before it returns");
}

function stretchesOf({ stages, pooling }: Pass): Stretch[] {
  const stretches: Stretch[] = [];
  for (const use of stages) {
    const regions = pooling?.regionsOf(use);
    const last = stretches.at(-1);
    if (regions && last?.regions === regions) last.uses.push(use);
    else stretches.push({ uses: [use], regions });
  }
  return stretches;
}

function runStage(pass: Pass, use: Use<Stage>, state: PassState, step: Step, region?: Region): void {
  const { workspace: { kernels }, stages, seconds } = pass;
  const when = region ? `${pass.when}, in ${region.name}` : pass.when;
  const started = performance.now();
  // A stage keeps and remembers things for each region apart.
  state.enter(stages.indexOf(use), region ? { ...use, id: `${use.id} in ${region.name}` } : use);
  kernels.device?.blame(lateFailure(use.id, when));
  blame(use.id, when, () => {
    refusePromise(use.plugin.apply?.(state, use.options));
    step(use, state, region);
    if (!pass.hurried && !kernels.device) kernels.finish();
  });
  if (seconds) seconds[use.id] = (seconds[use.id] ?? 0) + (performance.now() - started) / 1000;
}

/** Runs some stages in each region's window. With `moves`, each region's change goes back, weighted by its shares. */
function runInRegions(pass: Pass, { uses, regions = [] }: Stretch, whole: PassState, step: Step, moves: boolean): void {
  const { workspace, resolution, progress, keys, memory, normals } = pass;
  const partsThat = (verb: "reads" | "writes"): Map<string, unknown> => {
    const names = uses.flatMap(({ plugin, options }) => partsOf(plugin[verb], options));
    return new Map(names.filter((name) => whole.has(name)).map((name) => [name, whole.get(name)]));
  };
  const read = new Map([...partsThat("reads")].filter(([name]) => !STANDING_PARTS.includes(name)));
  workspace.kernels.scope(() => {
    const snapshot = new Snapshot(moves ? [...partsThat("writes").values()] : []);
    for (const region of regions) {
      workspace.kernels.scope(() => {
        const view = new RegionView(region, snapshot);
        const position = { resolution, progress, keys, memory, normals, parts: view.of(read) };
        const state = new PassState(workspace, view.of(pass.pixels), position);
        for (const use of uses) runStage(pass, use, state, step, region);
        if (moves) view.addChanges();
      });
    }
  });
}

/** `afterMoves` makes it a pass that moves the picture. It runs after each stretch of stages. */
function runStages(pass: Pass, step: Step, afterMoves?: (uses: readonly Use<Stage>[]) => void): void {
  const { kernels } = pass.workspace;
  const state = new PassState(pass.workspace, pass.pixels, pass);
  kernels.scope(() => {
    for (const stretch of stretchesOf(pass)) {
      const last = stretch.uses.at(-1)!;
      const run = (): void =>
        stretch.regions
          ? runInRegions(pass, stretch, state, step, afterMoves !== undefined)
          : runStage(pass, last, state, step);
      if (pass.backdrop && !last.plugin.fullSize) pass.backdrop.without(run);
      else run();
      blame(last.id, pass.when, () => {
        afterMoves?.(stretch.uses);
        if (last === pass.stages.at(-1) && !kernels.device) kernels.finish();
      });
    }
  });
  kernels.device?.send();
}

/** A stage's target: for the whole picture, or for a region, which may have none if the reference lacks it. */
function targetOf({ pooling }: Pass, targets: Targets, id: string, region?: Region): Statistics {
  return (region ? pooling!.targetsIn(targets, region) : targets)[id];
}

function checkedCopy(name: string, statistic: Statistic): Statistic {
  const fault = faultOf(statistic);
  if (fault) throw new Error(`its statistic "${name}" ${fault}`);
  return { ...statistic, values: statistic.values.slice() };
}

/** Checks and copies what a stage measured. What is pending is left until later, so that a pass waits only once. */
function checked(statistics: Statistics): Pending<Statistics> {
  refusePromise(statistics);
  if (typeof statistics !== "object" || !statistics) {
    throw new Error(`its "measure" must return an object of named statistics`);
  }
  const entries = Object.entries(statistics).map(([name, statistic]) => {
    return { name, statistic, copy: isPending(statistic) ? undefined : checkedCopy(name, statistic) };
  });
  return () =>
    Object.fromEntries(entries.map(({ name, statistic, copy }) => [name, copy ?? checkedCopy(name, statistic)]));
}

/** What a stage has found, on the whole picture or in a region. */
interface Finding<T> {
  readonly id: string;
  readonly region?: Region;
  readonly wait: Pending<T>;
}

/** A pass that ends with the last stage that measures. */
function upToLastMeasure(pass: Pass): Pass {
  const last = pass.stages.findLastIndex(({ plugin }) => plugin.measure);
  return { ...pass, stages: pass.stages.slice(0, last + 1) };
}

/** Takes the picture through `apply` and `measure`. The pixels may be left changed. */
export function measurePass(pass: Pass): Targets {
  const findings: Finding<Statistics>[] = [];
  runStages(upToLastMeasure(pass), ({ id, plugin, options }, state, region) => {
    if (plugin.measure) findings.push({ id, region, wait: checked(plugin.measure(state, options)) });
  });
  const measured: Record<string, Statistics> = {};
  for (const { id, region, wait } of findings) {
    const own = { [id]: blame(id, pass.when, wait) };
    addTargets(measured, region ? pass.pooling!.file(own, region) : own);
  }
  return measured;
}

/** The relative loss over those of a target's statistics that were measured. */
function partialLoss(measured: Statistics, target: Statistics): number {
  const names = Object.keys(measured);
  if (!names.length || names.some((name) => !target[name])) {
    throw new Error(`its "measureForLoss" must return some of the statistics that "measure" does`);
  }
  return relativeLoss(measured, Object.fromEntries(names.map((name) => [name, target[name]])));
}

function lossOf({ plugin, options }: Use<Stage>, state: PassState, target: Statistics): Pending<number | undefined> {
  if (!plugin.loss && plugin.measureForLoss) {
    const measured = checked(plugin.measureForLoss(state, options));
    return () => partialLoss(measured(), target);
  }
  if (!plugin.loss) {
    const measured = checked(plugin.measure!(state, options));
    return () => relativeLoss(measured(), target);
  }
  const loss = plugin.loss(state, target, options);
  if (loss === undefined || loss >= 0 && loss < Infinity) return () => loss;
  throw new Error(`its loss is ${loss}. Give a number from 0 up`);
}

/**
 * The relative loss of each stage that measures. Over regions it is their root mean square, by area. Nothing that the
 * stages keep meanwhile stays kept.
 */
export function lossPass(pass: Pass, targets: Targets): Record<string, number> {
  const findings: Finding<number | undefined>[] = [];
  const kept = pass.memory?.run.kept;
  runStages(upToLastMeasure(pass), (use, state, region) => {
    const target = targetOf(pass, targets, use.id, region);
    if (use.plugin.measure && (target || !region)) {
      findings.push({ id: use.id, region, wait: lossOf(use, state, target) });
    }
  });
  if (pass.memory) pass.memory.run.kept = kept!;

  const sums = new Map<string, { squares: number; area: number }>();
  for (const { id, region, wait } of findings) {
    const loss = blame(id, pass.when, wait);
    if (loss === undefined) continue;
    const { squares, area } = sums.get(id) ?? { squares: 0, area: 0 };
    const ownArea = region?.area ?? 1;
    sums.set(id, { squares: squares + ownArea * loss ** 2, area: area + ownArea });
  }
  return Object.fromEntries([...sums].map(([id, { squares, area }]) => [id, Math.sqrt(squares / area)]));
}

/** The step that has each stage move the picture towards its target. */
function moveBy(method: "begin" | "project", pass: Pass, targets: Targets): Step {
  return ({ id, plugin, options }, state, region) => {
    const target = targetOf(pass, targets, id, region);
    if (target || !region || !plugin.measure) refusePromise(plugin[method]?.(state, target, options));
  };
}

/** Has the stages paint a phase's first picture. */
export function beginPass(pass: Pass, targets: Targets): void {
  runStages(pass, moveBy("begin", pass, targets), () => {});
}

/** Takes the picture through `apply` and `project`. `afterPixels` runs whenever a stage has written the pixels. */
export function projectPass(pass: Pass, targets: Targets, afterPixels?: () => void): void {
  runStages(pass, moveBy("project", pass, targets), (uses) => {
    if (!uses.some(({ plugin, options }) => partsOf(plugin.writes, options).includes("pixels"))) return;
    stepsOf(pass.workspace.kernels).checkFinite(pass.pixels.map(({ plane }) => plane));
    afterPixels?.();
  });
}
