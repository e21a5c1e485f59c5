// The two products in which the time goes, cut into the register tiles that scripts/unroll.ts writes out.
import { HELD_STEPS } from "../protocol";
import { dotHeld4, dotHeld6, holdFactors4, holdFactors6, holdRows4, holdRows6, mixHeld4, mixHeld6 } from "./unrolled";

/** The height of the next tile, when so many rows are left. The last tile may pass the end by up to three. */
function heightFor(rows: usize): usize {
  return rows <= 4 || rows == 7 || rows == 8 ? 4 : 6;
}

/** The steps of the next run, such that the runs which are left are of one length. */
function stepsFor(left: usize): usize {
  const runs = (left + HELD_STEPS - 1) / HELD_STEPS;
  return (left + runs - 1) / runs;
}

/** out[i][j] += left[i] · right[j], for first ≤ i < end and j ≤ i. It spoils a few entries above the diagonal. */
export function addLowerDots(
  left: usize,
  right: usize,
  pitch: usize,
  bytes: usize,
  first: usize,
  end: usize,
  out: usize,
  outPitch: usize,
): void {
  for (let x: usize = 0; x < bytes;) {
    const steps = stepsFor((bytes - x + 15) >> 4);
    for (let i = first; i < end; i += heightFor(end - i)) {
      const held = left + i * pitch + x;
      const sums = out + i * outPitch;
      const rows = min(heightFor(end - i), end - i);
      if (rows <= 4) {
        holdRows4(held, pitch, steps);
        dotHeld4(right + x, pitch, steps, i + rows, sums, outPitch, rows);
      } else {
        holdRows6(held, pitch, steps);
        dotHeld6(right + x, pitch, steps, i + rows, sums, outPitch, rows);
      }
    }
    x += 16 * steps;
  }
}

/** out = aᵀb, or out plus that, for a of depth × rows and b of depth × bytes. It fills whole tiles, which are 32 bytes wide. */
export function product(
  a: usize,
  aPitch: usize,
  b: usize,
  out: usize,
  pitch: usize,
  rows: usize,
  depth: usize,
  bytes: usize,
  adding: bool = false,
): void {
  for (let i: usize = 0; i < rows; i += heightFor(rows - i)) {
    for (let k: usize = 0; k < depth; k += stepsFor(depth - k)) {
      const steps = stepsFor(depth - k);
      const held = a + k * aPitch + 4 * i;
      if (heightFor(rows - i) == 4) {
        holdFactors4(held, aPitch, steps);
        mixHeld4(b + k * pitch, out + i * pitch, pitch, steps, bytes, adding || k > 0);
      } else {
        holdFactors6(held, aPitch, steps);
        mixHeld6(b + k * pitch, out + i * pitch, pitch, steps, bytes, adding || k > 0);
      }
    }
  }
}
