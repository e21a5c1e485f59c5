import { type Grid, type Group, halvings, type Matrix, type Plane, rowsOf, type Sums } from "../kernels.ts";
import { blockOf, type HeldMatrix, HeldSums } from "./handles.ts";
import type { Block } from "./heap.ts";
import { Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** The floats of a tile's finest panel: it should sit in the second-level cache, or for few rows in the first. */
const PANEL_FLOATS = 49152;
const LEAST_TILE_SAMPLES = 512;
const MOST_TILE_SAMPLES = 1024;

/** The samples across a register tile, and the rows by which one may pass the end of a panel. */
const REGISTER_SAMPLES = 8;
const SPARE_ROWS = 4;

/** The most bytes of padding after a row of a panel. */
const ROW_PADDING = 160;

/** Loading and rectifying a tile takes about as long as this many more rows would in the products. */
const OVERHEAD_ROWS = 16;

/** A group's work is split by its size alone, so that sums have one order on any number of threads. */
const PRODUCTS_PER_PART = 1 << 22;
const MOST_PARTS = 32;
const MOST_PARTIAL_SUMS = 1 << 21;

/** The rows whose parts one task adds up. */
const ROWS_PER_TOTAL = 32;

interface Layout {
  /** The address of the `Group` of assembly/gram.ts. */
  readonly address: number;
  /** Part p is the tiles from bounds[p] up to bounds[p + 1]. */
  readonly bounds: number[];
}

/** An even number of parts, so that two threads share them equally. */
function mostParts(order: number): number {
  return Math.min(MOST_PARTS, 2 * Math.ceil(MOST_PARTIAL_SUMS / order ** 2 / 2));
}

/** For each level, the number of rows that lie on it or on a finer one. The ones lie on the last. */
function rowEnds(group: Group): number[] {
  const { planes, rectified } = group;
  const rowsPerPlane = rectified ? 2 : 1;
  const ends: number[] = [];
  let finer = 0;
  for (let level = 0; level < halvings(planes[0], planes[planes.length - 1]); level++) {
    while (planes[finer].width === planes[0].width >> level) finer++;
    ends.push(rowsPerPlane * finer);
  }
  return [...ends, rowsOf(group)];
}

/** A tile of the finest grid. It covers whole samples of the coarsest, and whole register tiles there. */
function tileFor({ width, height }: Grid, ends: readonly number[]): Grid {
  const block = 2 ** (ends.length - 1);
  const samples = Math.min(MOST_TILE_SAMPLES, Math.max(LEAST_TILE_SAMPLES, PANEL_FLOATS / ends[0]));
  const leastWidth = REGISTER_SAMPLES * block;
  const tileWidth = Math.min(width, leastWidth * Math.max(1, Math.floor(samples / (leastWidth * block))));
  const tileHeight = Math.min(height, block * Math.max(1, Math.floor(samples / (tileWidth * block))));
  return { width: tileWidth, height: tileHeight };
}

/** The bytes of a tile's rows, on all of their levels. */
function panelBytes({ width, height }: Grid, ends: readonly number[]): number {
  return ends.reduce(
    (sum, end, level) => sum + (end + SPARE_ROWS) * (4 * width * height / 4 ** level + ROW_PADDING),
    0,
  );
}

/** See `Layout.bounds`. */
function partBounds({ width, height }: Grid, tile: Grid, ends: readonly number[]): number[] {
  const tiles = Math.ceil(width / tile.width) * Math.ceil(height / tile.height);
  const products = width * height * (ends[0] + OVERHEAD_ROWS) ** 2;
  const wanted = 2 ** Math.ceil(Math.log2(products / PRODUCTS_PER_PART));
  const parts = Math.max(1, Math.min(wanted, mostParts(ends[ends.length - 1]), tiles));
  const bounds: number[] = [];
  for (let part = 0; part <= parts; part++) bounds.push(Math.floor(part * tiles / parts));
  return bounds;
}

/** Begins a job on a group. */
function describe(queue: Queue, group: Group, use: "reads" | "writes"): Layout {
  const { planes, rectified, keep, weights } = group;
  const [grid] = planes;
  const ends = rowEnds(group);
  const tile = tileFor(grid, ends);
  queue.needScratch(2 * panelBytes(tile, ends));
  queue.begin();
  const tableOf = (list: readonly Plane[] | undefined, use: "reads" | "writes"): number =>
    list ? queue.tables.words(list.map((plane) => queue[use](blockOf(plane)))) : 0;
  const rowsPerPlane = rectified ? 2 : 1;
  const address = queue.tables.words([
    grid.width,
    grid.height,
    tile.width,
    tile.height,
    ends.length,
    queue.tables.words(ends),
    rowsPerPlane,
    rowsPerPlane * planes.length,
    tableOf(planes, use),
    tableOf(keep, use),
    tableOf(weights, "reads"),
  ]);
  return { address, bounds: partBounds(grid, tile, ends) };
}

/** A group's sums over each of its parts. */
interface PartialSums {
  readonly block: Block;
  readonly parts: number;
}

function addParts(queue: Queue, group: Group): PartialSums {
  const { address, bounds } = describe(queue, group, "reads");
  const order = rowsOf(group);
  const parts = bounds.length - 1;
  const doubles = order * (order + SPARE_ROWS);
  // Room for the most parts, so that only maps grow with the picture and a small trial foretells a large one's memory.
  const block = queue.heap.take(2 * mostParts(order) * doubles);
  for (let part = 0; part < parts; part++) {
    queue.add(Task.GramPart, [address, bounds[part], bounds[part + 1], queue.writes(block) + 8 * part * doubles]);
  }
  return { block, parts };
}

function addTotal(queue: Queue, { planes, rectified }: Group, partial: PartialSums, { order, block }: HeldSums): void {
  const rowsPerPlane = rectified ? 2 : 1;
  // The ones lie on the last plane's grid.
  const samples = Array.from({ length: order }, (_, row) => {
    const { width, height } = planes[Math.min(planes.length - 1, Math.floor(row / rowsPerPlane))];
    return width * height;
  });
  queue.begin();
  const words = [queue.tables.words(samples), order, queue.reads(partial.block), partial.parts, queue.writes(block)];
  for (let end = order; end > 0; end -= ROWS_PER_TOTAL) {
    queue.add(Task.GramTotal, [...words, Math.max(0, end - ROWS_PER_TOTAL), end]);
  }
}

/** See `Kernels.gram`. */
export function gram(queue: Queue, groups: readonly Group[]): Sums[] {
  const results = groups.map((group) => new HeldSums(queue, rowsOf(group)));
  queue.heap.scope(() => {
    const partials = groups.map((group) => addParts(queue, group));
    groups.forEach((group, i) => addTotal(queue, group, partials[i], results[i]));
  });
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
    const { address, bounds } = describe(queue, group, "writes");
    const move = moves[i] as HeldMatrix;
    const matrix = queue.reads(move.block);
    for (let p = 1; p < bounds.length; p++) {
      queue.add(Task.Mix, [address, bounds[p - 1], bounds[p], matrix, 4 * move.stride, Number(gated)], gain);
    }
  });
}
