import { type Eigen, orderOf } from "../kernels.ts";
import type { Block } from "./heap.ts";
import { Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** A block of the current scope, with a copy of some doubles. */
export function copyOf(queue: Queue, values: Float64Array): Block {
  const block = queue.heap.take(2 * values.length);
  queue.doubles(block).set(values);
  return block;
}

/** See `Kernels.eigen`. Every task is queued before the first result is read, so that threads can share them. */
export function eigen(queue: Queue, matrices: readonly Float64Array[]): Eigen[] {
  const results = matrices.map((symmetric) => {
    const n = orderOf(symmetric);
    const spoiled = copyOf(queue, symmetric);
    const values = queue.heap.take(2 * n);
    const vectors = queue.heap.take(2 * n * n);
    queue.needScratch(8 * 2 * n); // Two vectors of doubles.
    queue.begin();
    queue.add(Task.Eigen, [queue.writes(spoiled), n, queue.writes(values), queue.writes(vectors)]);
    return { values, vectors };
  });
  return results.map(({ values, vectors }) => ({
    values: queue.doubles(values).slice(),
    vectors: queue.doubles(vectors).slice(),
  }));
}

/** See `Kernels.nearestMaps`. */
export function nearestMaps(
  queue: Queue,
  jobs: readonly { current: Float64Array; target: Float64Array }[],
): Float64Array[] {
  const maps = jobs.map(({ current, target }) => {
    const n = orderOf(current);
    const map = copyOf(queue, current);
    const spoiled = copyOf(queue, target);
    queue.needScratch(8 * (2 * n * n + 3 * n)); // Two matrices and three vectors of doubles.
    queue.begin();
    queue.add(Task.NearestMap, [queue.writes(map), queue.writes(spoiled), n]);
    return map;
  });
  return maps.map((map) => queue.doubles(map).slice());
}
