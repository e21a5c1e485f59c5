/** Masks are planes of 1 where a pixel is marked and 0 elsewhere. All but `grow` treat the picture as periodic. */
import type { Size } from "./image.ts";
import { spreadInto } from "./spread.ts";

/** The index of each place from −radius to length + radius, on a circle. */
function wrappedPlaces(length: number, radius: number): Int32Array {
  return new Int32Array(length + 2 * radius + 1).map((_, i) => ((i - radius) % length + length) % length);
}

/** The mean over a square of side 2·radius + 1 around each pixel. Both passes go along rows, to stay in the cache. */
export function boxBlur(plane: Float32Array, { width, height }: Size, radius: number): Float32Array {
  const side = 2 * radius + 1;
  const across = new Float32Array(plane.length);
  const columns = wrappedPlaces(width, radius);
  for (let start = 0; start < plane.length; start += width) {
    let sum = 0;
    for (let i = 0; i < side; i++) sum += plane[start + columns[i]];
    for (let x = 0; x < width; x++) {
      across[start + x] = sum / side;
      sum += plane[start + columns[x + side]] - plane[start + columns[x]];
    }
  }
  const blurred = new Float32Array(plane.length);
  const rows = wrappedPlaces(height, radius);
  const sums = new Float64Array(width);
  for (let i = 0; i < side; i++) for (let x = 0; x < width; x++) sums[x] += across[rows[i] * width + x];
  for (let y = 0; y < height; y++) {
    const entering = rows[y + side] * width;
    const leaving = rows[y] * width;
    for (let x = 0; x < width; x++) {
      blurred[y * width + x] = sums[x] / side;
      sums[x] += across[entering + x] - across[leaving + x];
    }
  }
  return blurred;
}

/** Marks every pixel within a square of `radius` around a marked one. */
export function dilate(mask: Float32Array, size: Size, radius: number): Float32Array {
  const least = 0.5 / (2 * radius + 1) ** 2;
  const shares = boxBlur(mask, size, radius);
  for (let at = 0; at < shares.length; at++) shares[at] = Number(shares[at] > least);
  return shares;
}

/** Marks every pixel within a circle of `radius` around a marked one. It stops at the borders. */
export function grow(mask: Float32Array, { width, height }: Size, radius: number): Float32Array {
  // First the distance to the nearest mark in the same column, from above and then from below.
  const grown = new Float32Array(mask.length);
  for (let at = 0; at < mask.length; at++) if (!mask[at]) grown[at] = at < width ? Infinity : grown[at - width] + 1;
  for (let at = mask.length - width - 1; at >= 0; at--) grown[at] = Math.min(grown[at], grown[at + width] + 1);
  // A mark at that distance covers a chord of the row. Count where the chords start and end.
  const changes = new Int32Array(width + 1);
  for (let y = 0; y < height; y++) {
    const row = grown.subarray(y * width, (y + 1) * width);
    changes.fill(0);
    for (let x = 0; x < width; x++) {
      if (row[x] > radius) continue;
      const reach = Math.floor(Math.sqrt(radius ** 2 - row[x] ** 2));
      changes[Math.max(0, x - reach)]++;
      changes[Math.min(width, x + reach + 1)]--;
    }
    for (let x = 0, chords = 0; x < width; x++) {
      chords += changes[x];
      row[x] = Number(chords > 0);
    }
  }
  return grown;
}

/** Marks the pixels that were not marked. */
export function invert(mask: Float32Array): Float32Array {
  const inverse = new Float32Array(mask.length);
  for (let at = 0; at < mask.length; at++) inverse[at] = 1 - mask[at];
  return inverse;
}

/** Marks what any of some masks does. One alone comes back itself, and none gives none. */
export function union(...masks: readonly (Float32Array | undefined)[]): Float32Array | undefined {
  const [first, ...others] = masks.filter((mask) => mask !== undefined);
  if (!others.length) return first;
  const all = first.slice();
  for (const mask of others) for (let at = 0; at < all.length; at++) if (mask[at]) all[at] = 1;
  return all;
}

/** The mean of a plane over each cell of a grid that is no finer. Cell (x, y) is centred on sample (x, y) × the ratio. */
export function shrink(plane: Float32Array, from: Size, to: Size): Float32Array {
  const sums = new Float32Array(to.width * to.height);
  const counts = new Float32Array(sums.length);
  const columns = new Int32Array(from.width).map((_, x) => Math.round(x * to.width / from.width) % to.width);
  for (let y = 0; y < from.height; y++) {
    const row = Math.round(y * to.height / from.height) % to.height * to.width;
    for (let x = 0; x < from.width; x++) {
      sums[row + columns[x]] += plane[y * from.width + x];
      counts[row + columns[x]]++;
    }
  }
  for (let cell = 0; cell < sums.length; cell++) sums[cell] /= counts[cell];
  return sums;
}

/** Fills a hole smoothly from the pixels around it. What the hole held is never read. */
export function fillHole(plane: Float32Array, hole: Float32Array, size: Size): Float32Array {
  return spreadInto(plane, hole, size, "periodic");
}
