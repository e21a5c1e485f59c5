/** Masks are planes of 1 where a pixel is marked and 0 elsewhere. All of these treat the picture as periodic. */
import type { Size } from "./image.ts";

/** The mean over a square of side 2·radius + 1 around each pixel. */
export function boxBlur(plane: Float32Array, { width, height }: Size, radius: number): Float32Array {
  for (const [n, step, lines, jump] of [[width, 1, height, width], [height, width, width, 1]]) {
    const from = plane, to = plane = new Float32Array(from.length);
    for (let start = 0; start < lines * jump; start += jump) {
      const at = (i: number): number => from[start + (i % n + n) % n * step];
      let sum = 0;
      for (let i = -radius; i < radius; i++) sum += at(i);
      for (let i = 0; i < n; i++) {
        sum += at(i + radius);
        to[start + i * step] = sum / (2 * radius + 1);
        sum -= at(i - radius);
      }
    }
  }
  return plane;
}

/** Marks every pixel within `radius` of a marked one. */
export function dilate(mask: Float32Array, size: Size, radius: number): Float32Array {
  const least = 0.5 / (2 * radius + 1) ** 2;
  return boxBlur(mask, size, radius).map((share) => share > least ? 1 : 0);
}

/** Marks the pixels that were not marked. */
export function invert(mask: Float32Array): Float32Array {
  return mask.map((marked) => 1 - marked);
}

/** The mean of a plane over each cell of a grid that is no finer. Cell (x, y) is centred on sample (x, y) × the ratio. */
export function shrink(plane: Float32Array, from: Size, to: Size): Float32Array {
  const sums = new Float32Array(to.width * to.height), counts = new Float32Array(sums.length);
  for (let y = 0; y < from.height; y++) {
    const row = Math.round(y * to.height / from.height) % to.height * to.width;
    for (let x = 0; x < from.width; x++) {
      const cell = row + Math.round(x * to.width / from.width) % to.width;
      sums[cell] += plane[y * from.width + x];
      counts[cell]++;
    }
  }
  return sums.map((sum, cell) => sum / counts[cell]);
}

/** Fills a hole smoothly from the pixels around it. What the hole held is never read. */
export function fillHole(plane: Float32Array, hole: Float32Array, size: Size): Float32Array {
  const known = invert(hole), values = plane.map((value, at) => hole[at] ? 0 : value);
  const sums = new Float64Array(plane.length), totals = new Float64Array(plane.length);
  let blurred: Float32Array = values, share: Float32Array = known;
  // Ever wider means of the known pixels, each counting far less than the one before.
  for (let radius = 1; radius < 2 * Math.max(size.width, size.height); radius *= 2) {
    blurred = boxBlur(blurred, size, radius);
    share = boxBlur(share, size, radius);
    for (let at = 0; at < plane.length; at++) {
      if (share[at] < 1e-6) continue;
      sums[at] += blurred[at] / radius ** 2;
      totals[at] += share[at] / radius ** 2;
    }
  }
  return values.map((value, at) => hole[at] ? sums[at] / (totals[at] || 1) : value);
}
