import type { AnalysisJob, Band, Filter, Grid, Plane, Spectrum, SynthesisJob } from "../kernels.ts";
import { batches } from "../sizes.ts";
import { FftPlans } from "./fft_plan.ts";
import { Task } from "./protocol.ts";
import { addressOf, type Queue } from "./queue.ts";

/** One task sums this many pairs of bands. It is fixed, so that the order of the sum is too. */
const PAIRS_PER_SUM = 3;

/** The bands whose partial sums are held at once. */
const BANDS_PER_BATCH = 100;

/** The floats in one part of a spectrum, whose strips are four frequencies wide. */
function stripFloats({ width, height }: Grid): number {
  return 4 * Math.ceil(width / 4) * height;
}

/** Copies one part of a response, in rows, into a filter's strips. */
function toStrips(rows: Float32Array, width: number, height: number, strips: Float32Array): Float32Array {
  for (let x = 0; x < width; x += 4) {
    for (let y = 0, to = x * height, lanes = Math.min(4, width - x); y < height; y++, to += 4) {
      for (let lane = 0; lane < lanes; lane++) strips[to + lane] = rows[y * width + x + lane];
    }
  }
  return strips;
}

/** Copies one part of a spectrum or a filter, whose elements are `step` floats apart, out into rows. */
function toRows(strips: Float32Array, step: number, { width, height }: Grid, rows: Float32Array): Float32Array {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) rows[y * width + x] = strips[step * ((x >> 2) * height + y) + (x & 3)];
  }
  return rows;
}

/** See `Kernels.responseOf`. */
export function responseOf(filter: Filter): Filter {
  const { width, height } = filter;
  const [re, im] = [filter.re, filter.im].map((part) =>
    part && toRows(part, 4, filter, new Float32Array(width * height))
  );
  return { width, height, re, im };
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

/** The words of assembly/convolve.ts for bands in pairs. An odd one out is paired with nothing. */
function pairWords(bands: readonly Band[]): number[] {
  const words: number[] = [];
  for (const { plane, filter } of bands) {
    words.push(addressOf(plane.values), addressOf(filter.re), addressOf(filter.im));
  }
  if (bands.length % 2) words.push(0, 0, 0);
  return words;
}

/** The Fourier half of the backend: it turns jobs into tasks for assembly/convolve.ts. */
export class Convolver {
  readonly plans: FftPlans;

  constructor(private readonly queue: Queue) {
    this.plans = new FftPlans(queue);
  }

  /** See `Kernels.filter`. */
  filter({ width, height, re, im }: Filter): Filter {
    const stored = (rows: Float32Array): Float32Array =>
      toStrips(rows, width, height, this.queue.heap.take(stripFloats({ width, height })).fill(0));
    return { width, height, re: re && stored(re), im: im && stored(im) };
  }

  /** See `Kernels.fft`. */
  fft(re: Float32Array, im: Float32Array, grid: Grid, inverse: boolean): void {
    const { heap } = this.queue, parts = inverse ? [im, re] : [re, im];
    const inputs = parts.map((part) => heap.take(part.length)), strips = heap.take(2 * stripFloats(grid));
    inputs.forEach((input, i) => input.set(parts[i]));
    this.#add(Task.Spectrum, grid, ...inputs.map(addressOf), addressOf(strips));
    this.queue.run();
    parts.forEach((part, i) => toRows(strips.subarray(4 * i), 8, grid, part));
  }

  /** See `Kernels.spectra`. */
  spectra(planes: readonly Plane[]): Spectrum[] {
    const spectra = planes.map((plane) => {
      const values = this.queue.heap.take(2 * stripFloats(plane));
      this.#add(Task.Spectrum, plane, addressOf(plane.values), 0, addressOf(values));
      return { width: plane.width, height: plane.height, values };
    });
    this.queue.run();
    return spectra;
  }

  /** See `Kernels.analyse`. */
  analyse(jobs: readonly AnalysisJob[]): void {
    for (const { source, bands } of jobs) {
      for (const same of byGrid(bands)) {
        const pairs = this.queue.table(pairWords(same));
        for (let i = 0; i < same.length; i += 2) {
          this.#add(Task.Analyse, same[0].plane, addressOf(source.values), source.width, source.height, pairs + 12 * i);
        }
      }
    }
    this.queue.run();
  }

  /** See `Kernels.synthesize`. */
  synthesize(jobs: readonly SynthesisJob[]): void {
    for (const batch of batches(jobs, ({ bands }) => bands.length, BANDS_PER_BATCH)) {
      this.queue.heap.scope(() => {
        const sums = batch.map(({ bands }) => this.#addAdjoints(bands));
        this.queue.run();
        batch.forEach(({ source, gain, less, out }, i) => {
          const arrays = [source.values, gain.re, less.re, out.values].map(addressOf);
          this.#add(Task.Finish, source, this.queue.table(sums[i]), sums[i].length / 3, ...arrays);
        });
        this.queue.run();
      });
    }
  }

  /** Queues the partial sums of some bands' adjoints, and returns the words that describe them. */
  #addAdjoints(bands: readonly Band[]): number[] {
    const words: number[] = [];
    for (const same of byGrid(bands)) {
      const grid = same[0].plane, pairs = this.queue.table(pairWords(same)), count = Math.ceil(same.length / 2);
      for (let i = 0; i < count; i += PAIRS_PER_SUM) {
        const sum = addressOf(this.queue.heap.take(2 * stripFloats(grid)));
        this.#add(Task.Adjoint, grid, pairs + 24 * i, Math.min(PAIRS_PER_SUM, count - i), sum);
        words.push(sum, grid.width, grid.height);
      }
    }
    return words;
  }

  #add(task: Task, { width, height }: Grid, ...words: number[]): void {
    // The lines and the half-done transform of assembly/fft_plane.ts, and one spectrum.
    this.queue.needScratch(288 * (Math.max(width, height) + 8) + 16 * (width + 12) * (height + 12));
    this.queue.add(task, [this.plans.of(width), this.plans.of(height), ...words]);
  }
}
