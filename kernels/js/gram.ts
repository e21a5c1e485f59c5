import { type Grid, type Group, halvings, type Matrix, type Row } from "../kernels.ts";

/** For each sample of the fine grid, the index of the coarse sample that covers it. */
function covering(fine: Grid, coarse: Grid): Int32Array {
  const shift = halvings(fine, coarse), indices = new Int32Array(fine.width * fine.height);
  return indices.map((_, i) => (Math.floor(i / fine.width) >> shift) * coarse.width + (i % fine.width >> shift));
}

/** The rows' maps, each spread over the first row's grid. */
function mapsOf(rows: readonly Row[]): Float32Array[] {
  return rows.map(({ plane, sign, threshold, floor }) => {
    const cover = covering(rows[0].plane, plane);
    return new Float32Array(cover.length).map((_, i) => Math.max(sign * plane.values[cover[i]] - threshold, floor));
  });
}

/** See `Kernels.gram`. */
export function gram({ rows, weights }: Group): Float64Array {
  const maps = mapsOf(rows), n = maps.length, result = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    const left = weights ? maps[i].map((value, at) => value * weights[0].values[at]) : maps[i];
    for (let j = 0; j <= i; j++) {
      const right = maps[j];
      let sum = 0;
      for (let at = 0; at < left.length; at++) sum += left[at] * right[at];
      result[i * n + j] = result[j * n + i] = sum / left.length;
    }
  }
  return result;
}

/** See `Kernels.mix`. */
export function mix({ rows }: Group, move: Matrix, gain: number, gated: boolean): void {
  const maps = mapsOf(rows);
  rows.forEach(({ plane, sign, floor, keep }, i) => {
    const change = new Float64Array(maps[i].length);
    maps.forEach((map, k) => {
      const factor = move.values[k * move.stride + i];
      for (let at = 0; at < map.length; at++) change[at] += factor * map[at];
    });
    const share = plane.values.length / change.length;
    keep?.values.fill(0);
    covering(rows[0].plane, plane).forEach((to, at) => {
      if (keep) keep.values[to] += share * (maps[i][at] + gain * change[at]);
      if (!gated || maps[i][at] > floor) plane.values[to] += share * gain * sign * change[at];
    });
  });
}
