/** One reduction gives all that is asked of a plane's values: the sums of their powers, and their range. */
import { MOST_MOMENT_ORDER, type Range } from "../kernels.ts";
import { type Marginals, marginalsOf, type Pending, type WeightedPlane } from "../steps.ts";
import { blockOf, samplesOf } from "./handles.ts";
import type { Block } from "./heap.ts";
import { HUGE } from "./pointwise.ts";
import { groupShader } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

/** The words of a summary. It starts with the weighted sums of t⁰ … t¹², for t = (value − centre) / scale. */
export enum Summary {
  Low = MOST_MOMENT_ORDER + 1,
  High = Low + 1,
  Centre = High + 1,
  Scale = Centre + 1,
  Words = Scale + 1,
}

const LEAST_PART = 1024;
const MOST_PARTS = 128;

/** Values with less variance than this are not scaled up. */
const LEAST_VARIANCE = 1e-18;

/** Where the centre and the scale come from. */
enum Frame {
  Given,
  /** The first sample, and 1. */
  FirstSample,
  /** The mean and the deviation by an earlier summary. */
  Standard,
}

const FOLD = /* wgsl */ `
  fn fold(word: u32, a: f32, b: f32) -> f32 {
    if (word == ${Summary.Low}) { return min(a, b); }
    if (word == ${Summary.High}) { return max(a, b); }
    return select(a, a + b, word < ${Summary.Low});
  }`;

const SUMMARISE_PARTS = groupShader(
  {
    plane: "reads",
    weights: "reads",
    samples: "u32",
    frame: "u32",
    centre: "f32",
    scale: "f32",
    earlier: "reads",
    out: "writes",
  },
  /* wgsl */ `${FOLD}
  const WORDS = ${Summary.Words}u;
  var<workgroup> summaries: array<f32, THREADS * WORDS>;

  fn frameOf(job: Job) -> vec2f {
    if (job.frame == ${Frame.Given}) { return vec2f(job.centre, job.scale); }
    if (job.frame == ${Frame.FirstSample}) { return vec2f(at(job.plane), 1); }
    let offset = at(job.earlier + 1) / at(job.earlier);
    let variance = at(job.earlier + 2) / at(job.earlier) - offset * offset;
    let low = at(job.earlier + ${Summary.Low});
    let high = at(job.earlier + ${Summary.High});
    let mean = min(high, max(low, at(job.earlier + ${Summary.Centre}) + offset));
    return vec2f(mean, select(1, sqrt(variance), high > low && variance > ${LEAST_VARIANCE}));
  }

  fn holdQuad(place: u32, quad: vec4f) {
    summaries[place] = quad.x;
    summaries[place + 1] = quad.y;
    summaries[place + 2] = quad.z;
    summaries[place + 3] = quad.w;
  }

  fn run(job: Job, part: u32, thread: u32) {
    let frame = frameOf(job);
    var total = 0.0;
    var sums = mat3x4f();
    var range = vec2f(${HUGE}, ${-HUGE});
    for (var i = part * THREADS + thread; i < job.samples; i += job.count * THREADS) {
      let weight = atOr(job.weights, i, 1);
      if (weight == 0) { continue; }
      let value = at(job.plane + i);
      let t = (value - frame.x) / frame.y;
      let square = t * t;
      let fourth = square * square;
      let lowest = weight * vec4f(t, square, t * square, fourth);
      total += weight;
      sums += mat3x4f(lowest, fourth * lowest, fourth * (fourth * lowest));
      range = vec2f(min(range.x, value), max(range.y, value));
    }
    let own = thread * WORDS;
    summaries[own] = total;
    holdQuad(own + 1, sums[0]);
    holdQuad(own + 5, sums[1]);
    holdQuad(own + 9, sums[2]);
    holdQuad(own + ${Summary.Low}, vec4f(range, frame));
    workgroupBarrier();
    if (thread >= WORDS) { return; }
    var folded = summaries[thread];
    for (var other = 1u; other < THREADS; other++) { folded = fold(thread, folded, summaries[other * WORDS + thread]); }
    put(job.out + part * WORDS + thread, folded);
  }`,
);

const JOIN_PARTS = groupShader(
  { partial: "reads", parts: "u32", out: "writes" },
  /* wgsl */ `${FOLD}
  fn run(job: Job, group: u32, word: u32) {
    var folded = at(job.partial + word);
    for (var part = 1u; part < job.parts; part++) {
      folded = fold(word, folded, at(job.partial + part * THREADS + word));
    }
    put(job.out + word, folded);
  }`,
  Summary.Words,
);

type Framing = { frame: Frame; centre?: number; scale?: number; earlier?: Block };

function summarise(queue: Transfers, { plane, weights }: WeightedPlane, framing: Framing): Block {
  const { frame, centre = 0, scale = 1, earlier } = framing;
  const samples = samplesOf(plane);
  const parts = Math.min(MOST_PARTS, Math.ceil(samples / LEAST_PART));
  const partial = queue.heap.take(parts * Summary.Words);
  const planes = { plane: blockOf(plane), weights: weights && blockOf(weights) };
  queue.add(SUMMARISE_PARTS, { count: parts, ...planes, samples, frame, centre, scale, earlier, out: partial });
  const out = queue.heap.take(Summary.Words);
  queue.add(JOIN_PARTS, { count: 1, partial, parts, out });
  return out;
}

/** A summary that is good for the range, and roughly for the mean and the variance. It lasts for the scope. */
export function roughSummary(queue: Transfers, of: WeightedPlane): Block {
  return summarise(queue, of, { frame: Frame.FirstSample });
}

/** A summary of the values once they are nearly standardised, which is where single precision suffices. */
export function standardSummary(queue: Transfers, of: WeightedPlane): Block {
  return summarise(queue, of, { frame: Frame.Standard, earlier: roughSummary(queue, of) });
}

function momentsIn(summary: Float32Array, order: number): number[] {
  return Array.from(summary.subarray(0, order + 1), (sum) => sum / summary[0]);
}

function rangeIn(summary: Float32Array): Range {
  return [summary[Summary.Low], summary[Summary.High]];
}

/** See `Kernels.moments`. */
export function moments(queue: Transfers, of: WeightedPlane, centre: number, scale: number, order: number): number[] {
  return momentsIn(queue.request(summarise(queue, of, { frame: Frame.Given, centre, scale }))(), order);
}

/** See `Kernels.extremes`. */
export function extremes(queue: Transfers, of: WeightedPlane): Range {
  return rangeIn(queue.request(roughSummary(queue, of))());
}

/** See `Steps.marginals`. */
export function marginals(queue: Transfers, of: WeightedPlane): Pending<Marginals> {
  const wait = queue.request(standardSummary(queue, of));
  return () => {
    const summary = wait();
    const scale = summary[Summary.Scale];
    const central = momentsIn(summary, 4).map((moment, order) => moment * scale ** order);
    const [, offset] = central;
    // Each round takes the offset from one more factor of each power.
    for (let round = 1; round <= 4; round++) {
      for (let order = 4; order >= round; order--) central[order] -= offset * central[order - 1];
    }
    return marginalsOf(summary[Summary.Centre] + offset, central, rangeIn(summary));
  };
}
