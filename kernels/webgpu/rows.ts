/**
 * The rows of a group, as the Gram matrix and the mix read them: grid by grid, and rectified on the way. On each grid,
 * the finer rows stand as their block means, so no product runs over more samples than the coarser of its rows has.
 */
import { type Grid, type Group, halvings, type Plane } from "../kernels.ts";
import { blockOf, samplesOf } from "./handles.ts";
import type { Block } from "./heap.ts";
import type { Queue } from "./queue.ts";
import { itemShader, type Table } from "./shader.ts";

/** A row is one word: its kind in the top two bits, and its address, which is 0 for the ones. */
export enum Kind {
  Plain,
  Plus,
  Minus,
  /** Less its first sample, so that a variance is not lost beside a large mean. */
  Centred,
}

const KIND_SHIFT = 30;
const ONES = 0;

/** WGSL for rows. */
export const ROWS = /* wgsl */ `
  struct Row { address: u32, kind: u32, pivot: f32 }

  fn rowOf(word: u32) -> Row {
    var row = Row(word & ${2 ** KIND_SHIFT - 1}, word >> ${KIND_SHIFT}, 0);
    if (row.kind == ${Kind.Centred}) { row.pivot = at(row.address); }
    return row;
  }

  // It does not use max, which may drop a NaN.
  fn shaped(row: Row, sample: f32) -> f32 {
    let value = select(sample - row.pivot, -sample, row.kind == ${Kind.Minus});
    let isRectified = row.kind == ${Kind.Plus} || row.kind == ${Kind.Minus};
    return select(select(value, 0, isRectified && value < 0), 1, row.address == ${ONES});
  }

  fn valueOf(row: Row, i: u32) -> f32 { return shaped(row, at(row.address + i)); }`;

/** The block means of rows, one after another. Those from `firstWeighted` on are weighted first. */
const POOL = itemShader(
  { rows: "table", weights: "reads", firstWeighted: "u32", side: "u32", out: "writes", width: "u32", samples: "u32" },
  /* wgsl */ `${ROWS}
  fn item(job: Job, i: u32) {
    let index = i / job.samples;
    let place = i - index * job.samples;
    let row = rowOf(tables[job.rows + index]);
    let weights = select(0, job.weights, index >= job.firstWeighted);
    let fineWidth = job.side * job.width;
    let corner = job.side * (place / job.width * fineWidth + place % job.width);
    var sum = 0.0;
    for (var y = 0u; y < job.side; y++) {
      for (var x = 0u; x < job.side; x++) {
        let fine = corner + y * fineWidth + x;
        sum += valueOf(row, fine) * atOr(weights, fine, 1);
      }
    }
    put(job.out + i, sum / f32(job.side * job.side));
  }`,
  2,
);

/** One grid of a group. */
export interface Level {
  readonly grid: Grid;
  readonly planes: readonly Plane[];
  readonly weights?: Block;
  /** The number of finer rows. */
  readonly first: number;
  /** Its own rows, the last grid's with the ones. */
  readonly own: Table & { readonly words: number[] };
  /** The block means of the finer rows, weighted if the group is, and then its own rows. */
  readonly all: Table & { readonly words: number[] };
}

function planesByGrid(planes: readonly Plane[]): Plane[][] {
  const grids: Plane[][] = [];
  for (const plane of planes) {
    if (grids.at(-1)?.[0].width === plane.width) grids.at(-1)!.push(plane);
    else grids.push([plane]);
  }
  return grids;
}

/** Takes the block means of all the rows of a level, and gives them as rows. */
function pooled(queue: Queue, finer: Level, grid: Grid): Required<Pick<Level["all"], "words" | "reads">> {
  const samples = samplesOf(grid);
  const count = finer.all.words.length * samples;
  const out = queue.heap.take(count);
  const { all: rows, weights, first: firstWeighted } = finer;
  const side = finer.grid.width / grid.width;
  queue.add(POOL, { count, rows, weights, firstWeighted, side, out, width: grid.width, samples });
  return { words: rows.words.map((_, i) => out.address + i * samples), reads: [out] };
}

/** A group's levels, the finest first, with a row of each kind for each plane. The block means last for the scope. */
export function levelsOf(
  queue: Queue,
  group: Pick<Group, "planes" | "ones" | "weights">,
  kinds: readonly Kind[],
): Level[] {
  const grids = planesByGrid(group.planes);
  const levels: Level[] = [];
  for (const planes of grids) {
    const [grid] = planes;
    const reads = planes.map(blockOf);
    const words: number[] = [];
    for (const { address } of reads) {
      for (const kind of kinds) words.push(kind * 2 ** KIND_SHIFT + address);
    }
    if (group.ones && planes === grids.at(-1)) words.push(ONES);
    const finer = levels.length ? pooled(queue, levels.at(-1)!, grid) : { words: [], reads: [] };
    levels.push({
      grid,
      planes,
      weights: group.weights && blockOf(group.weights[halvings(group.planes[0], grid)]),
      first: finer.words.length,
      own: { words, reads },
      all: { words: [...finer.words, ...words], reads: [...finer.reads, ...reads] },
    });
  }
  return levels;
}
