/** The rules that a stage must keep. Each yields a sentence for what it finds. */
import { dequal } from "npm:dequal@2.0.3";
import type { Plan, Use } from "../../engine/pipeline/plan.ts";
import { partsOf, type Stage } from "../../engine/plugin.ts";
import { resizeTargets } from "../../engine/run/mixing.ts";
import type { Weighted } from "../../engine/run/reference.ts";
import { faultOf, relativeLoss, shapeOf, type Statistic, type Statistics } from "../../engine/statistics.ts";
import { messageOf } from "../../errors.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { allFinite } from "../../kernels/arrays.ts";
import { gradientFaults } from "./gradient.ts";
import { runTrial, type Snapshot, type Trial, trialPicture } from "./trial.ts";

const SIZE = { width: 64, height: 64 };
const OTHER_SIZE = { width: 75, height: 50 };
const MASKED_SIZE = { width: 192, height: 32 };

/** Spots a pixel, in the reference and in a picture that is unlike it. */
const SPARSE = 0.02;
const DENSE = 0.03;

/** The reference may move by this share of its deviation, for ridges, bins and rounding. */
const FIXED = 0.01;

/** Of the effect that a change has on the statistics, this share may leak through a mask, along the filters' tails. */
const LEAK = 0.02;

type Run = (picture: Weighted, target?: Statistics) => Trial;

function changedParts(from: Snapshot, to: Snapshot): string[] {
  return [...to.keys()].filter((name) => !dequal(from.get(name), to.get(name)));
}

/** The length of a move, over that of the values less their mean. */
function relativeMove(from: Float32Array, to: Float32Array): number {
  const mean = from.reduce((sum, value) => sum + value, 0) / from.length;
  const moved = from.reduce((sum, value, at) => sum + (to[at] - value) ** 2, 0);
  return Math.sqrt(moved / from.reduce((sum, value) => sum + (value - mean) ** 2, 0));
}

/** What is wrong with values, for their kind. */
function kindFault(kernels: Kernels, statistic: Statistic): string | undefined {
  const { kind, values } = statistic;
  const columns = shapeOf(statistic)[1];
  const slack = 1e-4 * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (kind === "spectrum" && values.some((power) => power < 0)) return "has a negative power";
  if (kind === "quantiles" || kind === "extreme") {
    if (values.some((value, at) => at % columns && value < values[at - 1])) return "has a row that does not ascend";
  }
  if (kind !== "gram") return;
  const mirrored = (at: number): number => values[at % columns * columns + Math.floor(at / columns)];
  if (values.some((value, at) => Math.abs(value - mirrored(at)) > slack)) return "is not symmetric";
  if (kernels.eigen([values.slice()])[0].values.some((value) => value < -slack)) return "is not positive semidefinite";
}

function* formFaults(kernels: Kernels, statistics: Statistics): Generator<string> {
  if (typeof statistics !== "object" || !statistics) {
    return yield `"measure" must return an object of named statistics.`;
  }
  for (const [name, statistic] of Object.entries(statistics)) {
    const fault = faultOf(statistic);
    const unsuited = !fault && kindFault(kernels, statistic);
    if (fault) yield `its statistic "${name}" ${fault}.`;
    if (unsuited) yield `its statistic "${name}" ${unsuited}. Mend it, or give it the kind "mean".`;
  }
}

function* partFaults({ plugin, options }: Use<Stage>, trial: Trial): Generator<string> {
  const reads = partsOf(plugin.reads, options);
  const writes = partsOf(plugin.writes, options);
  for (const name of trial.read) {
    const own = writes.includes(name) && !trial.given.has(name);
    if (!reads.includes(name) && !own) yield `it reads "${name}". List that under "reads".`;
  }
  for (const name of changedParts(trial.given, trial.projected)) {
    if (!writes.includes(name)) yield `it changes "${name}". List that under "writes".`;
    if (!allFinite(trial.projected.get(name)!)) {
      yield `it leaves a NaN or an infinity in "${name}". Guard its divisions.`;
    }
  }
  for (const name of writes) {
    if (!trial.applied.has(name)) yield `it lists "${name}" under "writes", but does not make it. Set it in "apply".`;
  }
  for (const name of changedParts(trial.applied, trial.measured)) {
    yield `"measure" changes "${name}". Work on a copy, or move that to "apply".`;
  }
}

