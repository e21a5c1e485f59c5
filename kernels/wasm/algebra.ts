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

/** See `Kernels.eigen`. */
export function eigen(queue: Queue, matrices: readonly Float64Array[]): Eigen[] {
  return matrices.map((symmetric) => {
    const n = orderOf(symmetric),
      blocks = [copyOf(queue, symmetric), queue.heap.take(2 * n), queue.heap.take(2 * n * n)];
    queue.needScratch(16 * n);
    queue.begin();
    queue.add(Task.Eigen, [queue.writes(blocks[0]), n, queue.writes(blocks[1]), queue.writes(blocks[2])]);
    return blocks;
  }).map(([, values, vectors]) => ({ values: queue.doubles(values).slice(), vectors: queue.doubles(vectors).slice() }));
}

/** See `Kernels.nearestMaps`. */
export function nearestMaps(
  queue: Queue,
  jobs: readonly { current: Float64Array; target: Float64Array }[],
): Float64Array[] {
  return jobs.map(({ current, target }) => {
    const n = orderOf(current), map = copyOf(queue, current), spoiled = copyOf(queue, target);
    queue.needScratch(8 * n * (2 * n + 3));
    queue.begin();
    queue.add(Task.NearestMap, [queue.writes(map), queue.writes(spoiled), n]);
    return map;
  }).map((map) => queue.doubles(map).slice());
}
