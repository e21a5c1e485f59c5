import { halvings, type Plane, type ScaleSum } from "../kernels.ts";
import { Task } from "./protocol.ts";
import { addressOf, type Queue } from "./queue.ts";

/** The words that both kernels of assembly/scales.ts begin with, and the level of the sums. */
function describe(queue: Queue, { bands, plus }: ScaleSum, seconds?: readonly Plane[]): [number[], number] {
  const finest = bands[0].width > plus.width ? bands[0] : plus, sumLevel = halvings(finest, plus);
  const levels = Math.max(sumLevel, halvings(finest, bands[bands.length - 1])) + 1;
  const terms = bands.flatMap((
    band,
    i,
  ) => [addressOf(band.values), addressOf(seconds?.[i].values), halvings(finest, band)]);
  queue.needScratch(11 * finest.values.length + 4 * finest.width + 256 * (levels + 1));
  return [[queue.table(terms), bands.length, finest.width, finest.height, levels], sumLevel];
}

/** See `Kernels.sumScales`. */
export function sumScales(queue: Queue, jobs: readonly (ScaleSum & { opposites?: readonly Plane[] })[]): void {
  for (const job of jobs) {
    const [words, level] = describe(queue, job, job.opposites);
    queue.add(Task.SumScales, [...words, addressOf(job.plus.values), level, 0]);
    queue.add(Task.SumScales, [...words, addressOf(job.minus.values), level, 1]);
  }
  queue.run();
}

/** See `Kernels.spreadScales`. */
export function spreadScales(
  queue: Queue,
  jobs: readonly (ScaleSum & { gates: readonly Plane[] })[],
  gain: number,
): void {
  for (const job of jobs) {
    const [words, level] = describe(queue, job, job.gates);
    queue.add(Task.SpreadScales, [...words, addressOf(job.plus.values), addressOf(job.minus.values), level], gain);
  }
  queue.run();
}
