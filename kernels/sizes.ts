/** The radices of a length's FFT passes, with a radix of 2 last; undefined if it has a prime factor above 13. */
export function radicesOf(length: number): number[] | undefined {
  const radices: number[] = [];
  for (const radix of [13, 11, 7, 5, 3, 4, 2]) {
    while (length % radix === 0) {
      radices.push(radix);
      length /= radix;
    }
  }
  return length === 1 ? radices : undefined;
}

/** The least length from `least` up that is a multiple of `multiple` and has a fast FFT. */
export function fastLength(least: number, multiple: number): number {
  let length = Math.ceil(least / multiple) * multiple;
  while (!radicesOf(length)) length += multiple;
  return length;
}

/** Splits items into runs whose sizes add up to no more than `budget`, or of one item. */
export function batches<T>(items: readonly T[], sizeOf: (item: T) => number, budget: number): T[][] {
  const runs: T[][] = [];
  let room = -1;
  for (const item of items) {
    const size = sizeOf(item);
    if (size > room) {
      runs.push([]);
      room = budget;
    }
    runs[runs.length - 1].push(item);
    room -= size;
  }
  return runs;
}
