/** Shares work between processes that do not talk to each other. */

/** Share `index` of `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** A shard's part of a list. Each round of dealing starts one shard later, so that no shard gets all of one slow kind. */
export function shareOf<T>(all: readonly T[], { index, count }: Shard): T[] {
  return all.filter((_, i) => (i + Math.floor(i / count)) % count === index - 1);
}
