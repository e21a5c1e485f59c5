import { halvings, type Plane, type ScaleSum } from "../kernels.ts";
import { blockOf } from "./handles.ts";
import { Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** Begins a job. Returns the words that both kernels of assembly/scales.ts begin with, and the level of the sums. */
function describe(
  queue: Queue,
  { bands, plus }: ScaleSum,
  use: "reads" | "writes",
  seconds?: readonly Plane[],
): [number[], number] {
  const finest = bands[0].width > plus.width ? bands[0] : plus;
  const sumLevel = halvings(finest, plus);
  const levels = Math.max(sumLevel, halvings(finest, bands[bands.length - 1])) + 1;
  const terms: number[] = [];
  // Two pyramids of 4/3 of the finest plane's 4 bytes a sample, one row, and padding for each level.
  queue.needScratch(11 * finest.width * finest.height + 4 * finest.width + 256 * (levels + 1));
  queue.begin();
  bands.forEach((band, i) =>
    terms.push(queue[use](blockOf(band)), seconds ? queue.reads(blockOf(seconds[i])) : 0, halvings(finest, band))
  );
  return [[queue.tables.words(terms), bands.length, finest.width, finest.height, levels], sumLevel];
}

/** See `Kernels.sumScales`. */
export function sumScales(queue: Queue, jobs: readonly (ScaleSum & { opposites?: readonly Plane[] })[]): void {
  for (const job of jobs) {
    const [words, level] = describe(queue, job, "reads", job.opposites);
    queue.add(Task.SumScales, [...words, queue.writes(blockOf(job.plus)), level, 0]);
    queue.add(Task.SumScales, [...words, queue.writes(blockOf(job.minus)), level, 1]);
  }
}

/** See `Kernels.spreadScales`. */
export function spreadScales(
  queue: Queue,
  jobs: readonly (ScaleSum & { gates: readonly Plane[] })[],
  gain: number,
): void {
  for (const job of jobs) {
    const [words, level] = describe(queue, job, "writes", job.gates);
    queue.add(
      Task.SpreadScales,
      [...words, queue.reads(blockOf(job.plus)), queue.reads(blockOf(job.minus)), level],
      gain,
    );
  }
}
