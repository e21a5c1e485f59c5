// One band of rows of a vote. ../../js/patch_vote.ts defines it.
// Scratch holds two panels for the band. Their rows are longer than the canvas's by what the last patch overhangs.
import { madd, roundUp, word } from "./simd";
import { PATCH_SIDE, SNAP_FLOOR } from "../protocol";

/** A job, as ../patch_vote.ts writes it. */
@unmanaged
export class Vote {
  /** Tables of `count` planes: the source's and the canvas's. */
  from: usize;
  to: usize;
  count: usize;
  sourceWidth: usize;
  width: usize;
  height: usize;
  /** The field: where its columns and rows start, its matches, and its weights or 0. */
  columns: usize;
  rows: usize;
  lefts: usize;
  tops: usize;
  matches: usize;
  weights: usize;
  /** A float for each sample of a patch's side. */
  window: usize;

  /** The bytes between the rows of a panel. */
  pitch(): usize {
    return roundUp(4 * (this.width + PATCH_SIDE), 64) | 64;
  }

  weightOf(patch: usize): f32 {
    return this.weights ? load<f32>(this.weights + 4 * patch) : 1;
  }

  /** The canvas's row under one line of a row of patches. */
  rowUnder(row: usize, line: usize): usize {
    const y = word(this.tops, row) + line;
    return y < this.height ? y : y - this.height;
  }
}

/** The job at an address. */
export function voteAt(address: usize): Vote {
  return changetype<Vote>(address);
}

/** Adds one line of each match in a row of the field to a row of a panel. With no `plane`, it adds their weights. */
function addLines(job: Vote, plane: usize, row: usize, line: usize, sums: usize): void {
  const tall = v128.load32_splat(job.window + 4 * line);
  const leftWindow = f32x4.mul(v128.load(job.window), tall);
  const rightWindow = f32x4.mul(v128.load(job.window, 16), tall);
  const columns = job.columns;
  const lefts = job.lefts;
  const matches = job.matches + 4 * row * columns;
  const weights = job.weights ? job.weights + 4 * row * columns : 0;
  const lines = plane + 4 * line * job.sourceWidth;
  // A load that straddles a recent store stalls, so patches that are less than a vector apart go in separate rounds.
  const rounds = (columns * 4 + job.width - 1) / job.width;
  for (let round: usize = 0; round < rounds; round++) {
    for (let column = round; column < columns; column += rounds) {
      let left = f32x4.splat(1);
      let right = left;
      if (plane) {
        const match = lines + 4 * word(matches, column);
        left = v128.load(match);
        right = v128.load(match, 16);
      }
      if (weights) {
        const weight = v128.load32_splat(weights + 4 * column);
        left = f32x4.mul(left, weight);
        right = f32x4.mul(right, weight);
      }
      const at = sums + 4 * word(lefts, column);
      v128.store(at, madd<f32>(left, leftWindow, v128.load(at)));
      v128.store(at, madd<f32>(right, rightWindow, v128.load(at, 16)), 16);
    }
  }
}

/** Fills a panel with the windowed sums of a plane's matches, or of their weights. */
function sumMatches(job: Vote, plane: usize, top: usize, bottom: usize, panel: usize): void {
  const pitch = job.pitch();
  memory.fill(panel, 0, (bottom - top) * pitch);
  for (let row: usize = 0; row < job.rows; row++) {
    for (let line: usize = 0; line < <usize> PATCH_SIDE; line++) {
      const y = job.rowUnder(row, line);
      if (y >= top && y < bottom) addLines(job, plane, row, line, panel + (y - top) * pitch);
    }
  }
  for (let sums = panel, end = panel + (bottom - top) * pitch; sums < end; sums += pitch) {
    const overhang = sums + 4 * job.width;
    v128.store(sums, f32x4.add(v128.load(sums), v128.load(overhang)));
    v128.store(sums, f32x4.add(v128.load(sums, 16), v128.load(overhang, 16)), 16);
  }
}