function* sizeFaults(target: Statistics, other: Statistics): Generator<string> {
  const { resized } = resizeTargets({ resized: target }, SIZE, OTHER_SIZE);
  for (const name of new Set([...Object.keys(target), ...Object.keys(other)])) {
    if (resized[name]?.values.length === other[name]?.values.length) continue;
    yield `its statistic "${name}" changes in length or name with the picture's size. Measure the same things at any size.`;
  }
}

function* projectionFaults(fixed: Trial, moved: Trial, target: Statistics): Generator<string> {
  // A search among samples is at rest only after many iterations.
  const searches = Object.values(target).some(({ kind }) => kind === "samples");
  for (const name of searches ? [] : changedParts(fixed.measured, fixed.projected)) {
    const move = relativeMove(fixed.measured.get(name) ?? new Float32Array(), fixed.projected.get(name)!);
    if (!(move > FIXED)) continue;
    yield `"project" moves "${name}" of the reference itself, by ${(100 * move).toFixed(0)}% of its deviation. ` +
      "Make the move vanish where the statistics meet the target.";
  }
  const [before, after] = moved.losses.every((loss) => loss !== undefined)
    ? moved.losses
    : [moved.before, moved.after].map((statistics) => relativeLoss(statistics, target));
  if (after > 1.001 * before + 1e-6) {
    yield `"project" raises its own loss, from ${before.toPrecision(3)} to ${after.toPrecision(3)}. ` +
      "Check the sign of its step, or shorten it.";
  }
  if ((searches || before > 1e-3) && !changedParts(moved.measured, moved.projected).length) {
    yield `"project" changes nothing. "read" gives a copy: pass the new values to "write".`;
  }
}

/** The first quarter of a wide picture has weight. The strip that is farthest from it changes. */
function* maskFaults(run: Run, count: number): Generator<string> {
  const picture = trialPicture(MASKED_SIZE, count, SPARSE);
  const { width } = MASKED_SIZE;
  const weights = picture.channels[0].map((_, at) => at % width < width / 4 ? 1 : 0);
  const channels = picture.channels.map((values) =>
    values.map((value, at) => Math.abs(at % width - 5 / 8 * width) < 12 ? 3 * value - 0.7 : value)
  );
  const [open, masked] = [undefined, weights].map((weights) =>
    relativeLoss(run({ ...picture, channels, weights }).before, run({ ...picture, weights }).before)
  );
  if (masked <= LEAK * open + 1e-5) return;
  yield `its statistics depend on pixels that have no weight. Weigh its sums by "map.weights()", or say "masks: false".`;
}

function* trialFaults(kernels: Kernels, plan: Plan, use: Use<Stage>, run: Run, count: number): Generator<string> {
  const reference = trialPicture(SIZE, count, SPARSE);
  const unlike = trialPicture(SIZE, count, DENSE);
  const target = run(reference).before;
  const malformed = [...formFaults(kernels, target)];
  if (malformed.length) return yield* malformed;

  const lent = structuredClone(target);
  const moved = run(unlike, lent);
  yield* partFaults(use, moved);
  if (!dequal(lent, target)) {
    yield `"project" changes its target, which later iterations need. Work on a copy.`;
  }
  const again = run(unlike, structuredClone(target));
  if (!dequal([again.before, again.projected], [moved.before, moved.projected])) {
    yield `it gives different results for the same picture. Keep nothing between calls, and use "state.random()".`;
  }
  if (use.plugin.project) yield* projectionFaults(run(reference, structuredClone(target)), moved, target);
  if (use.plugin.project) yield* gradientFaults(kernels, plan, use, unlike, structuredClone(target));
  yield* sizeFaults(target, run(trialPicture(OTHER_SIZE, count, SPARSE)).before);
  if (use.plugin.measure && use.plugin.masks !== false) yield* maskFaults(run, count);
}

/** What is wrong with a stage of a plan, in grey and in colour. */
export function stageFaults(kernels: Kernels, plan: Plan, use: Use<Stage>): string[] {
  const run: Run = (picture, target) => runTrial(kernels, plan, use, picture, target);
  const faultsWith = (count: number): string[] => {
    const faults: string[] = [];
    try {
      for (const fault of trialFaults(kernels, plan, use, run, count)) faults.push(fault);
    } catch (thrown) {
      faults.push(`it failed: ${messageOf(thrown).replace(/\.?$/, ".")}`);
    }
    return faults;
  };
  const grey = faultsWith(1);
  return grey.length ? grey : faultsWith(3).map((fault) => `in colour, ${fault}`);
}
