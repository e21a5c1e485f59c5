import { type Grid, type Group, halvings, type Matrix, type Sums } from "../kernels.ts";
import { type ArrayMatrix, valuesOf } from "./handles.ts";

/** For each sample of the fine grid, the index of the coarse sample that covers it. */
function covering(fine: Grid, coarse: Grid): Int32Array {
  const shift = halvings(fine, coarse);
  const indices = new Int32Array(fine.width * fine.height);
  return indices.map((_, i) => (Math.floor(i / fine.width) >> shift) * coarse.width + (i % fine.width >> shift));
}

/** The rows, each spread over the first plane's grid. */
function spreadRows({ planes, rectified, ones }: Group): Float32Array[] {
  const rows = planes.flatMap((plane) => {
    const values = valuesOf(plane);
    const row = Float32Array.from(covering(planes[0], plane), (at) => values[at]);
    return rectified ? [1, -1].map((sign) => row.map((value) => Math.max(sign * value, 0))) : [row];
  });
  return ones ? [...rows, new Float32Array(rows[0].length).fill(1)] : rows;
}

/** See `Kernels.gram`. */
export function gram(group: Group): Sums {
  const weights = group.weights && valuesOf(group.weights[0]);
  const rows = spreadRows(group);
  const order = rows.length;
  const means = new Float64Array(order * order);
  for (let i = 0; i < order; i++) {
    const left = weights ? rows[i].map((value, at) => value * weights[at]) : rows[i];
    for (let j = 0; j <= i; j++) {
      const right = rows[j];
      let sum = 0;
      for (let at = 0; at < left.length; at++) sum += left[at] * right[at];
      means[i * order + j] = sum / left.length;
      means[j * order + i] = sum / left.length;
    }
  }
  return { order, read: () => means.slice() };
}

/** See `Kernels.mix`. */
export function mix(group: Group, move: Matrix, gain: number, gated: boolean): void {
  const { planes, rectified } = group;
  const { order, entries } = move as ArrayMatrix;
  const rows = spreadRows(group);
  const rowsPerPlane = rectified ? 2 : 1;
  for (let i = 0; i < rowsPerPlane * planes.length; i++) {
    const change = new Float64Array(rows[i].length);
    rows.forEach((row, k) => {
      const factor = entries[k * order + i];
      for (let at = 0; at < row.length; at++) change[at] += factor * row[at];
    });

    const plane = planes[Math.floor(i / rowsPerPlane)];
    const values = valuesOf(plane);
    const sign = i % rowsPerPlane ? -1 : 1;
    const share = values.length / change.length;
    const kept = group.keep && valuesOf(group.keep[i]).fill(0);
    covering(planes[0], plane).forEach((to, at) => {
      if (kept) kept[to] += share * (rows[i][at] + gain * change[at]);
      if (!gated || !rectified || rows[i][at] > 0) values[to] += share * gain * sign * change[at];
    });
  }
}
