import { type Group, halvings, type Matrix, type Plane, rowsOf, type Sums } from "../kernels.ts";
import { blockOf, type HeldMatrix, HeldSums } from "./handles.ts";
import { Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** The floats of a tile's finest panel: it should sit in the second-level cache, or for few rows in the first. */
const PANEL_FLOATS = 49152, MOST_TILE_SAMPLES = 1024;

/** A group's work is split by its size alone, so that sums have one order on any number of threads. */
const PRODUCTS_PER_PART = 1 << 22, MOST_PARTS = 32, MOST_PARTIAL_SUMS = 1 << 21;

/** The rows whose parts one task adds up. */
const ROWS_PER_TOTAL = 32;

interface Layout {
  /** The address of the `Group` of assembly/gram.ts. */
  readonly address: number;
  /** Part p is the tiles from bounds[p] up to bounds[p + 1]. */
  readonly bounds: number[];
}

function mostParts(order: number): number {
  return Math.min(MOST_PARTS, 2 * Math.ceil(MOST_PARTIAL_SUMS / order ** 2 / 2));
}

/** Begins a job on a group. */
function describe(queue: Queue, group: Group, use: "reads" | "writes"): Layout {
  const { planes, rectified, keep, weights } = group, order = rowsOf(group), step = rectified ? 2 : 1;
  const { width, height } = planes[0], levels = halvings(planes[0], planes[planes.length - 1]) + 1;
  const ends = new Array<number>(levels), block = 1 << levels - 1;
  for (let level = 0, i = 0; level < levels; level++) {
    while (i < planes.length && planes[i].width === width >> level) i++;
    ends[level] = i < planes.length ? step * i : order;
  }

  const samples = Math.min(MOST_TILE_SAMPLES, Math.max(512, PANEL_FLOATS / ends[0]));
  const tileWidth = Math.min(width, 8 * block * Math.max(1, Math.floor(samples / (8 * block * block))));
  const tileHeight = Math.min(height, block * Math.max(1, Math.floor(samples / (tileWidth * block))));
  const tiles = Math.ceil(width / tileWidth) * Math.ceil(height / tileHeight);
  const panelBytes = ends.reduce((sum, end, l) => sum + (end + 4) * (4 * tileWidth * tileHeight / 4 ** l + 160), 0);
  queue.needScratch(2 * panelBytes);

  const wanted = 2 ** Math.ceil(Math.log2(width * height * (ends[0] + 16) ** 2 / PRODUCTS_PER_PART));
  const parts = Math.max(1, Math.min(wanted, mostParts(order), tiles));
  queue.begin();
  const tableOf = (list: readonly Plane[] | undefined, use: "reads" | "writes"): number =>
    list ? queue.tables.words(list.map((plane) => queue[use](blockOf(plane)))) : 0;
  const tables = [
    queue.tables.words(ends),
    step,
    step * planes.length,
    tableOf(planes, use),
    tableOf(keep, use),
    tableOf(weights, "reads"),
  ];
  const bounds: number[] = [];
  for (let part = 0; part <= parts; part++) bounds.push(Math.floor(part * tiles / parts));
  return { address: queue.tables.words([width, height, tileWidth, tileHeight, levels, ...tables]), bounds };
}

/** See `Kernels.gram`. */
export function gram(queue: Queue, groups: readonly Group[]): Sums[] {
  const results = groups.map((group) => new HeldSums(queue, rowsOf(group)));
  queue.heap.scope(() =>
    groups.map((group) => {
      const { address, bounds } = describe(queue, group, "reads"), order = rowsOf(group), parts = bounds.length - 1;
      // Room for the most parts, so that only maps grow with the picture and a small trial foretells a large one's memory.
      const length = order * (order + 4), sums = queue.heap.take(2 * mostParts(order) * length);
      for (let p = 0; p < parts; p++) {
        queue.add(Task.GramPart, [address, bounds[p], bounds[p + 1], queue.writes(sums) + 8 * p * length]);
      }
      return { sums, parts };
    }).forEach(({ sums, parts }, i) => {
      const { order, block } = results[i], { planes, rectified } = groups[i], step = rectified ? 2 : 1;
      queue.begin();
      // The ones lie on the last plane's grid.
      const samples = Array.from({ length: order }, (_, row) => {
        const { width, height } = planes[Math.min(planes.length - 1, Math.floor(row / step))];
        return width * height;
      });
      const words = [queue.tables.words(samples), order, queue.reads(sums), parts, queue.writes(block)];
      for (let end = order; end > 0; end -= ROWS_PER_TOTAL) {
        queue.add(Task.GramTotal, [...words, Math.max(0, end - ROWS_PER_TOTAL), end]);
      }
    })
  );
  return results;
}

/** See `Kernels.mix`. */
export function mix(
  queue: Queue,
  groups: readonly Group[],
  moves: readonly Matrix[],
  gain: number,
  gated: boolean,
): void {
  groups.forEach((group, i) => {
    const { address, bounds } = describe(queue, group, "writes"), move = moves[i] as HeldMatrix;
    const matrix = queue.reads(move.block);
    for (let p = 1; p < bounds.length; p++) {
      queue.add(Task.Mix, [address, bounds[p - 1], bounds[p], matrix, 4 * move.stride, Number(gated)], gain);
    }
  });
}
