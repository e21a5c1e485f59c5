import type { Image } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";

/** The side of a patch, in pixels. */
export const PATCH_SIDE = 8;
const AREA = PATCH_SIDE * PATCH_SIDE;

/** Enough patches to put the coefficients in order. */
const ORDERING_PATCHES = 500;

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
  const natural = Int32Array.from({ length }, (_, i) => i);
  const energy = new Float64Array(length);
  const { values } = gather(reference, ORDERING_PATCHES, natural, 0);
  for (let i = 0; i < values.length; i++) energy[i % length] += values[i] * values[i];
  const order = natural.sort((i, j) => energy[j] - energy[i]);
  return [gather(reference, limit, order, 1), gather(result, limit, order, 2)];
}

function gather({ width, height, planes }: Image, limit: number, order: Int32Array, seed: number): PatchSet {
  const across = Math.max(1, width - PATCH_SIDE + 1);
  const places = across * Math.max(1, height - PATCH_SIDE + 1);
  const count = Math.min(limit, places);
  const length = order.length;
  const random = seededRandom(seed);
  const values = new Float32Array(count * length);
  const patch = new Float64Array(length);
  // Only a picture smaller than a patch wraps around.
  const offsets = Int32Array.from({ length: AREA }, (_, i) => (i >> 3) % height * width + (i & 7) % width);
  for (let n = 0; n < count; n++) {
    const first = Math.floor(n * places / count);
    const next = Math.floor((n + 1) * places / count);
    const place = first + Math.floor(random() * (next - first));
    const corner = Math.floor(place / across) * width + place % across;
    for (let c = 0; c < planes.length; c++) {
      const plane = planes[c];
      const start = c * AREA;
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
  for (let span = step; span < PATCH_SIDE * step; span *= 2) {
    for (let block = at; block < at + PATCH_SIDE * step; block += 2 * span) {
      for (let first = block; first < block + span; first += step) {
        const second = v[first + span];
        v[first + span] = v[first] - second;
        v[first] += second;
      }
    }
  }
}
