// Gram and mix, tile by tile. A tile's rows are rectified into a panel in the cache and pooled down the levels there,
// so rectified maps are never stored. Each entry is computed on the coarser grid of its two rows.
import { addLowerDots, product } from "./products";
import { addTo, evens, madd, odds, roundUp, word, zipHigh, zipLow } from "./simd";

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
  rows: usize;
  /** A plane for each level, or 0. */
  weights: usize;

  first(level: usize): usize {
    return level ? word(this.ends, level - 1) : 0;
  }

  end(level: usize): usize {
    return word(this.ends, level);
  }

  row(index: usize): Row {
    return changetype<Row>(this.rows + 20 * index);
  }

  /** The bytes between the rows of a level's panel. */
  pitch(level: usize): usize {
    return roundUp(4 * (this.tileWidth >> level) * (this.tileHeight >> level), 64) | 64;
  }

  /** Where a level's panel starts, after those of the finer levels. Each has six spare rows for whole tiles. */
  panel(level: usize): usize {
    let offset: usize = 0;
    for (let finer: usize = 0; finer < level; finer++) offset += (this.end(finer) + 6) * this.pitch(finer);
    return offset;
  }
}

/** A row of a group: see `Row` in ../../kernels.ts. */
@unmanaged
export class Row {
  plane: usize;
  sign: f32;
  threshold: f32;
  floor: f32;
  keep: usize;
}

/** The group at an address. */
export function groupAt(address: usize): Group {
  return changetype<Group>(address);
}

/** The tile in hand, on one level: its offset in a plane, the bytes of a plane's row and of its own, and its height. */
let tileOffset: usize = 0, planeBytes: usize = 0, tileBytes: usize = 0, tileRows: usize = 0;

function selectTile(group: Group, tile: usize, level: usize): void {
  const across = (group.width + group.tileWidth - 1) / group.tileWidth;
  const x = tile % across * group.tileWidth, y = tile / across * group.tileHeight;
  planeBytes = 4 * (group.width >> level);
  tileOffset = (y >> level) * planeBytes + 4 * (x >> level);
  tileBytes = 4 * (min(group.tileWidth, group.width - x) >> level);
  tileRows = min(group.tileHeight, group.height - y) >> level;
}

/** Zeroes the end of a panel's row, up to a whole register tile. */
function clearTail(at: usize): void {
  v128.store(at, f32x4.splat(0));
  v128.store(at, f32x4.splat(0), 16);
}

/** to = max(sign · plane − threshold, floor), over the tile. */
function rectify(plane: usize, sign: f32, threshold: f32, floor: f32, to: usize): void {
  const signs = f32x4.splat(sign), shift = f32x4.splat(-threshold), floors = f32x4.splat(floor);
  const bytes = tileBytes, jump = planeBytes;
  for (let from = plane + tileOffset, end = to + tileRows * bytes; to < end; from += jump, to += bytes) {
    for (let x: usize = 0; x < bytes; x += 16) {
      v128.store(to + x, f32x4.pmax(madd<f32>(v128.load(from + x), signs, shift), floors));
    }
  }
  clearTail(to);
}

/** Fills a row of the tile's panel with the 2×2 means of the same row one level finer. */
function pool(from: usize, to: usize): void {
  const bytes = tileBytes, quarter = f32x4.splat(0.25);
  for (const end = to + tileRows * bytes; to < end; from += 4 * bytes, to += bytes) {
    for (let x: usize = 0; x < bytes; x += 16) {
      const upper = from + 2 * x, lower = upper + 2 * bytes;
      const left = f32x4.add(v128.load(upper), v128.load(lower));
      const right = f32x4.add(v128.load(upper, 16), v128.load(lower, 16));
      v128.store(to + x, f32x4.mul(f32x4.add(evens(left, right), odds(left, right)), quarter));
    }
  }
  clearTail(to);
}

/** Adds each sample of a row one level coarser to the 2×2 block that it covers. */
function addCoarser(from: usize, to: usize): void {
  const bytes = tileBytes, whole = bytes & ~31;
  for (let y: usize = 0; y < tileRows; y++, to += bytes) {
    const line = from + (y >> 1) * (bytes >> 1);
    for (let x: usize = 0; x < whole; x += 32) {
      const value = v128.load(line + (x >> 1));
      addTo(to + x, zipLow(value, value));
      addTo(to + x + 16, zipHigh(value, value));
    }
    for (let x = whole; x < bytes; x += 4) store<f32>(to + x, load<f32>(to + x) + load<f32>(line + 4 * (x >> 3)));
  }
}

