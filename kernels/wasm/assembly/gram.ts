// Gram and mix, tile by tile. A tile's rows are rectified into a panel in the cache and pooled down the levels there,
// so rectified maps are never stored. Each entry is computed on the coarser grid of its two rows.
import { addLowerDots, product } from "./products";
import { roundUp, word } from "./simd";
import { addCoarser, addGated, copyIn, fillOnes, gatePair, isWhole, keepRow, pool, rectify, selectTile } from "./tile";

/** A group, as ../gram.ts writes it. */
@unmanaged
export class Group {
  width: usize;
  height: usize;
  tileWidth: usize;
  tileHeight: usize;
  levels: usize;
  /** For each level, the number of rows on it or on finer ones. */
  ends: usize;
  /** The rows that each plane gives: two if it is rectified. */
  step: usize;
  /** The rows that come from planes. One more may follow, of ones. */
  mapRows: usize;
  planes: usize;
  /** A plane for each row, or 0. */
  keep: usize;
  /** A plane for each level, or 0. */
  weights: usize;

  first(level: usize): usize {
    return level ? word(this.ends, level - 1) : 0;
  }

  end(level: usize): usize {
    return word(this.ends, level);
  }

  plane(row: usize): usize {
    return word(this.planes, row >> this.step - 1);
  }

  /** Takes a tile in hand on one level, and returns its bytes in a panel. */
  select(tile: usize, level: usize): usize {
    const across = (this.width + this.tileWidth - 1) / this.tileWidth;
    const x = tile % across * this.tileWidth;
    const y = tile / across * this.tileHeight;
    const width = min(this.tileWidth, this.width - x);
    const height = min(this.tileHeight, this.height - y);
    return selectTile(this.width >> level, x >> level, y >> level, width >> level, height >> level);
  }

  /** The bytes between the rows of a level's panel. */
  pitch(level: usize): usize {
    return roundUp(4 * (this.tileWidth >> level) * (this.tileHeight >> level) + 32, 64) | 64;
  }

  /** Where a level's panel starts, after those of the finer levels. Each has four spare rows for whole tiles. */
  panel(level: usize): usize {
    let offset: usize = 0;
    for (let finer: usize = 0; finer < level; finer++) offset += (this.end(finer) + 4) * this.pitch(finer);
    return offset;
  }
}

/** The group at an address. */
export function groupAt(address: usize): Group {
  return changetype<Group>(address);
}

/** Fills a level's panel: the finer rows pooled, then its own, which go to `own`. */
function fillPanel(group: Group, level: usize, panels: usize, own: usize): void {
  const pitch = group.pitch(level);
  const panel = panels + group.panel(level);
  if (level) {
    const finer = panels + group.panel(level - 1);
    const finerPitch = group.pitch(level - 1);
    for (let i: usize = 0; i < group.first(level); i++) pool(finer + i * finerPitch, panel + i * pitch);
  }
  for (let i = group.first(level); i < group.end(level); i += group.step) {
    if (i == group.mapRows) fillOnes(own + i * pitch);
    else if (group.step == 2) rectify(group.plane(i), own + i * pitch, pitch);
    else copyIn(group.plane(i), own + i * pitch);
  }
}

/** Sums the products of a group's rows over some tiles, into a lower triangle of doubles with four spare columns. */
export function gramPart(group: Group, firstTile: usize, endTile: usize, sums: usize, scratch: usize): void {
  const order = group.end(group.levels - 1);
  const sumsPitch = 8 * (order + 4);
  const unweighted = group.weights ? scratch + group.panel(group.levels) : scratch;
  for (let i: usize = 0; i < order; i++) memory.fill(sums + i * sumsPitch, 0, 8 * (i + 2));
  for (let tile = firstTile; tile < endTile; tile++) {
    for (let level: usize = 0; level < group.levels; level++) {
      const panel = scratch + group.panel(level);
      const own = unweighted + group.panel(level);
      const pitch = group.pitch(level);
      const first = group.first(level);
      const end = group.end(level);
      const bytes = group.select(tile, level);
      fillPanel(group, level, scratch, own);
      if (group.weights) {
        const weights = own + end * pitch;
        copyIn(word(group.weights, level), weights);
        for (let i = first; i < end; i++) {
          for (let x: usize = 0, at = i * pitch; x < bytes; x += 16, at += 16) {
            v128.store(panel + at, f32x4.mul(v128.load(own + at), v128.load(weights + x)));
          }
        }
      }
      addLowerDots(own, panel, pitch, bytes, first, end, sums, sumsPitch);
    }
  }
}

