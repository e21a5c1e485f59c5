/**
 * Filtering by FFT. Each transform carries two bands, as the real and imaginary parts of one picture, and all the
 * transforms of a call share their dispatches. Spectra and filters lie column by column.
 */
import type { Band, Filter, ForwardJob, Grid, InverseJob, Plane, Spectrum } from "../kernels.ts";
import { batches } from "../sizes.ts";
import { COMPLEX, Fourier } from "./fft.ts";
import { blockOf, type Held, samplesOf } from "./handles.ts";
import type { Block } from "./heap.ts";
import { bitsOf, itemShader } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

/** The share of the memory that half-done transforms may take. */
const SCRATCH_SHARE = 1 / 8;

/** A filter keeps its response on the host too, so that reading it needs no wait. */
interface DeviceFilter extends Filter {
  readonly reBlock?: Block;
  readonly imBlock?: Block;
}

/** Two bands of one grid. The last may be alone. */
interface Pair {
  readonly grid: Grid;
  readonly real: Block;
  readonly imaginary?: Block;
  /** The parts of the first filter, and of the second. */
  readonly filters: readonly (Block | undefined)[];
}

/** WGSL for F₁ + iF₂, the filter of a pair, whose four addresses start at a word of the tables. */
const PAIR_FILTER = /* wgsl */ `
  fn pairFilter(word: u32, i: u32) -> vec2f {
    let first = vec2f(atOr(tables[word], i, 0), atOr(tables[word + 1], i, 0));
    return first + vec2f(-atOr(tables[word + 3], i, 0), atOr(tables[word + 2], i, 0));
  }`;

const FROM_PLANES = {
  fields: { real: "reads", imaginary: "reads" },
  code: /* wgsl */ `
    fn fetch(job: Job, line: u32, i: u32) -> vec2f {
      let place = line * job.samples + i;
      return vec2f(at(job.real + place), atOr(job.imaginary, place, 0));
    }`,
} as const;

const FROM_COMPLEX = {
  fields: { source: "reads" },
  code: /* wgsl */ `
    fn fetch(job: Job, line: u32, i: u32) -> vec2f { return complexAt(job.source, line * job.samples + i); }`,
} as const;

/** A spectrum, cropped and filtered, with its parts swapped for the inverse. */
const FROM_FILTERED = {
  fields: { source: "reads", sourceWidth: "u32", sourceHeight: "u32", filters: "table", scale: "f32" },
  code: /* wgsl */ `${PAIR_FILTER}
    fn onFineAxis(k: u32, coarse: u32, fine: u32) -> u32 { return select(k + fine - coarse, k, 2 * k < coarse); }

    fn fetch(job: Job, line: u32, i: u32) -> vec2f {
      let x = onFineAxis(line, job.lines, job.sourceWidth);
      let value = complexAt(job.source, x * job.sourceHeight + onFineAxis(i, job.samples, job.sourceHeight));
      return job.scale * times(value, pairFilter(job.filters, line * job.samples + i)).yx;
    }`,
} as const;

const TO_TRANSPOSED = {
  fields: { out: "writes" },
  code: /* wgsl */ `
    fn store(job: Job, line: u32, i: u32, value: vec2f) { putComplex(job.out, i * job.lines + line, value); }`,
  transposes: true,
} as const;

const TO_COMPLEX = {
  fields: { out: "writes" },
  code: /* wgsl */ `
    fn store(job: Job, line: u32, i: u32, value: vec2f) { putComplex(job.out, line * job.samples + i, value); }`,
} as const;

/** The end of an inverse, which swaps the parts back. */
const TO_PLANES = {
  fields: { real: "writes", imaginary: "writes" },
  code: /* wgsl */ `
    fn store(job: Job, line: u32, i: u32, value: vec2f) {
      put(job.real + line * job.samples + i, value.y);
      if (job.imaginary != 0) { put(job.imaginary + line * job.samples + i, value.x); }
    }`,
} as const;

