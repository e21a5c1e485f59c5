import type { Image } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";

/** The side of a patch, in pixels. */
export const PATCH_SIDE = 8;
const AREA = PATCH_SIDE * PATCH_SIDE;

/** Patches as rows of `length` coefficients each. */
export interface PatchSet {
  readonly count: number;
  readonly length: number;
  readonly values: Float32Array;
}

/**
 * Up to `limit` patches spread evenly over each picture, in an orthonormal basis (Walsh–Hadamard in space), without
 * their mean brightness, which is the first plane's. Distances are as between pixels, but the coefficients come in
 * order of their energy in the reference, so that the first few already tell most patches apart.
 */
export function patchSets(reference: Image, result: Image, limit: number): [PatchSet, PatchSet] {
  const length = AREA * reference.planes.length;
  const natural = Int32Array.from({ length }, (_, i) => i), energy = new Float64Array(length);
  gather(reference, 500, natural, 0).values.forEach((value, i) => energy[i % length] += value * value);
  const order = natural.sort((i, j) => energy[j] - energy[i]);
  return [gather(reference, limit, order, 1), gather(result, limit, order, 2)];
}

function gather({ width, height, planes }: Image, limit: number, order: Int32Array, seed: number): PatchSet {
  const across = Math.max(1, width - PATCH_SIDE + 1), places = across * Math.max(1, height - PATCH_SIDE + 1);
  const count = Math.min(limit, places), length = order.length, random = seededRandom(seed);
  const values = new Float32Array(count * length), patch = new Float64Array(length);
  // Only a picture smaller than a patch wraps around.
  const offsets = Int32Array.from({ length: AREA }, (_, i) => (i >> 3) % height * width + (i & 7) % width);
  for (let n = 0; n < count; n++) {
    const first = Math.floor(n * places / count), next = Math.floor((n + 1) * places / count);
    const place = first + Math.floor(random() * (next - first));
    const corner = Math.floor(place / across) * width + place % across;
    for (let c = 0; c < planes.length; c++) {
      const plane = planes[c], start = c * AREA;
      for (let i = 0; i < AREA; i++) patch[start + i] = plane[corner + offsets[i]];
      for (let i = 0; i < PATCH_SIDE; i++) hadamard8(patch, start + i * PATCH_SIDE, 1);
      for (let i = 0; i < PATCH_SIDE; i++) hadamard8(patch, start + i, PATCH_SIDE);
    }
    patch[0] = 0;
    for (let i = 0; i < length; i++) values[n * length + i] = patch[order[i]] / PATCH_SIDE;
  }
  return { count, length, values };
}

/** The unnormalised Walsh–Hadamard transform of eight values, `step` apart, in place. */
function hadamard8(v: Float64Array, at: number, step: number): void {
  const v0 = v[at], v1 = v[at + step], v2 = v[at + 2 * step], v3 = v[at + 3 * step];
  const v4 = v[at + 4 * step], v5 = v[at + 5 * step], v6 = v[at + 6 * step], v7 = v[at + 7 * step];
  const a0 = v0 + v1, a1 = v0 - v1, a2 = v2 + v3, a3 = v2 - v3, a4 = v4 + v5, a5 = v4 - v5, a6 = v6 + v7, a7 = v6 - v7;
  const b0 = a0 + a2, b1 = a1 + a3, b2 = a0 - a2, b3 = a1 - a3, b4 = a4 + a6, b5 = a5 + a7, b6 = a4 - a6, b7 = a5 - a7;
  v[at] = b0 + b4;
  v[at + step] = b1 + b5;
  v[at + 2 * step] = b2 + b6;
  v[at + 3 * step] = b3 + b7;
  v[at + 4 * step] = b0 - b4;
  v[at + 5 * step] = b1 - b5;
  v[at + 6 * step] = b2 - b6;
  v[at + 7 * step] = b3 - b7;
}
