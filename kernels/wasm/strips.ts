/** Filters and spectra lie in strips that are four frequencies wide: see assembly/strips.ts. */
import type { Filter, Grid } from "../kernels.ts";
import type { Block } from "./heap.ts";
import { Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** A filter never changes, so tasks need not wait for it. An absent part has the address 0. */
export interface HeldFilter extends Grid {
  readonly reAt: number;
  readonly imAt: number;
}

/** The floats in one part of a spectrum or a filter. */
export function stripFloats({ width, height }: Grid): number {
  return 4 * Math.ceil(width / 4) * height;
}

/** Adds to the job a task that copies one part, whose elements are `step` bytes apart, out into rows. */
export function toRows(queue: Queue, strips: number, step: number, { width, height }: Grid, rows: Block): void {
  queue.add(Task.ToRows, [strips, step, width, height, queue.writes(rows)]);
}

/** See `Kernels.filter`. */
export function holdFilter(queue: Queue, filter: Filter): HeldFilter {
  const { heap } = queue;
  const { width, height } = filter;
  const [reAt, imAt] = [filter.re, filter.im].map((part) => {
    if (!part) return 0;
    const rows = heap.take(width * height);
    const strips = heap.lasting(() => heap.take(stripFloats(filter)));
    queue.floats(rows).set(part);
    queue.begin();
    queue.add(Task.ToStrips, [queue.reads(rows), width, height, queue.writes(strips)]);
    return strips.address;
  });
  queue.finish();
  return { width, height, reAt, imAt };
}

/** See `Kernels.responseOf`. */
export function responseOf(queue: Queue, filter: Filter): Filter {
  const { width, height, reAt, imAt } = filter as HeldFilter;
  const [re, im] = [reAt, imAt].map((part) => {
    if (!part) return undefined;
    const rows = queue.heap.take(width * height);
    queue.begin();
    toRows(queue, part, 16, filter, rows);
    return queue.floats(rows).slice();
  });
  return { width, height, re, im };
}

/** See `Kernels.power`. */
export function power(queue: Queue, filters: readonly Filter[], { width, height }: Grid): Float32Array {
  const sums = queue.heap.take(width * height);
  const parts = (filters as HeldFilter[]).flatMap(({ reAt, imAt, width, height }) =>
    [reAt, imAt].flatMap((part) => part ? [part, width, height] : [])
  );
  queue.begin();
  queue.add(Task.Power, [queue.tables.words(parts), parts.length / 3, width, height, queue.writes(sums)]);
  return queue.floats(sums).slice();
}
