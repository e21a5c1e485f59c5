/** Runs one stage of a pipeline on a made-up picture, and watches what it touches. */
import type { Plan, Use } from "../../engine/pipeline/plan.ts";
import { type Stage, STANDING_PARTS } from "../../engine/plugin.ts";
import { storePixels, type Weighted } from "../../engine/run/reference.ts";
import { StoredMap } from "../../engine/state/feature_map.ts";
import { PassState } from "../../engine/state/pass_state.ts";
import type { State } from "../../engine/state/state.ts";
import { StoredTransform } from "../../engine/state/transform.ts";
import { Workspace } from "../../engine/state/workspace.ts";
import type { Statistics } from "../../engine/statistics.ts";
import type { Size } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import type { Kernels } from "../../kernels/kernels.ts";

/** The most scales in a trial, which its small pictures hold. */
export const TRIAL_SCALES = 3;

/** The values of each part of a state, one map after another. */
export type Snapshot = ReadonlyMap<string, Float32Array>;

/** What a stage did. */
export interface Trial {
  /** The parts that it asked for. */
  readonly read: ReadonlySet<string>;
  /** The state before the stage, and after each of its functions. */
  readonly given: Snapshot;
  readonly applied: Snapshot;
  readonly measured: Snapshot;
  readonly projected: Snapshot;
  /** Its statistics before and after `project`. */
  readonly before: Statistics;
  readonly after: Statistics;
  /** Its own loss before and after `project`, where it gives one. */
  readonly losses: readonly (number | undefined)[];
}

/** A periodic texture of soft spots on noise, skewed and with related channels. Its grain depends on `spots` a pixel. */
export function trialPicture(size: Size, count: number, spots: number): Weighted {
  const { width, height } = size;
  const random = seededRandom(width, count, 1 / spots);
  const channels = Array.from({ length: count }, () => new Float32Array(width * height).map(() => 0.2 + random() / 8));
  for (let spot = 0; spot < spots * width * height; spot++) {
    const [left, top] = [width, height].map((side) => Math.floor(random() * side));
    const light = random();
    for (const values of channels) {
      const peak = (light + random()) / 5;
      for (let y = 0; y < 9; y++) {
        for (let x = 0; x < 9; x++) {
          values[(top + y) % height * width + (left + x) % width] += peak *
            Math.exp(-((x - 4) ** 2 + (y - 4) ** 2) / 6);
        }
      }
    }
  }
  return { size, channels };
}

/** A copy of the values in a part, as far as it is made of maps and arrays of numbers. */
function valuesOf(part: unknown): Float32Array {
  if (part instanceof StoredMap) return part.read();
  if (part instanceof Float32Array || part instanceof Float64Array) return Float32Array.from(part);
  if (part instanceof StoredTransform) return valuesOf([part.bands, part.lowpass, part.highpass, part.residual]);
  const pieces = Array.isArray(part) ? part.map(valuesOf) : [];
  const all = new Float32Array(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((start, piece) => (all.set(piece, start), start + piece.length), 0);
  return all;
}

/** The state, telling `read` of each part that is asked for, and `made` of each that is set. */
function watched(state: PassState, read: Set<string>, made: Set<string>): State {
  return new Proxy(state, {
    get(_, key: keyof State): unknown {
      const member = state[key];
      if (key === "pixels") read.add(key);
      if (typeof member !== "function") return member;
      return (...given: unknown[]) => {
        if (key === "get" || key === "set") (key === "get" ? read : made).add(given[0] as string);
        return Reflect.apply(member, state, given);
      };
    },
  });
}

/** Takes a picture through the earlier stages' `apply`, and then the stage. Without a target it does not project. */
export function runTrial(kernels: Kernels, plan: Plan, use: Use<Stage>, picture: Weighted, target?: Statistics): Trial {
  const count = picture.channels.length;
  const basis = new Float64Array(count ** 2).map((_, at) => at % (count + 1) ? 0 : 1);
  const workspace = new Workspace(kernels, plan.filters, Math.min(TRIAL_SCALES, plan.filters.scales), basis);
  const inner = new PassState(workspace, storePixels(kernels, picture), { resolution: 1, progress: 1, keys: [0] });
  const read = new Set<string>();
  const made = new Set(STANDING_PARTS);
  const state = watched(inner, read, made);
  const snapshot = (): Snapshot => new Map([...made].map((name) => [name, valuesOf(inner.get(name))]));
  const { plugin, options } = use;
  const index = plan.stages.indexOf(use);
  const enter = (): void => inner.enter(index, use);
  const finished = <T>(result: T): T => {
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new Error("it returned a promise. A stage must finish its work before it returns");
  };
  const measure = (): Statistics => {
    enter();
    return plugin.measure ? structuredClone(finished(plugin.measure(state, options))) : {};
  };

  return kernels.scope(() => {
    plan.stages.slice(0, index).forEach((earlier, at) => {
      inner.enter(at, earlier);
      earlier.plugin.apply?.(state, earlier.options);
    });
    read.clear();
    const given = snapshot();
    enter();
    finished(plugin.apply?.(state, options));
    const applied = snapshot();
    const before = measure();
    const measured = snapshot();
    const ownLoss = (): number | undefined => target && plugin.loss?.(state, target, options);
    const lossBefore = ownLoss();
    if (target) finished(plugin.project?.(state, target, options));
    const projected = snapshot();
    const after = target ? measure() : before;
    return { read, given, applied, measured, before, projected, after, losses: [lossBefore, ownLoss()] };
  });
}
