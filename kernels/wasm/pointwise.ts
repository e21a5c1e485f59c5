import type { Plane, Range } from "../kernels.ts";
import { Task } from "./protocol.ts";
import { addressOf, type Queue } from "./queue.ts";

/** A plane is split by its size alone, so that sums have one order on any number of threads. */
const LEAST_PART = 2048, MOST_PARTS = 16;

/** The power sums of one part: those of t⁰ … t⁶, then those of t⁶ … t¹². */
const SUMS = 14;

/** For each part of a plane: where its values start, where their weights do, and its bytes. Only the last may be odd. */
function partsOf({ values }: Plane, weights?: Plane, least = LEAST_PART): [number, number, number][] {
  const bytes = 8 * Math.ceil(Math.max(least, values.length / MOST_PARTS) / 2), parts: [number, number, number][] = [];
  for (let start = 0; start < values.byteLength; start += bytes) {
    const size = Math.min(bytes, values.byteLength - start);
    parts.push([addressOf(values) + start, weights ? addressOf(weights.values) + start : 0, size]);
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
  const affine = queue.doubles([centre, 1 / scale]), partial = queue.heap.takeDoubles(SUMS * MOST_PARTS);
  const parts = partsOf(plane, weights), sums = new Array<number>(order + 1).fill(0);
  parts.forEach((words, part) => {
    for (let upper = 0; upper <= Number(order > 6); upper++) {
      queue.add(Task.PowerSums, [
        ...words,
        addressOf(affine),
        upper,
        addressOf(partial) + 8 * (SUMS * part + 7 * upper),
      ]);
    }
  });
  queue.run();
  for (let power = 0; power <= order; power++) {
    for (let part = 0; part < parts.length; part++) sums[power] += partial[SUMS * part + power + Number(power > 6)];
  }
  return sums.map((sum) => sum / sums[0]);
}

/** See `Kernels.extremes`. */
export function extremes(queue: Queue, plane: Plane, weights?: Plane): Range {
  const parts = partsOf(plane, weights), pairs = queue.heap.take(2 * MOST_PARTS);
  parts.forEach((words, part) => queue.add(Task.Extremes, [...words, addressOf(pairs) + 8 * part]));
  queue.run();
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
  const terms = queue.doubles([a, b, c, d, ...range]);
  for (const [values, , bytes] of partsOf(plane)) queue.add(Task.Cubic, [values, bytes, addressOf(terms)]);
  queue.run();
}

/** Fills `counts` with the bins of `Kernels.histogram`. */
export function histogram(
  queue: Queue,
  plane: Plane,
  weights: Plane | undefined,
  [low, high]: Range,
  counts: Float64Array,
): void {
  const bins = counts.length, affine = queue.doubles([low, bins / (high - low)]);
  const partial = queue.heap.takeDoubles(MOST_PARTS * bins), parts = partsOf(plane, weights, 8 * bins);
  parts.forEach((words, part) =>
    queue.add(Task.Histogram, [...words, addressOf(affine), bins, addressOf(partial) + 8 * part * bins])
  );
  queue.run();
  counts.set(partial.subarray(0, bins));
  for (let start = bins; start < parts.length * bins; start += bins) {
    for (let bin = 0; bin < bins; bin++) counts[bin] += partial[start + bin];
  }
}

/** See `Kernels.addCurve`. */
export function addCurve(queue: Queue, plane: Plane, [low, high]: Range, curve: Float64Array): void {
  const steps = curve.length - 1, affine = queue.doubles([low, steps / (high - low)]);
  const padded = queue.heap.takeDoubles(steps + 2).fill(0, -1);
  padded.set(curve);
  for (const [values, , bytes] of partsOf(plane)) {
    queue.add(Task.Curve, [values, bytes, addressOf(affine), steps, addressOf(padded)]);
  }
  queue.run();
}
