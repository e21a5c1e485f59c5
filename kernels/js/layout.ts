/** Kernels that move samples about: shifts, block means, and padding. */
import type { Plane } from "../kernels.ts";
import { valuesOf } from "./handles.ts";

/** One axis of a padded plane: `own` samples of the picture, then a gap up to `padded`. */
interface Axis {
  readonly own: number;
  readonly padded: number;
  /** The distance between two samples along the axis. */
  readonly step: number;
  /** The lines along the axis, and the distance between their starts. */
  readonly lines: number;
  readonly jump: number;
}

function wrap(index: number, length: number): number {
  return (index % length + length) % length;
}

/** See `Kernels.shift`. */
export function shift(plane: Plane, right: number, down: number): void {
  const { width, height } = plane;
  const before = plane.read();
  const values = valuesOf(plane);
  for (let y = 0; y < height; y++) {
    const row = wrap(y + down, height) * width;
    for (let x = 0; x < width; x++) values[row + wrap(x + right, width)] = before[y * width + x];
  }
}

/** See `Kernels.blockMeans`. */
export function blockMeans(fine: Plane, coarse: Plane): void {
  const values = valuesOf(fine);
  const means = valuesOf(coarse);
  for (let y = 0; y < coarse.height; y++) {
    for (let x = 0; x < coarse.width; x++) {
      const upper = 2 * (y * fine.width + x);
      const lower = upper + fine.width;
      means[y * coarse.width + x] = (values[upper] + values[upper + 1] + values[lower] + values[lower + 1]) / 4;
    }
  }
}

/** Rises smoothly from 0 to 1 over the middle half of a gap. */
function fadeAt(t: number, gap: number): number {
  const along = Math.min(1, Math.max(0, 2 * (t + 0.5) / gap - 0.5));
  return along * along * (3 - 2 * along);
}

/** Fills the gap, fading from the picture's continuation to what comes before its start. */
function bridge(values: Float32Array, { own, padded, step, lines, jump }: Axis): void {
  const gap = padded - own;
  for (let t = 0; t < gap; t++) {
    const fade = fadeAt(t, gap);
    const after = t % own * step;
    const before = wrap(t - gap, own) * step;
    for (let start = 0; start < lines * jump; start += jump) {
      values[start + (own + t) * step] = (1 - fade) * values[start + after] + fade * values[start + before];
    }
  }
}

/** See `Kernels.pad`. */
export function pad(from: Plane, to: Plane): void {
  const { width, height } = from;
  const source = valuesOf(from);
  const values = valuesOf(to);
  for (let y = 0; y < height; y++) values.set(source.subarray(y * width, (y + 1) * width), y * to.width);
  bridge(values, { own: width, padded: to.width, step: 1, lines: height, jump: to.width });
  bridge(values, { own: height, padded: to.height, step: to.width, lines: to.width, jump: 1 });
}

/**
 * The samples around the seam have a second copy in the gap. Coarse grids sample the two differently, so their changes
 * differ. Fading from one to the other, over an eighth of the gap, keeps that from becoming a step.
 */
function fold(values: Float32Array, { own, padded, step, lines, jump }: Axis): void {
  const reach = Math.min((padded - own) >> 3, own >> 1);
  for (let t = 0; t < reach; t++) {
    const share = (1 - (t + 0.5) / reach) / 2;
    for (const [sample, copy] of [[t, own + t], [own - 1 - t, padded - 1 - t]]) {
      for (let start = 0; start < lines * jump; start += jump) {
        values[start + sample * step] += share * (values[start + copy * step] - values[start + sample * step]);
      }
    }
  }
}

function addCorner(from: Plane, to: Plane): void {
  const change = valuesOf(from);
  const values = valuesOf(to);
  for (let y = 0; y < to.height; y++) {
    for (let x = 0; x < to.width; x++) values[y * to.width + x] += change[y * from.width + x];
  }
}

/** See `Kernels.addFolded`. */
export function addFolded(from: Plane, to: Plane): void {
  const { width, height } = to;
  const change = valuesOf(from);
  fold(change, { own: width, padded: from.width, step: 1, lines: from.height, jump: from.width });
  fold(change, { own: height, padded: from.height, step: from.width, lines: width, jump: 1 });
  addCorner(from, to);
}

/** The transpose of `bridge`: each sample of the gap goes back to the two that it was made of. */
function unbridge(values: Float32Array, { own, padded, step, lines, jump }: Axis): void {
  const gap = padded - own;
  for (let t = 0; t < gap; t++) {
    const fade = fadeAt(t, gap);
    for (let start = 0; start < lines * jump; start += jump) {
      const value = values[start + (own + t) * step];
      values[start + t % own * step] += (1 - fade) * value;
      values[start + wrap(t - gap, own) * step] += fade * value;
    }
  }
}

/** See `Kernels.addPadTranspose`. */
export function addPadTranspose(from: Plane, to: Plane): void {
  const { width, height } = to;
  unbridge(valuesOf(from), { own: height, padded: from.height, step: from.width, lines: from.width, jump: 1 });
  unbridge(valuesOf(from), { own: width, padded: from.width, step: 1, lines: height, jump: from.width });
  addCorner(from, to);
}

/** See `Kernels.addToBlocks`. */
export function addToBlocks(coarse: Plane, fine: Plane): void {
  const values = valuesOf(coarse);
  const sums = valuesOf(fine);
  for (let y = 0; y < 2 * coarse.height; y++) {
    for (let x = 0; x < 2 * coarse.width; x++) sums[y * fine.width + x] += values[(y >> 1) * coarse.width + (x >> 1)];
  }
}
