/** One part of a filter's spectrum, sampled on a grid. */
import { cycles, type Grid } from "../../kernels/kernels.ts";
import type { Response } from "../plugin.ts";
import { type SeparableTerm, termsOf } from "../separable.ts";

/** Where to sample: at `dilation` times a grid's frequencies, summing `aliases` of them to each side. */
export interface Lattice extends Grid {
  readonly dilation: number;
  readonly aliases: number;
}

/** Samples under this become 0: they do not matter, and subnormal ones are slow to multiply. */
const NEGLIGIBLE = 1e-12;

/** Adds a row of samples to `sums`. */
type RowAdder = (row: number, sums: Float64Array) => void;

/** The frequencies along one axis, for each alias. */
function frequencies(length: number, { dilation, aliases }: Lattice): Float64Array[] {
  return Array.from({ length: 2 * aliases + 1 }, (_, alias) => {
    const all = new Float64Array(length);
    const period = 2 * Math.PI * dilation;
    for (let k = 0; k < length; k++) all[k] = period * (cycles(k, length) / length + alias - aliases);
    return all;
  });
}

function byPoints(part: Response, reach: number, columns: Float64Array[], rows: Float64Array[]): RowAdder {
  return (row, sums) => {
    for (const ys of rows) {
      const y = ys[row];
      const room = reach * reach - y * y;
      for (const xs of room > 0 ? columns : []) {
        for (let column = 0; column < xs.length; column++) {
          if (xs[column] * xs[column] < room) sums[column] += part(xs[column], y);
        }
      }
    }
  };
}

function alongAxis(factor: (frequency: number) => number, aliases: Float64Array[]): Float64Array {
  const sums = new Float64Array(aliases[0].length);
  for (const all of aliases) for (let k = 0; k < all.length; k++) sums[k] += factor(all[k]);
  return sums;
}

function addTimes(sums: Float64Array, values: Float64Array, factor: number): void {
  for (let i = 0; i < sums.length; i++) sums[i] += factor * values[i];
}

function byTerms(terms: readonly SeparableTerm[], columns: Float64Array[], rows: Float64Array[]): RowAdder {
  const across = terms.map(([f]) => alongAxis(f, columns));
  const down = terms.map(([_, g]) => alongAxis(g, rows));
  return (row, sums) => across.forEach((values, i) => addTimes(sums, values, down[i][row]));
}

/** Stores a row, and its mirror image. */
function storeRow(
  values: Float32Array,
  at: number,
  mirror: number,
  sums: Float64Array,
  gain: number,
  parity: number,
): void {
  const width = sums.length;
  for (let column = width - 1; column >= 0; column--) {
    const value = Math.abs(gain * sums[column]) < NEGLIGIBLE ? 0 : gain * sums[column];
    values[at + column] = value;
    values[mirror + (width - column) % width] = parity * value;
  }
}

/**
 * `gain` times an even (parity 1) or an odd (−1) part, which is negligible beyond `reach`. It evaluates half, and mirrors
 * that, so the filter is real in space.
 */
export function sample(part: Response, parity: number, lattice: Lattice, reach: number, gain: number): Float32Array {
  const { width, height } = lattice;
  const values = new Float32Array(width * height);
  const sums = new Float64Array(width);
  const columns = frequencies(width, lattice);
  const rows = frequencies(height, lattice);
  const terms = termsOf(part);
  const add = terms ? byTerms(terms, columns, rows) : byPoints(part, reach, columns, rows);
  for (let row = 0; 2 * row <= height; row++) {
    const at = row * width;
    const mirror = (height - row) % height * width;
    add(row, sums.fill(0));
    storeRow(values, at, mirror, sums, gain, parity);
    // An odd part is 0 at each frequency that is its own mirror image.
    if (at !== mirror || parity > 0) continue;
    values[at] = 0;
    if (width % 2 === 0) values[at + width / 2] = 0;
  }
  return values;
}
