import type { Plane, Range } from "../kernels.ts";
import { blockOf } from "./handles.ts";
import { Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** A plane is split by its size alone, so that sums have one order on any number of threads. */
const LEAST_PART = 2048, MOST_PARTS = 16;

/** The power sums of one part: those of t⁰ … t⁶, then those of t⁶ … t¹². */
const SUMS = 14;

/**
 * Begins a job. For each part of a plane: where its values start, where their weights do, and its bytes. Only the last
 * may be odd.
 */
function partsOf(
  queue: Queue,
  plane: Plane,
  use: "reads" | "writes",
  weights?: Plane,
  least = LEAST_PART,
): [number, number, number][] {
  queue.begin();
  const values = queue[use](blockOf(plane)), weighing = weights && queue.reads(blockOf(weights));
  const length = plane.width * plane.height, bytes = 8 * Math.ceil(Math.max(least, length / MOST_PARTS) / 2);
  const parts: [number, number, number][] = [];
  for (let start = 0; start < 4 * length; start += bytes) {
    parts.push([values + start, weighing ? weighing + start : 0, Math.min(bytes, 4 * length - start)]);
  }
  return parts;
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
  const parts = partsOf(queue, plane, "reads", weights), affine = queue.tables.doubles([centre, 1 / scale]);
  const block = queue.heap.take(2 * SUMS * MOST_PARTS), out = queue.writes(block);
  parts.forEach((words, part) => {
    for (let upper = 0; upper <= Number(order > 6); upper++) {
      queue.add(Task.PowerSums, [...words, affine, upper, out + 8 * (SUMS * part + 7 * upper)]);
    }
  });
  const partial = queue.doubles(block), sums = new Array<number>(order + 1).fill(0);
  for (let power = 0; power <= order; power++) {
    for (let part = 0; part < parts.length; part++) sums[power] += partial[SUMS * part + power + Number(power > 6)];
  }
  return sums.map((sum) => sum / sums[0]);
}

/** See `Kernels.extremes`. */
export function extremes(queue: Queue, plane: Plane, weights?: Plane): Range {
  const parts = partsOf(queue, plane, "reads", weights), block = queue.heap.take(2 * MOST_PARTS);
  parts.forEach((words, part) => queue.add(Task.Extremes, [...words, queue.writes(block) + 8 * part]));
  const pairs = queue.floats(block);
  return [
    Math.min(...parts.map((_, part) => pairs[2 * part])),
    Math.max(...parts.map((_, part) => pairs[2 * part + 1])),
  ];
}

/** See `Kernels.applyCubic`. */
export function applyCubic(
  queue: Queue,
  plane: Plane,
  [a = 0, b = 0, c = 0, d = 0]: readonly number[],
  range: Range,
): void {
  const parts = partsOf(queue, plane, "writes"), terms = queue.tables.doubles([a, b, c, d, ...range]);
  for (const [values, , bytes] of parts) queue.add(Task.Cubic, [values, bytes, terms]);
}

/** See `Kernels.histogram`. */
export function histogram(
  queue: Queue,
  plane: Plane,
  weights: Plane | undefined,
  [low, high]: Range,
  bins: number,
): Float64Array {
  const parts = partsOf(queue, plane, "reads", weights, 8 * bins), block = queue.heap.take(2 * MOST_PARTS * bins);
  const affine = queue.tables.doubles([low, bins / (high - low)]);
  parts.forEach((words, part) =>
    queue.add(Task.Histogram, [...words, affine, bins, queue.writes(block) + 8 * part * bins])
  );
  const partial = queue.doubles(block);
  for (let start = bins; start < parts.length * bins; start += bins) {
    for (let bin = 0; bin < bins; bin++) partial[bin] += partial[start + bin];
  }
  return partial.subarray(0, bins);
}

/** See `Kernels.addCurve`. */
export function addCurve(queue: Queue, plane: Plane, [low, high]: Range, curve: Float64Array): void {
  const parts = partsOf(queue, plane, "writes"), steps = curve.length - 1;
  const affine = queue.tables.doubles([low, steps / (high - low)]), copy = queue.tables.doubles(curve);
  for (const [values, , bytes] of parts) queue.add(Task.Curve, [values, bytes, affine, steps, copy]);
}