/**
 * gain · Σ conj(F₁ + iF₂) · DFT(w₁ + iw₂) − less · source, with its parts swapped. The terms that cross a pair are
 * imaginary in space. A term has seven words: its spectrum, its grid and its filters. The finest come first.
 */
const SUM_ADJOINTS = itemShader(
  {
    terms: "table",
    termCount: "u32",
    source: "reads",
    gain: "reads",
    less: "reads",
    out: "writes",
    width: "u32",
    height: "u32",
  },
  /* wgsl */ `${COMPLEX}${PAIR_FILTER}
  fn item(job: Job, i: u32) {
    let fine = vec2i(vec2u(job.width, job.height));
    let place = vec2i(vec2u(i / job.height, i % job.height));
    let cycles = select(place - fine, place, 2 * place < fine);
    var sum = vec2f();
    for (var word = job.terms; word < job.terms + 7 * job.termCount; word += 7) {
      let grid = vec2i(vec2u(tables[word + 1], tables[word + 2]));
      if (any(2 * cycles >= grid) || any(2 * cycles < -grid)) { break; }
      let own = select(cycles, cycles + grid, cycles < vec2i());
      let k = u32(own.x * grid.y + own.y);
      sum += times(complexAt(tables[word], k), pairFilter(word + 3, k) * vec2f(1, -1)) / f32(grid.x * grid.y);
    }
    let value = at(job.gain + i) * sum - at(job.less + i) / f32(job.count) * complexAt(job.source, i);
    putComplex(job.out, i, value.yx);
  }`,
  1,
);

/** Bands in pairs, the finest first. */
function pairsOf(bands: readonly Band[]): Pair[] {
  const sorted = bands.toSorted((a, b) => b.plane.width - a.plane.width);
  const pairs: Pair[] = [];
  for (let i = 0; i < sorted.length; i++) {
    const first = sorted[i];
    const second = sorted[i + 1]?.plane.width === first.plane.width ? sorted[i + 1] : undefined;
    if (second) i++;
    const one = first.filter as DeviceFilter;
    const other = second?.filter as DeviceFilter | undefined;
    pairs.push({
      grid: first.plane,
      real: blockOf(first.plane),
      imaginary: second && blockOf(second.plane),
      filters: [one.reBlock, one.imBlock, other?.reBlock, other?.imBlock],
    });
  }
  return pairs;
}

function addressOf(block?: Block): number {
  return block?.address ?? 0;
}

function present(blocks: readonly (Block | undefined)[]): Block[] {
  return blocks.filter((block) => block !== undefined);
}

/** The Fourier half of the backend. */
export class Convolver {
  readonly fourier: Fourier;
  readonly #rowsOfPlanes;
  readonly #columnsToSpectrum;
  readonly #columnsFiltered;
  readonly #columnsOfSum;
  readonly #rowsToPlanes;

  constructor(private readonly queue: Transfers) {
    this.fourier = new Fourier(queue);
    this.#rowsOfPlanes = this.fourier.shader(FROM_PLANES, TO_TRANSPOSED);
    this.#columnsToSpectrum = this.fourier.shader(FROM_COMPLEX, TO_COMPLEX);
    this.#columnsFiltered = this.fourier.shader(FROM_FILTERED, TO_TRANSPOSED);
    this.#columnsOfSum = this.fourier.shader(FROM_COMPLEX, TO_TRANSPOSED);
    this.#rowsToPlanes = this.fourier.shader(FROM_COMPLEX, TO_PLANES);
  }

  /** See `Kernels.filter`. */
  filter({ width, height, re, im }: Filter): DeviceFilter {
    const { queue } = this;
    const hold = (part?: Float32Array): Block | undefined =>
      part && queue.heap.lasting(() => queue.upload(queue.heap.take(part.length), bitsOf(part), { width, height }));
    return { width, height, re, im, reBlock: hold(re), imBlock: hold(im) };
  }

