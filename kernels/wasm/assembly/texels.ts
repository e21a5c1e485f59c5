// Planes as texels: four bytes for each sample. ../../js/patch_search.ts defines it.
import { word } from "./simd";

/** A job, as ../patch_search.ts writes it. */
@unmanaged
export class Packing {
  planes: usize;
  count: usize;
  /** For each byte of a texel: a float for each plane, then an offset. */
  projection: usize;
  width: usize;
  height: usize;
  texels: usize;
  /** The texels in a row. Those beyond the planes' width, and the rows beyond their height, wrap around. */
  pitch: usize;
}

/** The job at an address. */
export function packingAt(address: usize): Packing {
  return changetype<Packing>(address);
}

/** Rounds four sums to bytes. Adding 2²³ leaves a whole number in a float's lowest bits. */
function toBytes(sums: v128): v128 {
  const clamped = f32x4.pmin(f32x4.splat(255), f32x4.pmax(f32x4.splat(0), sums));
  return v128.and(f32x4.add(clamped, f32x4.splat(8388608)), i32x4.splat(255));
}

/** The texels of four samples. Its products are not fused, so that every processor rounds them alike. */
function packFour(job: Packing, offset: usize): v128 {
  const row = 4 * (job.count + 1);
  let factors = job.projection;
  let first = v128.load32_splat(factors + row - 4);
  let second = v128.load32_splat(factors + 2 * row - 4);
  let third = v128.load32_splat(factors + 3 * row - 4);
  let fourth = v128.load32_splat(factors + 4 * row - 4);
  for (let plane: usize = 0; plane < job.count; plane++, factors += 4) {
    const values = v128.load(word(job.planes, plane) + offset);
    first = f32x4.add(first, f32x4.mul(values, v128.load32_splat(factors)));
    second = f32x4.add(second, f32x4.mul(values, v128.load32_splat(factors + row)));
    third = f32x4.add(third, f32x4.mul(values, v128.load32_splat(factors + 2 * row)));
    fourth = f32x4.add(fourth, f32x4.mul(values, v128.load32_splat(factors + 3 * row)));
  }
  const low = v128.or(toBytes(first), i32x4.shl(toBytes(second), 8));
  const high = v128.or(i32x4.shl(toBytes(third), 16), i32x4.shl(toBytes(fourth), 24));
  return v128.or(low, high);
}

/** Fills the rows of texels from `from` up to `to`. Scratch is a row of the planes, and one vector. */
export function packTexels(job: Packing, from: usize, to: usize, scratch: usize): void {
  const bytes: usize = 4 * job.width;
  const pitchBytes: usize = 4 * job.pitch;
  for (let y = from; y < to; y++) {
    const start = y % job.height * bytes;
    for (let x: usize = 0; x < bytes; x += 16) v128.store(scratch + x, packFour(job, start + x));
    for (let x: usize = 0; x < pitchBytes; x += bytes) {
      memory.copy(job.texels + y * pitchBytes + x, scratch, min(bytes, pitchBytes - x));
    }
  }
}
