import { type Eigen, type Matrix, orderOf } from "../kernels.ts";
import { Task } from "./protocol.ts";
import { addressOf, type Queue } from "./queue.ts";

/** The rows of a product that one task computes: a multiple of the register tile's six. */
const ROWS_PER_TASK = 24;

/** See `Kernels.matrix`. It has room for whole register tiles, and an odd pitch in them to spare the cache. */
export function matrix({ heap }: Queue, order: number): Matrix {
  const stride = 8 * (Math.ceil(order / 8) | 1);
  return { order, stride, values: heap.take(stride * (order + 3)).fill(0) };
}

/** See `Kernels.multiply`. */
export function multiply(queue: Queue, jobs: readonly { a: Matrix; b: Matrix; out: Matrix }[]): void {
  for (const { a, b, out } of jobs) {
    const { order } = out, pitch = 4 * out.stride;
    for (let row = 0; row < order; row += ROWS_PER_TASK) {
      const arrays = [addressOf(a.values) + 4 * row, addressOf(b.values), addressOf(out.values) + row * pitch];
      queue.add(Task.Product, [...arrays, pitch, Math.min(ROWS_PER_TASK, order - row), order]);
    }
  }
  queue.run();
}

/** See `Kernels.eigen`. */
export function eigen(queue: Queue, matrices: readonly Float64Array[]): Eigen[] {
  const results = matrices.map((symmetric) => {
    const n = orderOf(symmetric), values = queue.heap.takeDoubles(n), vectors = queue.heap.takeDoubles(n * n);
    queue.needScratch(16 * n);
    queue.add(Task.Eigen, [addressOf(queue.doubles(symmetric)), n, addressOf(values), addressOf(vectors)]);
    return { values, vectors };
  });
  queue.run();
  return results.map(({ values, vectors }) => ({ values: values.slice(), vectors: vectors.slice() }));
}

/** See `Kernels.nearestMaps`. */
export function nearestMaps(
  queue: Queue,
  jobs: readonly { current: Float64Array; target: Float64Array }[],
): Float64Array[] {
  const maps = jobs.map(({ current, target }) => {
    const n = orderOf(current), map = queue.doubles(current);
    queue.needScratch(8 * n * (2 * n + 3));
    queue.add(Task.NearestMap, [addressOf(map), addressOf(queue.doubles(target)), n]);
    return map;
  });
  queue.run();
  return maps.map((map) => map.slice());
}
