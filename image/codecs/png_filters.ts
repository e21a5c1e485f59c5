/** PNG's filters, which store each byte as its difference from a prediction by the bytes to its left and above. */
import { damaged } from "./faults.ts";

const NONE = 0;
const SUB = 1;
const UP = 2;
const AVERAGE = 3;
const PAETH = 4;

/** The top bit of each byte of a word, and the other seven. */
const TOPS = 0x80808080 | 0;
const LOWS = 0x7f7f7f7f;

/** Adds the prediction back, in place. The pixel to the left is `step` bytes before. */
export function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  if (filter === SUB) {
    for (let i = step; i < row.length; i++) row[i] += row[i - step];
  } else if (filter === UP) {
    for (let i = 0; i < row.length; i++) row[i] += above[i];
  } else if (filter === AVERAGE) {
    for (let i = 0; i < step; i++) row[i] += above[i] >> 1;
    for (let i = step; i < row.length; i++) row[i] += row[i - step] + above[i] >> 1;
  } else if (filter === PAETH) {
    for (let i = 0; i < step; i++) row[i] += above[i];
    for (let i = step; i < row.length; i++) row[i] += paeth(row[i - step], above[i], above[i - step]);
  } else if (filter !== NONE) throw damaged("PNG", "a row has an unknown filter");
}

/**
 * Of three bytes, the nearest to left + above − corner. In a texture the choice is as good as random, and a branch
 * would be mispredicted, so it is made with masks: `x >> 31` is all ones where x is negative.
 */
function paeth(left: number, above: number, corner: number): number {
  const toLeft = magnitude(above - corner);
  const toAbove = magnitude(left - corner);
  const toCorner = magnitude(left + above - 2 * corner);
  const aboveIsNearer = toAbove - toLeft >> 31;
  const side = left ^ (left ^ above) & aboveIsNearer;
  const toSide = toLeft ^ (toLeft ^ toAbove) & aboveIsNearer;
  return side ^ (side ^ corner) & toCorner - toSide >> 31;
}

function magnitude(value: number): number {
  return (value ^ value >> 31) - (value >> 31);
}

/**
 * Rows with the Average filter, each led by its number. On textures it does about as well as Paeth's, and it can take
 * four bytes at a time. `rows` starts with the row above the first, and ends in three spare bytes.
 */
export function filterRows(rows: Uint8Array, count: number, rowBytes: number, step: number): Uint8Array<ArrayBuffer> {
  const filtered = new Uint8Array(count * (rowBytes + 1) + 3);
  const source = new DataView(rows.buffer, rows.byteOffset, rows.length);
  const target = new DataView(filtered.buffer);
  for (let y = 0; y < count; y++) {
    const from = (y + 1) * rowBytes;
    const to = y * (rowBytes + 1) + 1;
    filtered[to - 1] = AVERAGE;
    for (let i = 0; i < step; i++) filtered[to + i] = rows[from + i] - (rows[from + i - rowBytes] >> 1);
    // The last word may spill into the next row, which then overwrites it.
    for (let i = step; i < rowBytes; i += 4) {
      const word = source.getInt32(from + i, true);
      const left = source.getInt32(from + i - step, true);
      const above = source.getInt32(from + i - rowBytes, true);
      // Four means, and then four differences, with no carry from one byte into the next.
      const mean = (left & above) + ((left ^ above) >>> 1 & LOWS) | 0;
      target.setInt32(to + i, (word | TOPS) - (mean & LOWS) ^ (word ^ ~mean) & TOPS, true);
    }
  }
  return filtered.subarray(0, -3);
}
