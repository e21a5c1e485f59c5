import type { Band, ForwardJob, Grid, InverseJob, Plane, Spectrum } from "../kernels.ts";
import { batches } from "../sizes.ts";
import { FftPlans } from "./fft_plan.ts";
import { blockOf, HeldPlane } from "./handles.ts";
import type { Block } from "./heap.ts";
import { Half, Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";
import { type HeldFilter, stripFloats, toRows } from "./strips.ts";

/** One task sums this many pairs of bands. It is fixed, so that the order of the sum is too. */
const PAIRS_PER_SUM = 3;

/** The bands whose partial sums are held at once. */
const BANDS_PER_BATCH = 100;

/** The least samples of a transform that are worth a task of their own. */
const LEAST_SHARE = 4096;

/** A band in a table is three addresses: its plane's, and those of its filter's two parts. */
const BAND_BYTES = 12;

/** A sum of some bands' adjoints, on their grid. */
interface PartialSum {
  readonly block: Block;
  readonly grid: Grid;
}

/** The bytes of the nine lines that a transform works in. An element is 32 bytes, and a line has up to 8 to spare. */
function linesBytes({ width, height }: Grid): number {
  return 9 * 32 * (Math.max(width, height) + 8);
}

/** The bytes of a half-done transform: a complex float for each sample, and for the padding of assembly/fft_plane.ts. */
function middleBytes({ width, height }: Grid): number {
  return 8 * (width + 12) * (height + 12);
}

/** Splits bands by grid, the finest first. */
function byGrid(bands: readonly Band[]): Band[][] {
  const grids: Band[][] = [];
  for (const band of bands) {
    const same = grids.find(([other]) => other.plane.width === band.plane.width);
    if (same) same.push(band);
    else grids.push([band]);
  }
  return grids.sort(([a], [b]) => b.plane.width - a.plane.width);
}

/** The Fourier half of the backend: it turns jobs into tasks for assembly/convolve.ts. */
export class Convolver {
  readonly plans: FftPlans;

  constructor(private readonly queue: Queue) {
    this.plans = new FftPlans(queue.heap);
  }

  /** See `Kernels.fft`. */
  fft(re: Float32Array, im: Float32Array, grid: Grid, inverse: boolean): void {
    const { queue } = this;
    const parts = inverse ? [im, re] : [re, im];
    const inputs = parts.map((part) => queue.heap.take(part.length));
    const strips = queue.heap.take(2 * stripFloats(grid));
    inputs.forEach((input, i) => queue.floats(input).set(parts[i]));
    queue.begin();
    this.#addWhole(Task.Spectrum, grid, [...inputs.map((input) => queue.reads(input)), queue.writes(strips)], 1);
    queue.then();
    // In a spectrum, a vector of real parts and one of imaginary parts take turns.
    inputs.forEach((input, i) => toRows(queue, strips.address + 16 * i, 32, grid, input));
    inputs.forEach((input, i) => parts[i].set(queue.floats(input)));
  }

  /** See `Kernels.spectra`. */
  spectra(planes: readonly Plane[]): Spectrum[] {
    const { queue } = this;
    return planes.map((plane) => {
      const spectrum = new HeldPlane(queue, plane, 2 * stripFloats(plane));
      queue.begin();
      this.#addWhole(
        Task.Spectrum,
        plane,
        [queue.reads(blockOf(plane)), 0, queue.writes(spectrum.block)],
        planes.length,
      );
      return spectrum;
    });
  }

  /** See `Kernels.forward`. */
  forward(jobs: readonly ForwardJob[]): void {
    const { queue } = this;
    for (const { source, bands } of jobs) {
      queue.begin();
      const spectrum = queue.reads(blockOf(source));
      for (const same of byGrid(bands)) {
        const pairs = this.#pairsOf(same, "writes");
        for (let i = 0; i < same.length; i += 2) {
          this.#add(Task.Forward, same[0].plane, spectrum, source.width, source.height, pairs + BAND_BYTES * i);
        }
      }
    }
  }

  /** See `Kernels.inverse`. */
  inverse(jobs: readonly InverseJob[]): void {
    const { queue } = this;
    for (const batch of batches(jobs, ({ bands }) => bands.length, BANDS_PER_BATCH)) {
      queue.heap.scope(() => {
        const sums = batch.map(({ bands }) => this.#addAdjoints(bands));
        batch.forEach((job, i) => this.#addFinish(job, sums[i], batch.length));
      });
    }
  }

  /** Adds the task that totals a job's partial sums and takes them back to space. A zero ends its list of them. */
  #addFinish({ source, gain, less, out }: InverseJob, sums: readonly PartialSum[], transforms: number): void {
    const { queue } = this;
    queue.begin();
    const words = [
      queue.reads(blockOf(source)),
      (gain as HeldFilter).reAt,
      (less as HeldFilter).reAt,
      queue.writes(blockOf(out)),
    ];
    for (const { block, grid } of sums) words.push(queue.reads(block), grid.width, grid.height);
    this.#addWhole(Task.Finish, source, [...words, 0], transforms);
  }

  /** The table of assembly/convolve.ts for bands in pairs. An odd one out is paired with nothing. */
  #pairsOf(bands: readonly Band[], use: "reads" | "writes"): number {
    const words: number[] = [];
    for (const { plane, filter } of bands) {
      words.push(this.queue[use](blockOf(plane)), (filter as HeldFilter).reAt, (filter as HeldFilter).imAt);
    }
    if (bands.length % 2) words.push(0, 0, 0);
    return this.queue.tables.words(words);
  }

  #addAdjoints(bands: readonly Band[]): PartialSum[] {
    const { queue } = this;
    const sums: PartialSum[] = [];
    queue.begin();
    for (const same of byGrid(bands)) {
      const grid = same[0].plane;
      const pairs = this.#pairsOf(same, "reads");
      const count = Math.ceil(same.length / 2);
      for (let i = 0; i < count; i += PAIRS_PER_SUM) {
        const block = queue.heap.take(2 * stripFloats(grid));
        this.#add(
          Task.Adjoint,
          grid,
          pairs + 2 * BAND_BYTES * i,
          Math.min(PAIRS_PER_SUM, count - i),
          queue.writes(block),
        );
        sums.push({ block, grid });
      }
    }
    return sums;
  }

  /** Adds one of some transforms. Where there are too few to go round, the threads share it, which changes no result. */
  #addWhole(task: Task, grid: Grid, job: readonly number[], transforms: number): void {
    const { queue } = this;
    const table = queue.tables.words(job);
    const shares = Math.min(2 * queue.threads, Math.floor(grid.width * grid.height / LEAST_SHARE));
    if (queue.threads === 1 || transforms >= shares) {
      return this.#add(task, grid, table, 0, Half.First | Half.Second, 0, 1);
    }
    const middle = queue.writes(queue.heap.scope(() => queue.heap.take(middleBytes(grid) / 4)));
    for (const half of [Half.First, Half.Second]) {
      for (let share = 0; share < shares; share++) this.#add(task, grid, table, middle, half, share, shares);
      queue.then();
    }
  }

  #add(task: Task, grid: Grid, ...words: number[]): void {
    const { width, height } = grid;
    this.queue.needScratch(linesBytes(grid) + middleBytes(grid));
    this.queue.add(task, [this.plans.of(width), this.plans.of(height), ...words]);
  }
}
