/** Checks the gradients that the engine derives from a stage's forward passes against finite differences. */
import type { Plan, Use } from "../../engine/pipeline/plan.ts";
import type { Stage } from "../../engine/plugin.ts";
import type { Weighted } from "../../engine/run/reference.ts";
import type { FeatureMap } from "../../engine/state/feature_map.ts";
import type { Differentiable } from "../../engine/state/operations.ts";
import type { State } from "../../engine/state/state.ts";
import type { Statistics } from "../../engine/statistics.ts";
import { dot, total } from "../../kernels/arrays.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { runTrial } from "./trial.ts";

/** A nudge's length, as a share of that of the maps about their means: past rounding, and short of most kinks. */
const NUDGE = 1e-3;

/** The two slopes may differ by this share of themselves, and by this share of the steepest slope. */
const OF_SLOPE = 0.03;
const OF_STEEPEST = 0.002;

/** The values of some maps, one after another. */
function joined(arrays: readonly Float32Array[]): Float64Array {
  return Float64Array.from(arrays.flatMap((values) => [...values]));
}

function centred(values: Float32Array): Float32Array {
  const mean = total(values) / values.length;
  return values.map((value) => value - mean);
}

function lengthOf(values: Float64Array): number {
  return Math.sqrt(dot(values, values));
}

/** What is wrong with a pass's gradient, along itself or along a change of contrast. It leaves the maps nudged. */
function slopeFault(pass: Differentiable, maps: readonly FeatureMap[], target: Statistics): string | undefined {
  const arrays = maps.map((map) => map.read());
  const start = joined(arrays);
  const contrast = joined(arrays.map(centred));
  const gradient = joined(pass.gradient(target).map((map) => map.read()));
  const lossAt = (direction: Float64Array, distance: number): number => {
    const moved = start.map((value, at) => value + distance * direction[at]);
    let from = 0;
    for (const map of maps) {
      map.write(moved.subarray(from, from + map.width * map.height));
      from += map.width * map.height;
    }
    return pass.loss(target);
  };
  const nudge = NUDGE * lengthOf(contrast);
  for (const along of [gradient, contrast].filter(lengthOf)) {
    const length = lengthOf(along);
    const direction = along.map((value) => value / length);
    const derived = dot(gradient, direction);
    const found = (lossAt(direction, nudge) - lossAt(direction, -nudge)) / (2 * nudge);
    if (Math.abs(found - derived) <= OF_SLOPE * Math.abs(found) + OF_STEEPEST * lengthOf(gradient)) continue;
    return `its gradient gives its loss the slope ${derived.toPrecision(3)}, and finite differences give ` +
      `${found.toPrecision(3)}. Make every step from the maps to a statistic an operation: the engine takes a number ` +
      "that was read from a map as a constant.";
  }
}

/** Runs a stage's `project` on a picture, and checks each gradient that it asks for. */
export function gradientFaults(
  kernels: Kernels,
  plan: Plan,
  use: Use<Stage>,
  picture: Weighted,
  target: Statistics,
): string[] {
  const faults = new Set<string>();
  const checking = (state: State): State["differentiate"] => (maps, forward) => {
    const pass = state.differentiate(maps, forward);
    const check = (wanted: Statistics): Differentiable => {
      const fault = slopeFault(pass, maps, wanted);
      if (fault) faults.add(fault);
      return pass;
    };
    return {
      measure: () => pass.measure(),
      loss: (wanted) => pass.loss(wanted),
      gradient: (wanted) => check(wanted).gradient(wanted),
      descend: (wanted, ...rest) => check(wanted).descend(wanted, ...rest),
    };
  };
  const project: Stage["project"] = (state, wanted, options) => {
    const get = (_: State, key: keyof State): unknown => key === "differentiate" ? checking(state) : state[key];
    use.plugin.project!(new Proxy(state, { get }), wanted, options);
  };
  const checked = { ...use, plugin: { ...use.plugin, project } };
  const stages = plan.stages.map((other) => other === use ? checked : other);
  runTrial(kernels, { ...plan, stages }, checked, picture, target);
  return [...faults];
}
