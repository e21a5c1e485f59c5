import { type Grid, type Group, halvings, type Matrix } from "../kernels.ts";

/** For each sample of the fine grid, the index of the coarse sample that covers it. */
function covering(fine: Grid, coarse: Grid): Int32Array {
  const shift = halvings(fine, coarse), indices = new Int32Array(fine.width * fine.height);
  return indices.map((_, i) => (Math.floor(i / fine.width) >> shift) * coarse.width + (i % fine.width >> shift));
}

/** The rows, each spread over the first plane's grid. */
function mapsOf({ planes, rectified, ones }: Group): Float32Array[] {
  const maps = planes.flatMap((plane) => {
    const map = Float32Array.from(covering(planes[0], plane), (at) => plane.values[at]);
    return rectified ? [1, -1].map((sign) => map.map((value) => Math.max(sign * value, 0))) : [map];
  });
  return ones ? [...maps, new Float32Array(maps[0].length).fill(1)] : maps;
}

/** See `Kernels.gram`. */
export function gram(group: Group): Float64Array {
  const { weights } = group, maps = mapsOf(group), n = maps.length, result = new Float64Array(n * n);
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
export function mix(group: Group, move: Matrix, gain: number, gated: boolean): void {
  const { planes, rectified } = group, maps = mapsOf(group), step = rectified ? 2 : 1;
  for (let i = 0; i < step * planes.length; i++) {
    const plane = planes[Math.floor(i / step)], sign = i % step ? -1 : 1, keep = group.keep?.[i];
    const change = new Float64Array(maps[i].length);
    maps.forEach((map, k) => {
      const factor = move.values[k * move.stride + i];
      for (let at = 0; at < map.length; at++) change[at] += factor * map[at];
    });
    const share = plane.values.length / change.length;
    keep?.values.fill(0);
    covering(planes[0], plane).forEach((to, at) => {
      if (keep) keep.values[to] += share * (maps[i][at] + gain * change[at]);
      if (!gated || !rectified || maps[i][at] > 0) plane.values[to] += share * gain * sign * change[at];
    });
  }
}