function storeBoth(matrix: usize, order: usize, i: usize, j: usize, value: f64): void {
  store<f64>(matrix + 8 * (i * order + j), value);
  store<f64>(matrix + 8 * (j * order + i), value);
}

/** Adds up the parts in order, for rows `from` to `to`. Each over its row's `samples` goes to both halves of `out`. */
export function gramTotal(
  samples: usize,
  order: usize,
  parts: usize,
  count: usize,
  out: usize,
  from: usize,
  to: usize,
): void {
  for (let i = from, pitch = 8 * (order + 4); i < to; i++) {
    const line = parts + i * pitch;
    const share = 1 / <f64> word(samples, i);
    for (let j: usize = 0; j <= i; j += 2) {
      let sum = f64x2.splat(0);
      for (let at = line + 8 * j, left = count; left--; at += order * pitch) sum = f64x2.add(sum, v128.load(at));
      storeBoth(out, order, i, j, share * f64x2.extract_lane(sum, 0));
      if (j < i) storeBoth(out, order, i, j + 1, share * f64x2.extract_lane(sum, 1));
    }
  }
}

/** Adds the coarser levels' moves to those of the level in hand, and then its own rows' moves to their planes. */
function applyMoves(group: Group, level: usize, panels: usize, moves: usize, gain: f32, gated: bool): void {
  const panel = panels + group.panel(level);
  const move = moves + group.panel(level);
  const pitch = group.pitch(level);
  const coarser = level + 1 < group.levels ? moves + group.panel(level + 1) : 0;
  const coarserPitch = group.pitch(level + 1);
  const first = group.first(level);
  const end = min(group.end(level), group.mapRows);
  const rectified = group.step == 2;
  const inPairs = rectified && gated && !group.keep && isWhole();
  for (let i: usize = 0; i < end; i++) {
    const moved = move + i * pitch;
    const above = coarser ? coarser + i * coarserPitch : 0;
    if (inPairs && i >= first) {
      gatePair(group.plane(i++), moved, pitch, above, coarserPitch, gain);
      continue;
    }
    if (above) addCoarser(above, moved);
    if (i < first) continue;
    const values = panel + i * pitch;
    addGated(group.plane(i), values, moved, rectified && i & 1 ? -gain : gain, rectified && gated ? 0 : -Infinity);
    if (group.keep) keepRow(word(group.keep, i), values, moved, gain);
  }
}

/** Moves a group's planes over some tiles: see `Kernels.mix`. */
export function mix(
  group: Group,
  firstTile: usize,
  endTile: usize,
  matrix: usize,
  matrixPitch: usize,
  gain: f32,
  gated: bool,
  scratch: usize,
): void {
  const moves = scratch + group.panel(group.levels);
  for (let tile = firstTile; tile < endTile; tile++) {
    for (let level: usize = 0; level < group.levels; level++) {
      group.select(tile, level);
      fillPanel(group, level, scratch, scratch + group.panel(level));
    }
    for (let level = group.levels; level--;) {
      const panel = scratch + group.panel(level);
      const move = moves + group.panel(level);
      const pitch = group.pitch(level);
      const first = group.first(level);
      const end = group.end(level);
      const bytes = group.select(tile, level);
      const own = matrix + first * matrixPitch;
      const ownRows = min(end, group.mapRows) - first;
      // Finer rows take only this level's own rows here; what they take from each other waits for their level.
      if (first == end) memory.fill(move, 0, end * pitch);
      else product(own, matrixPitch, panel + first * pitch, move, pitch, first, end - first, bytes);
      product(matrix + 4 * first, matrixPitch, panel, move + first * pitch, pitch, ownRows, end, bytes);
      applyMoves(group, level, scratch, moves, gain, gated);
    }
  }
}
