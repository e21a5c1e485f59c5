import { type Plane, type Range, spanOf } from "../kernels.ts";
import { blockOf } from "./handles.ts";
import { QUANTILE_STEPS, Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** A plane is split by its size alone, so that sums have one order on any number of threads. */
const LEAST_PART = 2048;
const MOST_PARTS = 16;

/** The least samples of a task that does next to no arithmetic. */
const LEAST_PLAIN_PART = 16384;

/** A task sums the powers t⁰ … t⁶, or t⁶ … t¹². A part has room for both. */
const MIDDLE_POWER = 6;
const SUMS = 2 * (MIDDLE_POWER + 1);

/** The addresses of a plane's values and weights, their bytes, and the bytes of each part but the last. */
interface Run {
  readonly values: number;
  readonly weights: number;
  readonly bytes: number;
  readonly each: number;
}

/** Begins a job on a plane, and cuts that into parts of whole vectors. */
function cut(queue: Queue, plane: Plane, use: "reads" | "writes", weights?: Plane, least = LEAST_PART): Run {
  const length = plane.width * plane.height;
  queue.begin();
  return {
    values: queue[use](blockOf(plane)),
    weights: weights ? queue.reads(blockOf(weights)) : 0,
    bytes: 4 * length,
    each: 16 * Math.ceil(Math.max(least, length / MOST_PARTS) / 4),
  };
}

/** Adds a task for each part, whose results lie `pitch` bytes apart from `out` on. Returns their number. */
function addParts(queue: Queue, task: Task, run: Run, out: number, pitch: number, terms = 0, flag = 0): number {
  const { values, weights, bytes, each } = run;
  for (let at = 0; at < bytes; at += each) {
    const result = out + pitch * at / each;
    queue.add(task, [values + at, weights && weights + at, Math.min(each, bytes - at), result, terms, flag]);
  }
  return Math.ceil(bytes / each);
}

/** See `Kernels.moments`. */
export function moments(
  queue: Queue,
  plane: Plane,
  weights: Plane | undefined,
  centre: number,
  scale: number,
  order: number,
): number[] {
  const run = cut(queue, plane, "reads", weights);
  const affine = queue.tables.doubles([centre, 1 / scale]);
  const block = queue.heap.take(2 * SUMS * MOST_PARTS);
  const out = queue.writes(block);
  const parts = addParts(queue, Task.PowerSums, run, out, 8 * SUMS, affine);
  if (order > MIDDLE_POWER) addParts(queue, Task.PowerSums, run, out + 8 * SUMS / 2, 8 * SUMS, affine, 1);
  const partial = queue.doubles(block);
  const sums = new Array<number>(order + 1).fill(0);
  for (let power = 0; power <= order; power++) {
    const place = power > MIDDLE_POWER ? power + 1 : power;
    for (let part = 0; part < parts; part++) sums[power] += partial[SUMS * part + place];
  }
  return sums.map((sum) => sum / sums[0]);
}

/** See `Kernels.extremes`. */
export function extremes(queue: Queue, plane: Plane, weights?: Plane): Range {
  const run = cut(queue, plane, "reads", weights);
  const block = queue.heap.take(2 * MOST_PARTS);
  const parts = addParts(queue, Task.Extremes, run, queue.writes(block), 8);
  const pairs = queue.floats(block).subarray(0, 2 * parts);
  return [Math.min(...pairs.filter((_, i) => i % 2 === 0)), Math.max(...pairs.filter((_, i) => i % 2))];
}

/** See `Kernels.applyCubic`. */
export function applyCubic(
  queue: Queue,
  plane: Plane,
  [a = 0, b = 0, c = 0, d = 0]: readonly number[],
  range: Range,
): void {
  const run = cut(queue, plane, "writes");
  addParts(queue, Task.Cubic, run, 0, 0, queue.tables.doubles([a, b, c, d, ...range]));
}

/** See `Kernels.combine`. */
export function combine(queue: Queue, out: Plane, p: number, a: Plane, q: number, b: Plane): void {
  const { values, bytes, each } = cut(queue, out, "writes", undefined, LEAST_PLAIN_PART);
  const first = queue.reads(blockOf(a));
  const second = queue.reads(blockOf(b));
  const factors = queue.tables.doubles([p, q]);
  for (let at = 0; at < bytes; at += each) {
    queue.add(Task.Combine, [values + at, Math.min(each, bytes - at), first + at, second + at, factors]);
  }
}

/** See `Kernels.fillNoise`. */
export function fillNoise(queue: Queue, plane: Plane, key: number): void {
  const { values, bytes, each } = cut(queue, plane, "writes", undefined, LEAST_PLAIN_PART);
  for (let at = 0; at < bytes; at += each) {
    queue.add(Task.Noise, [values + at, Math.min(each, bytes - at), at / 4, key]);
  }
}

/** See `Kernels.clear`. */
export function clear(queue: Queue, plane: Plane): void {
  const { values, bytes, each } = cut(queue, plane, "writes", undefined, LEAST_PLAIN_PART);
  for (let at = 0; at < bytes; at += each) queue.add(Task.Clear, [values + at, Math.min(each, bytes - at)]);
}

/** See `Kernels.quantiles`. */
export function quantiles(
  queue: Queue,
  plane: Plane,
  weights: Plane | undefined,
  [low, high]: Range,
  count: number,
): Float64Array {
  const run = cut(queue, plane, "reads", weights, 8 * QUANTILE_STEPS);
  const result = queue.heap.take(2 * count);
  const affine = queue.tables.doubles([low, QUANTILE_STEPS / (high - low)]);
  const bins = queue.writes(queue.heap.take(2 * MOST_PARTS * QUANTILE_STEPS));
  const parts = addParts(queue, Task.Histogram, run, bins, 8 * QUANTILE_STEPS, affine);
  queue.then();
  queue.add(Task.Quantiles, [bins, parts, affine, count, queue.writes(result)]);
  return queue.doubles(result).slice();
}

/** See `Kernels.moveQuantiles`. */
export function moveQuantiles(queue: Queue, plane: Plane, from: Float64Array, to: Float64Array, gain: number): void {
  const run = cut(queue, plane, "writes");
  const [low, high] = spanOf(from);
  const { tables } = queue;
  const affine = tables.doubles([low, QUANTILE_STEPS / (high - low), gain]);
  const curve = queue.writes(queue.heap.take(2 * QUANTILE_STEPS + 4));
  queue.add(Task.Curve, [tables.doubles(from), tables.doubles(to), from.length, affine, curve]);
  queue.then();
  addParts(queue, Task.AddCurve, run, curve, 0, affine);
}
