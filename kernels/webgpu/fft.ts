/**
 * One pass of a 2-D FFT: a workgroup takes some lines through Stockham's algorithm in its own memory. The first pass
 * stores its result transposed, so that both read along lines, and so a spectrum lies column by column.
 */
import { radicesOf } from "../sizes.ts";
import type { Block } from "./heap.ts";
import { type Fields, groupShader, type Job, type Shader, type Table } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

const FFT_THREADS = 256;

/** A software adapter pays for every idle thread, and takes seconds to compile a shader that has much memory. */
const IN_SOFTWARE = { threads: 32, capacity: 256 };

/** A workgroup holds each complex sample twice. */
const SAMPLE_BYTES = 16;

/** WGSL for complex numbers, which lie in the memory as pairs. */
export const COMPLEX = /* wgsl */ `
  fn complexAt(block: u32, i: u32) -> vec2f { return vec2f(at(block + 2 * i), at(block + 2 * i + 1)); }
  fn times(a: vec2f, b: vec2f) -> vec2f { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }

  fn putComplex(block: u32, i: u32, value: vec2f) {
    put(block + 2 * i, value.x);
    put(block + 2 * i + 1, value.y);
  }`;

const PLAN = {
  /** The number of lines, and the samples of each. */
  lines: "u32",
  samples: "u32",
  /**
   * A line that is too long for a workgroup, or has a large prime factor, is cut into `pieces` of `span` samples. A
   * workgroup then makes only the frequencies that leave one remainder by `pieces`, from the turned sum of the pieces.
   */
  span: "u32",
  pieces: "u32",
  linesPerGroup: "u32",
  /** The radices of the span, which a zero ends. */
  radices: "table",
  /** exp(−2πik / samples). */
  twiddles: "reads",
} as const;

/** The fields that say how to transform some lines. */
export type Plan = Job<typeof PLAN>;

/** Where a pass gets its samples, or puts its frequencies. */
export interface End<F extends Fields> {
  readonly fields: F;
  /** It has `fn fetch(job, line, i) -> vec2f`, or `fn store(job, line, i, value)`. */
  readonly code: string;
  /** A store that wants neighbouring threads on neighbouring lines. */
  readonly transposes?: boolean;
}

/** The WGSL of the butterflies, between the halves of `work` that start at `source` and at `out`. */
const BUTTERFLIES = /* wgsl */ `
  // A round joins transforms of the length "done" into ones that are "radix" times as long.
  struct Round { source: u32, out: u32, radix: u32, done: u32 }

  // Dividing whole numbers is slow on a GPU. This is exact for those that fit in a workgroup.
  fn quotient(a: u32, b: u32) -> u32 { return u32((f32(a) + 0.5) * (1 / f32(b))); }

  fn butterfliesOfFour(job: Job, round: Round, total: u32, thread: u32) {
    let quarter = job.span / 4;
    let stride = job.samples / (4 * round.done);
    for (var butterfly = thread; butterfly < total / 4; butterfly += THREADS) {
      let line = quotient(butterfly, quarter);
      let j = butterfly - line * quarter;
      let k = j - quotient(j, round.done) * round.done;
      let first = round.source + line * job.span + j;
      let a = work[first];
      let b = times(work[first + quarter], complexAt(job.twiddles, k * stride));
      let c = times(work[first + 2 * quarter], complexAt(job.twiddles, 2 * k * stride));
      let d = times(work[first + 3 * quarter], complexAt(job.twiddles, 3 * k * stride));
      let turned = vec2f(b.y - d.y, d.x - b.x);
      let out = round.out + line * job.span + 4 * (j - k) + k;
      work[out] = (a + c) + (b + d);
      work[out + round.done] = (a - c) + turned;
      work[out + 2 * round.done] = (a + c) - (b + d);
      work[out + 3 * round.done] = (a - c) - turned;
    }
  }

  // For any other radix, each thread sums one output.
  fn sumsOfAny(job: Job, round: Round, total: u32, thread: u32) {
    let joined = round.radix * round.done;
    let stride = job.samples / joined;
    let apart = job.span / round.radix;
    for (var place = thread; place < total; place += THREADS) {
      let start = quotient(place, job.span) * job.span;
      let run = quotient(place - start, joined);
      let k = place - start - run * joined;
      let first = round.source + start + run * round.done + k - quotient(k, round.done) * round.done;
      var sum = work[first];
      var turn = 0u;
      for (var term = 1u; term < round.radix; term++) {
        turn += k;
        turn -= select(0, joined, turn >= joined);
        sum += times(work[first + term * apart], complexAt(job.twiddles, turn * stride));
      }
      work[round.out + place] = sum;
    }
  }`;

