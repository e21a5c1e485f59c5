/** Turns a sweep of PatchMatch into tasks for assembly/texels.ts and assembly/patch_search.ts. */
import type { Grid, Plane } from "../kernels.ts";
import type { PatchField, PatchMatches, PatchSearch, PatchSource, PatchSourceData } from "../patches.ts";
import { blockOf } from "./handles.ts";
import type { Block } from "./heap.ts";
import { cornerTable, holdWords, wordsOf } from "./patch_field.ts";
import { PATCH_SIDE, SEARCH_BAND_ROWS, Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** About how many texels one task packs. */
const TEXELS_PER_TASK = 1 << 15;

interface HeldSource extends PatchSource {
  readonly projection: Float32Array;
  readonly texels: Block;
  readonly cells: Block;
  readonly guide?: Block;
}

/** The texels of some planes, on a grid that may be larger. */
function packTexels(queue: Queue, planes: readonly Plane[], projection: Float32Array, grid: Grid): Block {
  const [{ width, height }] = planes;
  const texels = queue.heap.take(grid.width * grid.height);
  queue.needScratch(4 * width + 16);
  queue.begin();
  const job = queue.tables.words([
    queue.tables.words(planes.map((plane) => queue.reads(blockOf(plane)))),
    planes.length,
    queue.tables.words([...wordsOf(projection)]),
    width,
    height,
    queue.writes(texels),
    grid.width,
  ]);
  const rows = Math.ceil(TEXELS_PER_TASK / width);
  for (let y = 0; y < grid.height; y += rows) queue.add(Task.PackTexels, [job, y, Math.min(grid.height, y + rows)]);
  return texels;
}

/** See `Kernels.patchSource`. */
export function patchSource(queue: Queue, { planes, projection, cells, guide }: PatchSourceData): HeldSource {
  const [{ width, height }] = planes;
  return {
    width,
    height,
    projection,
    texels: packTexels(queue, planes, projection, { width, height }),
    cells: holdWords(queue, cells),
    guide: guide && holdWords(queue, guide),
  };
}

/** See `Kernels.searchPatches`. */
export function searchPatches(
  queue: Queue,
  handle: PatchSource,
  canvas: readonly Plane[],
  field: PatchField,
  search: PatchSearch,
): PatchMatches {
  const source = handle as HeldSource;
  const [{ width, height }] = canvas;
  const { columns, rows } = field;
  const texels = packTexels(queue, canvas, source.projection, {
    width: width + PATCH_SIDE,
    height: height + PATCH_SIDE,
  });
  const guide = source.guide && search.guide;
  const prices = holdWords(queue, new Int32Array(search.prices));
  const shiftPrices = holdWords(queue, new Int32Array(search.shiftPrices ?? [0]));
  const before = holdWords(queue, field.matches);
  const weights = field.weights && holdWords(queue, field.weights);
  const canvasGuide = guide && holdWords(queue, guide.bytes);
  const after = queue.heap.take(columns * rows);
  const bands = Math.ceil(rows / SEARCH_BAND_ROWS);
  const distances = queue.heap.take(2 * bands);

  queue.begin();
  const reads = (block: Block | undefined): number => block ? queue.reads(block) : 0;
  const job = queue.tables.words([
    ...[reads(texels), width, height],
    ...[reads(source.texels), source.width, source.width * source.height, reads(source.cells), reads(prices)],
    ...[reads(shiftPrices), shiftPrices.floats.length - 1],
    ...[columns, rows, cornerTable(queue, columns, width), cornerTable(queue, rows, height)],
    ...[reads(before), queue.writes(after), reads(weights)],
    ...[guide ? guide.bytes.length / (columns * rows) : 0, reads(canvasGuide), reads(source.guide), guide?.weight ?? 0],
    ...[search.radius, search.leaps, search.key],
  ]);
  for (let band = 0; band < bands; band++) {
    const end = Math.min(rows, (band + 1) * SEARCH_BAND_ROWS);
    queue.add(Task.SearchPatches, [job, band * SEARCH_BAND_ROWS, end, queue.writes(distances) + 8 * band]);
  }
  const distance = queue.doubles(distances).reduce((sum, part) => sum + part);
  return { matches: wordsOf(queue.floats(after)).slice(), distance };
}
