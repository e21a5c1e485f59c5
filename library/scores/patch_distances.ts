import { seededRandom } from "../../image/random.ts";
import type { PatchSet } from "./patch_set.ts";

const QUERIES = 200;
/** Coefficients that are compared before the rest of a patch is fetched. */
const HEAD = 8;
const DIRECTIONS = 32;
/** Directions lie among this many leading coefficients, which hold most of the energy. */
const DIRECTION_LENGTH = 32;
const BINS = 1024;
/** The least contrast that a distance is divided by, so that flat pictures score finitely: one 8-bit level. */
const LEVEL = 1 / 255;

/** The RMS distance from a patch to its nearest twin in the other set, both ways, over the reference's RMS patch. */
export function nearestPatchDistance(reference: PatchSet, result: PatchSet): number {
  const { values, count, length } = reference;
  let energy = 0;
  for (let i = 0; i < values.length; i++) energy += values[i] * values[i];
  const bothWays = (meanSquaredGap(reference, result) + meanSquaredGap(result, reference)) / 2;
  return Math.sqrt(bothWays / Math.max(energy / count, length * LEVEL * LEVEL));
}

function meanSquaredGap(from: PatchSet, to: PatchSet): number {
  const { length } = from;
  const queries = Math.min(QUERIES, from.count);
  const random = seededRandom(3);
  // Packed apart, the heads of all candidates stay in the cache.
  const heads = new Float32Array(to.count * HEAD).map((_, i) => to.values[Math.floor(i / HEAD) * length + i % HEAD]);
  let total = 0;
  for (let q = 0; q < queries; q++) {
    const start = length * (queries === from.count ? q : Math.floor((q + random()) * from.count / queries));
    total += nearest(from.values.subarray(start, start + length), heads, to);
  }
  return total / queries;
}

/** The least squared distance to any candidate. It is exact: a sum is dropped only once it passes the best so far. */
function nearest(query: Float32Array, heads: Float32Array, { values, count, length }: PatchSet): number {
  const [q0, q1, q2, q3, q4, q5, q6, q7] = query;
  let best = Infinity;
  for (let n = 0; n < count; n++) {
    const at = n * HEAD;
    const d0 = q0 - heads[at];
    const d1 = q1 - heads[at + 1];
    const d2 = q2 - heads[at + 2];
    const d3 = q3 - heads[at + 3];
    const d4 = q4 - heads[at + 4];
    const d5 = q5 - heads[at + 5];
    const d6 = q6 - heads[at + 6];
    const d7 = q7 - heads[at + 7];
    let sum = d0 * d0 + d1 * d1 + d2 * d2 + d3 * d3 + (d4 * d4 + d5 * d5 + d6 * d6 + d7 * d7);
    for (let i = HEAD, j = n * length + HEAD; sum < best && i < length; i += 4, j += 4) {
      const e0 = query[i] - values[j];
      const e1 = query[i + 1] - values[j + 1];
      const e2 = query[i + 2] - values[j + 2];
      const e3 = query[i + 3] - values[j + 3];
      sum += e0 * e0 + e1 * e1 + (e2 * e2 + e3 * e3);
    }
    if (sum < best) best = sum;
  }
  return best;
}

/**
 * The sliced Wasserstein distance between the sets, over the mean size of the reference's projections. A direction
 * joins two reference patches, so that slices cut where the texture varies.
 */
export function slicedDistance(reference: PatchSet, result: PatchSet): number {
  const random = seededRandom(4);
  const anyPatch = ({ values, count, length }: PatchSet): Float32Array =>
    values.subarray(Math.floor(random() * count) * length).subarray(0, DIRECTION_LENGTH);
  // A flat reference offers no direction, so the result's patches stand in.
  const varies = reference.values.some((value, i) => Math.abs(value - reference.values[i % reference.length]) > LEVEL);
  const source = varies ? reference : result;
  const [ours, theirs] = [reference, result].map(leading);
  let gap = 0;
  let size = 0;
  for (let d = 0; d < DIRECTIONS; d++) {
    const tail = anyPatch(source);
    const direction = anyPatch(source).map((value, i) => value - tail[i]);
    const a = project(ours, direction);
    const b = project(theirs, direction);
    let extent = 0;
    for (let i = 0; i < a.length; i++) extent += Math.abs(a[i]);
    gap += wasserstein(a, b);
    size += Math.max(extent / a.length, LEVEL * Math.hypot(...direction));
  }
  return size > 0 ? gap / size : 0;
}

function leading({ values, count, length }: PatchSet): Float32Array {
  const out = new Float32Array(count * DIRECTION_LENGTH);
  for (let n = 0; n < count; n++) {
    for (let i = 0; i < DIRECTION_LENGTH; i++) out[n * DIRECTION_LENGTH + i] = values[n * length + i];
  }
  return out;
}

function project(rows: Float32Array, direction: Float32Array): Float64Array {
  const out = new Float64Array(rows.length / DIRECTION_LENGTH);
  for (let n = 0, j = 0; n < out.length; n++) {
    let sum = 0;
    for (let i = 0; i < DIRECTION_LENGTH; i += 4, j += 4) {
      sum += direction[i] * rows[j] + direction[i + 1] * rows[j + 1] +
        (direction[i + 2] * rows[j + 2] + direction[i + 3] * rows[j + 3]);
    }
    out[n] = sum;
  }
  return out;
}

/** W₁ = ∫ |F − G|, from histograms, which spares sorting. */
function wasserstein(a: Float64Array, b: Float64Array): number {
  let reach = 0;
  for (let i = 0; i < a.length; i++) reach = Math.max(reach, Math.abs(a[i]));
  for (let i = 0; i < b.length; i++) reach = Math.max(reach, Math.abs(b[i]));
  if (reach === 0) return 0;
  const binWidth = 2 * reach / BINS;
  const excess = new Float64Array(BINS + 1);
  for (let i = 0; i < a.length; i++) excess[Math.round((a[i] + reach) / binWidth)] += 1 / a.length;
  for (let i = 0; i < b.length; i++) excess[Math.round((b[i] + reach) / binWidth)] -= 1 / b.length;
  let carried = 0;
  let work = 0;
  for (let bin = 0; bin < BINS; bin++) {
    carried += excess[bin];
    work += Math.abs(carried);
  }
  return work * binWidth;
}