/** Moves a row of the canvas towards sums / totals, where some match covers it. It spoils `sums`. */
function storeMeans(sums: usize, totals: usize, out: usize, bytes: usize, gain: f32): void {
  for (let x: usize = 0; x < bytes; x += 16) {
    const total = v128.load(totals + x);
    const old = v128.load(out + x);
    let mean = f32x4.div(v128.load(sums + x), total);
    if (gain != 1) mean = madd<f32>(f32x4.sub(mean, old), f32x4.splat(gain), old);
    v128.store(sums + x, v128.bitselect(mean, old, f32x4.gt(total, f32x4.splat(0))));
  }
  // Whole vectors would spill into the next band, which is another thread's.
  memory.copy(out, sums, bytes);
}

/** The squared distance between a sample of the source and one of the canvas, over all planes. */
function gapBetween(job: Vote, place: usize, sample: usize): f32 {
  let sum: f32 = 0;
  for (let plane: usize = 0; plane < job.count; plane++) {
    const gap = load<f32>(word(job.from, plane) + 4 * place) - load<f32>(word(job.to, plane) + 4 * sample);
    sum += gap * gap;
  }
  return sum;
}

/** Offers each sample under one line of a row of patches its match's sample, and notes the best offer's score and place. */
function offerLines(job: Vote, row: usize, line: usize, scores: usize, places: usize): void {
  const start = job.rowUnder(row, line) * job.width;
  for (let column: usize = 0; column < job.columns; column++) {
    const patch = row * job.columns + column;
    const weight = job.weightOf(patch) * load<f32>(job.window + 4 * line);
    const match = word(job.matches, patch) + line * job.sourceWidth;
    for (let i: usize = 0, x = word(job.lefts, column); weight > 0 && i < <usize> PATCH_SIDE; i++, x++) {
      if (x == job.width) x = 0;
      const score = weight * load<f32>(job.window + 4 * i) / (gapBetween(job, match + i, start + x) + <f32> SNAP_FLOOR);
      if (score <= load<f32>(scores + 4 * x)) continue;
      store<f32>(scores + 4 * x, score);
      store<u32>(places + 4 * x, match + i);
    }
  }
}

function snapToMatches(job: Vote, top: usize, bottom: usize, scores: usize, places: usize): void {
  const pitch = job.pitch();
  memory.fill(scores, 0, (bottom - top) * pitch);
  for (let row: usize = 0; row < job.rows; row++) {
    for (let line: usize = 0; line < <usize> PATCH_SIDE; line++) {
      const y = job.rowUnder(row, line);
      if (y >= top && y < bottom) offerLines(job, row, line, scores + (y - top) * pitch, places + (y - top) * pitch);
    }
  }
  for (let plane: usize = 0; plane < job.count; plane++) {
    for (let y = top; y < bottom; y++) {
      const out = word(job.to, plane) + 4 * y * job.width;
      for (let x: usize = 0, at = (y - top) * pitch; x < job.width; x++, at += 4) {
        if (load<f32>(scores + at) == 0) continue;
        store<f32>(out + 4 * x, load<f32>(word(job.from, plane) + 4 * load<u32>(places + at)));
      }
    }
  }
}

/** Votes the canvas's rows from `top` up to `bottom`. */
export function voteBand(job: Vote, top: usize, bottom: usize, snap: bool, gain: f32, scratch: usize): void {
  const pitch = job.pitch();
  const totals = scratch;
  const sums = scratch + (bottom - top) * pitch;
  sumMatches(job, 0, top, bottom, totals);
  for (let plane: usize = 0; plane < job.count; plane++) {
    sumMatches(job, word(job.from, plane), top, bottom, sums);
    for (let y = top, at: usize = 0; y < bottom; y++, at += pitch) {
      storeMeans(sums + at, totals + at, word(job.to, plane) + 4 * y * job.width, 4 * job.width, gain);
    }
  }
  if (snap) snapToMatches(job, top, bottom, totals, sums);
}