/** Fills a level's panel: the finer rows pooled, then its own, which go to `own`. */
function fillPanel(group: Group, level: usize, panels: usize, own: usize): void {
  const pitch = group.pitch(level), panel = panels + group.panel(level);
  if (level) {
    const finer = panels + group.panel(level - 1), finerPitch = group.pitch(level - 1);
    for (let i: usize = 0; i < group.first(level); i++) pool(finer + i * finerPitch, panel + i * pitch);
  }
  for (let i = group.first(level); i < group.end(level); i++) {
    const row = group.row(i);
    rectify(row.plane, row.sign, row.threshold, row.floor, own + i * pitch);
  }
}

/** Sums the products of a group's rows over some tiles, into a lower triangle of doubles with four spare columns. */
export function gramPart(group: Group, firstTile: usize, endTile: usize, sums: usize, scratch: usize): void {
  const order = group.end(group.levels - 1), sumsPitch = 8 * (order + 4);
  const unweighted = group.weights ? scratch + group.panel(group.levels) : scratch;
  memory.fill(sums, 0, order * sumsPitch);
  for (let tile = firstTile; tile < endTile; tile++) {
    for (let level: usize = 0; level < group.levels; level++) {
      const panel = scratch + group.panel(level), own = unweighted + group.panel(level), pitch = group.pitch(level);
      const first = group.first(level), end = group.end(level);
      selectTile(group, tile, level);
      fillPanel(group, level, scratch, own);
      const bytes = tileRows * tileBytes;
      if (group.weights) {
        const weights = own + end * pitch;
        rectify(word(group.weights, level), 1, 0, 0, weights);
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

/** Adds up the parts in order, for rows `from` to `to`, and writes their means to both halves of the matrix. */
export function gramTotal(group: Group, parts: usize, count: usize, from: usize, to: usize, out: usize): void {
  const order = group.end(group.levels - 1), pitch = 8 * (order + 4);
  for (let i = from, level: usize = 0; i < to; i++) {
    while (i >= group.end(level)) level++;
    const line = parts + i * pitch, share = 1 / (<f64> (group.width >> level) * <f64> (group.height >> level));
    for (let part: usize = 1; part < count; part++) {
      for (let at = line, offset = part * order * pitch; at <= line + 8 * i; at += 16) {
        v128.store(at, f64x2.add(v128.load(at), v128.load(at + offset)));
      }
    }
    for (let j: usize = 0; j <= i; j++) {
      const mean = share * load<f64>(line + 8 * j);
      store<f64>(out + 8 * (i * order + j), mean);
      store<f64>(out + 8 * (j * order + i), mean);
    }
  }
}

/** plane += factor · move, where `values` is above the floor. */
function addGated(plane: usize, values: usize, move: usize, factor: f32, floor: f32): void {
  const factors = f32x4.splat(factor), floors = f32x4.splat(floor), bytes = tileBytes, whole = bytes & ~15;
  for (
    let to = plane + tileOffset, end = move + tileRows * bytes;
    move < end;
    to += planeBytes, values += bytes, move += bytes
  ) {
    for (let x: usize = 0; x < whole; x += 16) {
      const open = v128.and(factors, f32x4.gt(v128.load(values + x), floors));
      v128.store(to + x, madd<f32>(v128.load(move + x), open, v128.load(to + x)));
    }
    for (let x = whole; x < bytes; x += 4) {
      if (load<f32>(values + x) > floor) store<f32>(to + x, load<f32>(to + x) + factor * load<f32>(move + x));
    }
  }
}

/** Stores a moved row in a plane of its own. */
function keepRow(plane: usize, values: usize, move: usize, gain: f32): void {
  for (let y: usize = 0; y < tileRows; y++) {
    memory.copy(plane + tileOffset + y * planeBytes, values + y * tileBytes, tileBytes);
  }
  addGated(plane, values, move, gain, -Infinity);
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
      selectTile(group, tile, level);
      fillPanel(group, level, scratch, scratch + group.panel(level));
    }
    for (let level = group.levels; level--;) {
      const panel = scratch + group.panel(level), move = moves + group.panel(level), pitch = group.pitch(level);
      const first = group.first(level), end = group.end(level), coarser = moves + group.panel(level + 1);
      selectTile(group, tile, level);
      const bytes = tileRows * tileBytes;
      // Finer rows take only this level's own rows here; what they take from each other waits for their level.
      if (first == end) memory.fill(move, 0, end * pitch);
      else {product(
          matrix + first * matrixPitch,
          matrixPitch,
          panel + first * pitch,
          move,
          pitch,
          first,
          end - first,
          bytes,
        );}
      product(matrix + 4 * first, matrixPitch, panel, move + first * pitch, pitch, end - first, end, bytes);
      for (let i: usize = 0; i < end; i++) {
        const row = group.row(i), values = panel + i * pitch, moved = move + i * pitch;
        if (level + 1 < group.levels) addCoarser(coarser + i * group.pitch(level + 1), moved);
        if (i < first) continue;
        if (row.sign) addGated(row.plane, values, moved, gain * row.sign, gated ? row.floor : -Infinity);
        if (row.keep) keepRow(row.keep, values, moved, gain);
      }
    }
  }
}
