/** The central samples of a map's autocovariance, and the filter that moves a map to given ones. */
import type { FeatureMap, State } from "../../engine/plugin_api.ts";

/** A square of lags: `stride` samples apart, and up to `reach` of those steps each way. */
export interface Lags {
  readonly reach: number;
  readonly stride: number;
}

/** The share of a map's variance that is added as white noise, so that frequencies which it lacks are left alone. */
const RIDGE = 1e-3;

/** Keeps the system solvable for a map that is quite flat. */
const LEAST_RIDGE = 1e-18;

/** One step multiplies or divides the power at a frequency by no more than this. */
const MOST_GAIN = 4;

/** Lag (0, 0), then one of each pair ±(x, y), since the autocovariance is even. */
function offsetsOf({ reach, stride }: Lags): [number, number][] {
  const offsets: [number, number][] = [];
  for (let y = 0; y <= reach; y++) for (let x = y ? -reach : 0; x <= reach; x++) offsets.push([x * stride, y * stride]);
  return offsets;
}

function indexOf({ width, height }: FeatureMap, x: number, y: number): number {
  return (y % height + height) % height * width + (x % width + width) % width;
}

/** For u = map − mean: the DFT of u + i·weights·u, and u's autocovariance at every lag with and without the weights. */
function correlate(state: State, map: FeatureMap): Record<"re" | "im" | "weighted" | "plain", Float32Array> {
  const { width, height } = map;
  const re = map.read();
  const { length } = re;
  const im = new Float32Array(length);
  const weights = map.weights();
  const mean = state.moments(map, 1)[1];
  for (let at = 0; at < length; at++) {
    re[at] -= mean;
    im[at] = weights ? weights[at] * re[at] : re[at];
  }
  state.fft(re, im, map);
  const weighted = new Float32Array(length);
  const plain = new Float32Array(length);
  const share = 1 / (4 * length * length);
  for (let y = 0; y < height; y++) {
    const mirrorRow = (height - y) % height * width;
    for (let x = 0; x < width; x++) {
      const at = y * width + x;
      // Z(ω) and Z(−ω) give the DFTs of both real pictures.
      const mirror = mirrorRow + (x === 0 ? 0 : width - x);
      const sum = re[at] + re[mirror];
      const difference = im[at] - im[mirror];
      weighted[at] = 2 * share * (re[at] * im[mirror] + im[at] * re[mirror]);
      plain[at] = share * (sum * sum + difference * difference);
    }
  }
  state.fft(weighted, plain, map, true);
  return { re, im, weighted, plain };
}

/** Solves a positive definite system by elimination, in place. */
function solve(matrix: Float64Array[], values: number[]): number[] {
  const n = values.length;
  for (let pivot = 0; pivot < n; pivot++) {
    for (let row = 0; row < n; row++) {
      if (row === pivot) continue;
      const factor = matrix[row][pivot] / matrix[pivot][pivot];
      for (let column = pivot; column < n; column++) matrix[row][column] -= factor * matrix[pivot][column];
      values[row] -= factor * values[pivot];
    }
  }
  return values.map((value, i) => value / matrix[i][i]);
}

/** The matrix that takes the taps of an even kernel h to R ∗ h at the same lags: R(a − b) + R(a + b), and a ridge. */
function systemOf(map: FeatureMap, correlations: Float32Array, { reach, stride }: Lags, ridge: number): Float64Array[] {
  // Each lag is looked up once, in a square that holds all sums and differences. In small windows this is most of the work.
  const side = 4 * reach + 1;
  const square = new Float64Array(side * side);
  for (let at = 0; at < square.length; at++) {
    square[at] =
      correlations[indexOf(map, (at % side - 2 * reach) * stride, (Math.floor(at / side) - 2 * reach) * stride)];
  }
  const centre = square.length >> 1;
  const places = offsetsOf({ reach, stride: 1 }).map(([x, y]) => y * side + x);
  const all = new Float64Array(places.length ** 2);
  return places.map((place, row) => {
    const entries = all.subarray(row * places.length, (row + 1) * places.length);
    for (let column = 0; column < places.length; column++) {
      entries[column] = square[centre + place - places[column]] + square[centre + place + places[column]];
    }
    entries[row] += ridge;
    return entries;
  });
}

/** The weighted mean of u(p)·u(p ± lag) at each lag, for u = map − mean. */
export function autocovariance(state: State, map: FeatureMap, lags: Lags): Float64Array {
  const { weighted } = correlate(state, map);
  return Float64Array.from(offsetsOf(lags), ([x, y]) => weighted[indexOf(map, x, y)]);
}

/**
 * Multiplies a map's power spectrum by 1 + H, where H is the DFT of an even kernel h on the same lags. That turns its
 * autocovariance R into R + R ∗ h, so h solves a small linear system.
 */
export function matchAutocovariance(
  state: State,
  map: FeatureMap,
  lags: Lags,
  wanted: Float64Array,
  weight: number,
): void {
  const { re, im, weighted, plain } = correlate(state, map);
  const { length } = re;
  const offsets = offsetsOf(lags);
  const ridge = RIDGE * Math.max(plain[0], wanted[0]) + LEAST_RIDGE;
  const matrix = systemOf(map, plain, lags, ridge);
  const taps = solve(matrix, offsets.map(([x, y], i) => wanted[i] - weighted[indexOf(map, x, y)]));
  const kernel = new Float32Array(length);
  offsets.forEach(([x, y], i) => {
    kernel[indexOf(map, x, y)] += taps[i];
    kernel[indexOf(map, -x, -y)] += taps[i];
  });
  state.fft(kernel, weighted.fill(0), map);
  for (let at = 0; at < length; at++) {
    const powerGain = Math.min(MOST_GAIN, Math.max(1 / MOST_GAIN, 1 + kernel[at]));
    const growth = weight * (Math.sqrt(powerGain) - 1) / length;
    re[at] *= growth;
    im[at] *= growth;
  }
  state.fft(re, im, map, true);
  const values = map.read();
  for (let at = 0; at < length; at++) values[at] += re[at];
  map.write(values);
}
