// One band of a sweep of PatchMatch. ../../js/patch_search.ts defines it, to the bit.
import { word } from "./simd";
import { Hash, PATCH_SIDE } from "../protocol";

/** A job, as ../patch_search.ts writes it. */
@unmanaged
export class Search {
  /** The canvas's texels, which wrap around for a patch's side. */
  canvas: usize;
  width: usize;
  height: usize;
  /** The source's texels, those in a row, and those in all. */
  source: usize;
  sourceWidth: usize;
  places: usize;
  cells: usize;
  prices: usize;
  shiftPrices: usize;
  shiftMask: usize;
  /** The field: where its columns and rows start, with the canvas's side after the last. */
  columns: usize;
  rows: usize;
  lefts: usize;
  tops: usize;
  /** The matches before the sweep and after it, and the weights or 0. */
  before: usize;
  after: usize;
  weights: usize;
  /** The bytes that each guide has for a patch, which may be 0. */
  guideBytes: usize;
  canvasGuide: usize;
  sourceGuide: usize;
  guideWeight: i32;
  radius: i32;
  leaps: i32;
  key: i32;
}

/** The job at an address. */
export function searchAt(address: usize): Search {
  return changetype<Search>(address);
}

/** The patch in hand: its texels, its guide, its corner as a place, and its best match so far, with that one's cost and distance. */
let patchTexels: usize = 0;
let patchGuide: usize = 0;
let patchCorner: usize = 0;
let best: usize = 0;
let bestCost: i32 = 0;
let bestDistance: i32 = 0;

/** The last random word of the patch in hand. */
let drawn: u32 = 0;

/** A random whole number below `count`. */
function draw(count: u32): u32 {
  drawn += <u32> Hash.Spread;
  let hash = (drawn ^ drawn >>> 16) * <u32> Hash.First;
  hash = (hash ^ hash >>> 13) * <u32> Hash.Second;
  return <u32> (<u64> (hash >>> 8) * <u64> count >>> 24);
}

/** The squared differences of sixteen bytes, summed into four lanes. */
function squares(a: v128, b: v128): v128 {
  const gaps = v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
  const even = v128.and(gaps, i16x8.splat(255));
  const odd = i16x8.shr_u(gaps, 8);
  return i32x4.add(i32x4.dot_i16x8_s(even, even), i32x4.dot_i16x8_s(odd, odd));
}

function rowSquares(a: usize, b: usize): v128 {
  return i32x4.add(squares(v128.load(a), v128.load(b)), squares(v128.load(a, 16), v128.load(b, 16)));
}

function laneSum(lanes: v128): i32 {
  const halves = i32x4.add(lanes, v128.shuffle<i64>(lanes, lanes, 1, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

function guideCost(job: Search, place: usize): i32 {
  const theirs = job.sourceGuide + place * job.guideBytes;
  let sums = i32x4.splat(0);
  for (let at: usize = 0; at < job.guideBytes; at += 4) {
    sums = i32x4.add(sums, squares(v128.load32_zero(patchGuide + at), v128.load32_zero(theirs + at)));
  }
  return job.guideWeight * i32x4.extract_lane(sums, 0);
}

/** Makes a place the best match if it costs less. It gives up as soon as that is out of reach. */
function consider(job: Search, place: usize): void {
  if (place == best || place >= job.places) return;
  const cell = word(job.cells, place);
  if (!cell) return;
  let cost = <i32> word(job.prices, cell) + <i32> word(job.shiftPrices, place - patchCorner & job.shiftMask);
  if (job.guideBytes) cost += guideCost(job, place);
  const ourPitch = 4 * (job.width + PATCH_SIDE);
  const theirPitch = 4 * job.sourceWidth;
  let ours = patchTexels;
  let theirs = job.source + 4 * place;
  let distance = 0;
  // Rows that lie far apart tell most, so each step takes one from each half of the patch.
  for (let step = 0; step < PATCH_SIDE / 2; step++, ours += ourPitch, theirs += theirPitch) {
    if (cost + distance >= bestCost) return;
    const lower = rowSquares(ours + PATCH_SIDE / 2 * ourPitch, theirs + PATCH_SIDE / 2 * theirPitch);
    distance += laneSum(i32x4.add(rowSquares(ours, theirs), lower));
  }
  if (cost + distance >= bestCost) return;
  best = place;
  bestCost = cost + distance;
  bestDistance = distance;
}

/** The samples from the start of a column, or of a row, to that of the next. */
function gapAfter(corners: usize, index: usize): usize {
  return word(corners, index + 1) - word(corners, index);
}

/** Tries what the four neighbours' matches would make of this patch. Other bands may be at work, so theirs are old. */
function propagate(job: Search, column: usize, row: usize, firstRow: usize, endRow: usize): void {
  const columns = job.columns;
  const left = (column ? column : columns) - 1;
  const right = column + 1 < columns ? column + 1 : 0;
  const up = (row ? row : job.rows) - 1;
  const down = row + 1 < job.rows ? row + 1 : 0;
  const above = word(up >= firstRow && up < endRow ? job.after : job.before, up * columns + column);
  const below = word(down >= firstRow && down < endRow ? job.after : job.before, down * columns + column);
  consider(job, word(job.after, row * columns + left) + gapAfter(job.lefts, left));
  consider(job, word(job.after, row * columns + right) - gapAfter(job.lefts, column));
  consider(job, above + gapAfter(job.tops, up) * job.sourceWidth);
  consider(job, below - gapAfter(job.tops, row) * job.sourceWidth);
}

function searchAtRandom(job: Search): void {
  for (let radius = job.radius; radius > 0; radius >>= 1) {
    const across = draw(2 * radius + 1) - radius;
    const down = draw(2 * radius + 1) - radius;
    consider(job, best + down * job.sourceWidth + across);
  }
  for (let leap = 0; leap < job.leaps; leap++) {
    const across = draw(<u32> job.sourceWidth);
    consider(job, draw(<u32> (job.places / job.sourceWidth)) * job.sourceWidth + across);
  }
}

/** Improves the matches of some rows of the field, and stores the sum of their distances as a double at `out`. */
export function searchBand(job: Search, firstRow: usize, endRow: usize, out: usize): void {
  const columns = job.columns;
  const backwards = job.key & 1;
  let total: f64 = 0;
  memory.copy(
    job.after + 4 * firstRow * columns,
    job.before + 4 * firstRow * columns,
    4 * (endRow - firstRow) * columns,
  );
  for (let j = firstRow; j < endRow; j++) {
    const row = backwards ? firstRow + endRow - 1 - j : j;
    for (let i: usize = 0; i < columns; i++) {
      const column = backwards ? columns - 1 - i : i;
      const patch = row * columns + column;
      if (job.weights && load<f32>(job.weights + 4 * patch) == 0) continue;
      patchTexels = job.canvas + 4 * (word(job.tops, row) * (job.width + PATCH_SIDE) + word(job.lefts, column));
      patchGuide = job.canvasGuide + patch * job.guideBytes;
      patchCorner = word(job.tops, row) * job.sourceWidth + word(job.lefts, column);
      drawn = (<u32> patch ^ <u32> job.key) * <u32> Hash.First;
      best = job.places;
      bestCost = i32.MAX_VALUE;
      consider(job, word(job.before, patch));
      propagate(job, column, row, firstRow, endRow);
      searchAtRandom(job);
      store<u32>(job.after + 4 * patch, best);
      total += bestDistance;
    }
  }
  store<f64>(out, total);
}
