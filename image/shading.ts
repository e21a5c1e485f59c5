/**
 * Shading is the part of a plane that changes too slowly to be texture. It is a plane fitted under a Gaussian window
 * around each node of a coarse grid, which follows a gradient right up to a border or a hole, where a blur would lag.
 */
import type { Size } from "./image.ts";
import { spreadInto } from "./spread.ts";

/** The window's deviation and its reach, in cells. */
const DEVIATION = 2;
const REACH = 5;

/** A node is fitted if it sees this share of what the best one does. The others lie in a hole, and are interpolated. */
const LEAST_SEEN = 0.2;

/** Keeps a slope finite where the pixels in a window lie on one line. It is a variance, in cells squared. */
const RIDGE = 0.01;

/** The sweeps that bring an interpolated node to the mean of its neighbours, and how far past it each one goes. */
const SWEEPS = 200;
const OVERSHOOT = 1.8;

/** A plane's shading: its value at each pixel. */
export type Shading = (x: number, y: number) => number;

/** For each cell: how many pixels count, and the sums of their x, y and value. */
interface Cells extends Size {
  readonly side: number;
  readonly counts: Float64Array;
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly values: Float64Array;
}

function cellsOf(plane: Float32Array, ignored: Float32Array | undefined, size: Size, side: number): Cells {
  const width = Math.ceil(size.width / side);
  const height = Math.ceil(size.height / side);
  const [counts, xs, ys, values] = [0, 1, 2, 3].map(() => new Float64Array(width * height));
  for (let y = 0; y < size.height; y++) {
    for (let column = 0; column < width; column++) {
      const end = Math.min(size.width, (column + 1) * side);
      let count = 0;
      let sumOfX = 0;
      let sum = 0;
      for (let x = column * side, at = y * size.width + x; x < end; x++, at++) {
        if (ignored && ignored[at]) continue;
        count++;
        sumOfX += x;
        sum += plane[at];
      }
      const cell = Math.floor(y / side) * width + column;
      counts[cell] += count;
      xs[cell] += sumOfX / side;
      ys[cell] += count * y / side;
      values[cell] += sum;
    }
  }
  return { width, height, side, counts, xs, ys, values };
}

const WINDOW = Array.from({ length: 2 * REACH }, (_, i) => Math.exp(-0.5 * ((i + 0.5 - REACH) / DEVIATION) ** 2));

/** The fitted value at the top left corner of a cell, and the share of its window's pixels that count. */
function fitAt(cells: Cells, column: number, row: number): { value: number; seen: number } {
  // Weighted sums of 1, x, y, their products and the value, with the node as the origin.
  const sum = { all: 0, one: 0, x: 0, y: 0, xx: 0, xy: 0, yy: 0, v: 0, xv: 0, yv: 0 };
  for (let j = Math.max(0, row - REACH); j < Math.min(cells.height, row + REACH); j++) {
    for (let i = Math.max(0, column - REACH); i < Math.min(cells.width, column + REACH); i++) {
      const cell = j * cells.width + i;
      const count = cells.counts[cell];
      const closeness = WINDOW[i - column + REACH] * WINDOW[j - row + REACH];
      sum.all += closeness;
      if (!count) continue;
      const weight = closeness * count;
      const x = cells.xs[cell] / count - column;
      const y = cells.ys[cell] / count - row;
      const value = cells.values[cell] / count;
      sum.one += weight;
      sum.x += weight * x;
      sum.y += weight * y;
      sum.xx += weight * x * x;
      sum.xy += weight * x * y;
      sum.yy += weight * y * y;
      sum.v += weight * value;
      sum.xv += weight * x * value;
      sum.yv += weight * y * value;
    }
  }
  const covariance = (product: number, a: number, b: number): number => (product - a * b / sum.one) / sum.one;
  const xx = covariance(sum.xx, sum.x, sum.x) + RIDGE;
  const yy = covariance(sum.yy, sum.y, sum.y) + RIDGE;
  const xy = covariance(sum.xy, sum.x, sum.y);
  const xv = covariance(sum.xv, sum.x, sum.v);
  const yv = covariance(sum.yv, sum.y, sum.v);
  const slopeX = (yy * xv - xy * yv) / (xx * yy - xy * xy);
  const slopeY = (xx * yv - xy * xv) / (xx * yy - xy * xy);
  return { value: (sum.v - slopeX * sum.x - slopeY * sum.y) / sum.one, seen: sum.one / sum.all };
}

/** Fills the marked nodes with a membrane, which carries a gradient straight through a hole. */
function interpolated(fitted: Float32Array, marked: Float32Array, { width, height }: Size): Float32Array {
  const nodes = spreadInto(fitted, marked, { width, height });
  const free = [...marked.keys()].filter((at) => marked[at]);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const at of free) {
      const x = at % width;
      const across = nodes[x > 0 ? at - 1 : at] + nodes[x < width - 1 ? at + 1 : at];
      const down = nodes[at >= width ? at - width : at] + nodes[at + width < nodes.length ? at + width : at];
      nodes[at] += OVERSHOOT * ((across + down) / 4 - nodes[at]);
    }
  }
  return nodes;
}

/** The shading of a plane, over distances of `scale` pixels and more. `ignored` pixels are not read. */
export function shadingOf(plane: Float32Array, ignored: Float32Array | undefined, size: Size, scale: number): Shading {
  const cells = cellsOf(plane, ignored, size, Math.ceil(scale / DEVIATION));
  const { side } = cells;
  const grid = { width: cells.width + 1, height: cells.height + 1 };
  const fits = Array.from({ length: grid.width * grid.height }, (_, at) => {
    return fitAt(cells, at % grid.width, Math.floor(at / grid.width));
  });
  const best = fits.reduce((most, { seen }) => Math.max(most, seen), 0);
  const unfitted = Float32Array.from(fits, ({ seen }) => Number(seen < LEAST_SEEN * best));
  const nodes = interpolated(Float32Array.from(fits, ({ value }) => value), unfitted, grid);

  return (x, y) => {
    const column = x / side | 0;
    const row = y / side | 0;
    const across = x / side - column;
    const node = row * grid.width + column;
    const upper = nodes[node] + across * (nodes[node + 1] - nodes[node]);
    const lower = nodes[node + grid.width] + across * (nodes[node + grid.width + 1] - nodes[node + grid.width]);
    return upper + (y / side - row) * (lower - upper);
  };
}