  /** See `Kernels.spectra`. */
  spectra(planes: readonly Plane[]): Held<Spectrum>[] {
    return planes.map((plane) => {
      const { width, height } = plane;
      return { width, height, block: this.#spectrumOf({ grid: plane, real: blockOf(plane) }) };
    });
  }

  /** See `Kernels.forward`. */
  forward(jobs: readonly ForwardJob[]): void {
    this.#inBatches(jobs, ({ source, bands }) => {
      const spectrum = { source: blockOf(source), sourceWidth: source.width, sourceHeight: source.height };
      for (const pair of pairsOf(bands)) {
        const out = this.#complexOn(pair.grid);
        const filters = { words: pair.filters.map(addressOf), reads: present(pair.filters) };
        const plan = this.fourier.plan(pair.grid.width, pair.grid.height);
        this.queue.add(
          this.#columnsFiltered,
          Object.assign(plan, spectrum, { filters, scale: 1 / samplesOf(source), out }),
        );
        this.#toPlanes(out, pair);
      }
    });
  }

  /** See `Kernels.inverse`. */
  inverse(jobs: readonly InverseJob[]): void {
    this.#inBatches(jobs, (job) => {
      const grid = job.source;
      const source = this.#sumAdjoints(job);
      const out = this.#complexOn(grid);
      this.queue.add(this.#columnsOfSum, Object.assign(this.fourier.plan(grid.width, grid.height), { source, out }));
      this.#toPlanes(out, { grid, real: blockOf(job.out) });
    });
  }

  #sumAdjoints({ source, bands, gain, less }: InverseJob): Block {
    const pairs = pairsOf(bands);
    const words: number[] = [];
    const reads: Block[] = [];
    for (const pair of pairs) {
      const spectrum = this.#spectrumOf(pair);
      words.push(spectrum.address, pair.grid.width, pair.grid.height, ...pair.filters.map(addressOf));
      reads.push(spectrum, ...present(pair.filters));
    }
    const out = this.#complexOn(source);
    this.queue.add(SUM_ADJOINTS, {
      count: samplesOf(source),
      terms: { words, reads },
      termCount: pairs.length,
      source: blockOf(source),
      gain: (gain as DeviceFilter).reBlock,
      less: (less as DeviceFilter).reBlock,
      out,
      width: source.width,
      height: source.height,
    });
    return out;
  }

  /** Does as many jobs at once as there is room for the scratch of. */
  #inBatches<Job extends ForwardJob>(jobs: readonly Job[], work: (job: Job) => void): void {
    const { heap } = this.queue;
    const scratchOf = ({ bands }: Job): number => bands.reduce((sum, { plane }) => sum + samplesOf(plane), 0);
    for (const batch of batches(jobs, scratchOf, SCRATCH_SHARE * heap.limit)) heap.scope(() => batch.forEach(work));
  }

  #complexOn(grid: Grid): Block {
    return this.queue.heap.take(2 * samplesOf(grid));
  }

  #spectrumOf({ grid, real, imaginary }: Omit<Pair, "filters">): Block {
    const { queue, fourier } = this;
    const source = this.#complexOn(grid);
    queue.add(
      this.#rowsOfPlanes,
      Object.assign(fourier.plan(grid.height, grid.width), { real, imaginary, out: source }),
    );
    const columns = fourier.plan(grid.width, grid.height);
    // A workgroup that has whole lines to itself can put them back where they were.
    const out = columns.pieces === 1 ? source : this.#complexOn(grid);
    queue.add(this.#columnsToSpectrum, Object.assign(columns, { source, out }));
    return out;
  }

  #toPlanes(source: Block, { grid, real, imaginary }: Omit<Pair, "filters">): void {
    const plan = this.fourier.plan(grid.height, grid.width);
    this.queue.add(this.#rowsToPlanes, Object.assign(plan, { source, real, imaginary }));
  }
}
