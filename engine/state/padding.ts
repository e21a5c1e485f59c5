/**
 * A pyramid needs sides that can be halved. A picture with other sides is continued periodically onto a larger grid,
 * where only its own pixels have weight, so its statistics mean what they mean at any size and it still tiles.
 */
import type { Grid, Kernels, Plane } from "../../kernels/kernels.ts";
import { fastLength } from "../../kernels/sizes.ts";
import { Domain } from "./domain.ts";

/** The grid that holds a picture's pyramid: its own if it can, else one that is larger by at least `gap`. */
export function paddedGrid({ width, height }: Grid, halvings: number, gap: number): Grid {
  const pad = (side: number): number =>
    !halvings || fastLength(side, 1 << halvings) === side ? side : fastLength(side + gap, 1 << halvings);
  return { width: pad(width), height: pad(height) };
}

/** A domain on a larger grid, with no weight outside the original. */
export function paddedDomain(domain: Domain, grid: Grid): Domain {
  const { width, height } = domain.grid, own = domain.weightsAt(0)?.values;
  if (grid.width === width && grid.height === height) return domain;
  const weights = new Float32Array(grid.width * grid.height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) weights[y * grid.width + x] = own ? own[y * width + x] : 1;
  }
  return new Domain(domain.kernels, grid, weights);
}

/** Fills the gap after n samples, fading from their continuation to what comes before their start. */
function bridge(values: Float32Array, n: number, padded: number, step: number, lines: number, jump: number): void {
  const gap = padded - n;
  for (let t = 0; t < gap; t++) {
    const along = Math.min(1, Math.max(0, 2 * (t + 0.5) / gap - 0.5)), fade = along * along * (3 - 2 * along);
    const after = t % n * step, before = ((t - gap) % n + n) % n * step, to = (n + t) * step;
    for (let start = 0; start < lines * jump; start += jump) {
      values[start + to] = (1 - fade) * values[start + after] + fade * values[start + before];
    }
  }
}

/** Copies a periodic plane into the corner of one that is no smaller, and continues it over the rest. */
export function extend(kernels: Kernels, from: Plane, to: Plane): void {
  if (from.width === to.width && from.height === to.height) return kernels.combine(to, 1, from, 0, from);
  const { width, height, values: source } = from, { values } = to;
  for (let y = 0; y < height; y++) values.set(source.subarray(y * width, (y + 1) * width), y * to.width);
  bridge(values, width, to.width, 1, height, to.width);
  bridge(values, height, to.height, to.width, to.width, 1);
}

/**
 * Around the seam, n samples have a second copy in the gap. Coarse grids sample the two differently, so their changes
 * differ. Fading from one to the other keeps that from becoming a step.
 */
function fold(values: Float32Array, n: number, padded: number, step: number, lines: number, jump: number): void {
  const reach = Math.min(padded - n >> 3, n >> 1);
  for (let t = 0; t < reach; t++) {
    const share = (1 - (t + 0.5) / reach) / 2;
    for (const [own, copy] of [[t, n + t], [n - 1 - t, padded - 1 - t]]) {
      for (let start = 0; start < lines * jump; start += jump) {
        values[start + own * step] += share * (values[start + copy * step] - values[start + own * step]);
      }
    }
  }
}

/** The way back from `extend`: adds a change, which it may spoil, to a plane that is no larger. */
export function addFolded(kernels: Kernels, from: Plane, to: Plane): void {
  if (from.width === to.width && from.height === to.height) return kernels.combine(to, 1, to, 1, from);
  const { width, height, values } = to, source = from.values;
  fold(source, width, from.width, 1, from.height, from.width);
  fold(source, height, from.height, from.width, width, 1);
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = y * width, fromAt = y * from.width; x < width; x++) values[at++] += source[fromAt++];
  }
}