/** Makes the shaders of passes and their plans, for one device. */
export class Fourier {
  /** The samples that a workgroup takes. */
  readonly #capacity: number;
  readonly #threads: number;
  readonly #plans = new Map<number, { span: number; radices: Table; twiddles: Block }>();

  constructor(private readonly queue: Transfers) {
    const { workgroupMemory, isSoftware } = queue.link.limits;
    this.#capacity = isSoftware ? IN_SOFTWARE.capacity : Math.floor(workgroupMemory / SAMPLE_BYTES);
    this.#threads = isSoftware ? IN_SOFTWARE.threads : FFT_THREADS;
  }

  /** A pass between two ends. It is a forward DFT: for an inverse, the ends swap the real and the imaginary part. */
  shader<From extends Fields, To extends Fields>(from: End<From>, to: End<To>): Shader<typeof PLAN & From & To> {
    const code = /* wgsl */ `${COMPLEX}${from.code}${to.code}${BUTTERFLIES}
      const CAPACITY = ${this.#capacity}u;
      const TRANSPOSES = ${to.transposes ?? false};
      var<workgroup> work: array<vec2f, 2 * CAPACITY>;

      fn run(job: Job, group: u32, thread: u32) {
        let remainder = group % job.pieces;
        let firstLine = group / job.pieces * job.linesPerGroup;
        let lines = min(job.linesPerGroup, job.lines - firstLine);
        let total = lines * job.span;
        for (var place = thread; place < total; place += THREADS) {
          let line = quotient(place, job.span);
          var sum = vec2f();
          for (var i = place - line * job.span; i < job.samples; i += job.span) {
            var value = fetch(job, firstLine + line, i);
            if (remainder != 0) { value = times(value, complexAt(job.twiddles, remainder * i % job.samples)); }
            sum += value;
          }
          work[place] = sum;
        }
        workgroupBarrier();

        var source = 0u;
        var done = 1u;
        for (var word = job.radices; tables[word] != 0; word++) {
          let round = Round(source, CAPACITY - source, tables[word], done);
          if (round.radix == 4) { butterfliesOfFour(job, round, total, thread); }
          else { sumsOfAny(job, round, total, thread); }
          workgroupBarrier();
          source = round.out;
          done *= round.radix;
        }

        let inner = select(job.span, lines, TRANSPOSES);
        for (var place = thread; place < total; place += THREADS) {
          let slow = quotient(place, inner);
          let fast = place - slow * inner;
          let line = select(slow, fast, TRANSPOSES);
          let k = select(fast, slow, TRANSPOSES);
          store(job, firstLine + line, k * job.pieces + remainder, work[source + line * job.span + k]);
        }
      }`;
    return groupShader({ ...PLAN, ...from.fields, ...to.fields }, code, this.#threads);
  }

  /** How to transform some lines of some length. */
  plan(lines: number, samples: number): Plan {
    if (!this.#plans.has(samples)) this.#addPlan(samples);
    const { span, radices, twiddles } = this.#plans.get(samples)!;
    const pieces = samples / span;
    const linesPerGroup = Math.floor(this.#capacity / span);
    return {
      count: pieces * Math.ceil(lines / linesPerGroup),
      lines,
      samples,
      span,
      pieces,
      linesPerGroup,
      radices,
      twiddles,
    };
  }

  /** Forgets the plans, for when the heap is reset. */
  reset(): void {
    this.#plans.clear();
  }

  #addPlan(samples: number): void {
    let span = Math.min(samples, this.#capacity);
    while (samples % span || !radicesOf(span)) span--;
    const angles = Array.from({ length: samples }, (_, k) => -2 * Math.PI * k / samples);
    const turns = angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
    const twiddles = this.queue.heap.lasting(() => this.queue.hold(turns));
    this.#plans.set(samples, { span, radices: { words: [...radicesOf(span)!, 0] }, twiddles });
  }
}
