/** Quantiles from a fine histogram, and the move from one set to another. ../js/quantiles.ts defines them. */
import type { Plane, Range } from "../kernels.ts";
import type { Pending, WeightedPlane } from "../steps.ts";
import { QUANTILE_STEPS } from "../wasm/protocol.ts";
import { blockOf, samplesOf } from "./handles.ts";
import type { Block } from "./heap.ts";
import { roughSummary, Summary } from "./powers.ts";
import { groupShader, itemShader } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

const HISTOGRAM_THREADS = 256;
const LEAST_PART = 4 * QUANTILE_STEPS;
const MOST_PARTS = 32;

const STEPS = /* wgsl */ `
  const STEPS = ${QUANTILE_STEPS}u;

  // The start and the length of a range, which is widened a little if it is empty.
  fn spanOf(low: f32, high: f32) -> vec2f { return vec2f(low, max(high - low, 1e-12 * (1 + abs(low)))); }
  fn placeOf(value: f32, span: vec2f, most: u32) -> f32 {
    return clamp((value - span.x) * (f32(STEPS) / span.y), 0, f32(most));
  }`;

/** Only whole numbers can be added atomically, and their sum does not depend on its order. So weights are rounded. */
const HISTOGRAM = groupShader(
  { plane: "reads", weights: "reads", samples: "u32", summary: "reads", out: "writes" },
  /* wgsl */ `${STEPS}
  var<workgroup> bins: array<atomic<u32>, STEPS>;

  fn run(job: Job, part: u32, thread: u32) {
    let first = part * THREADS + thread;
    let stride = job.count * THREADS;
    // The bits of positive floats are in the order of their values.
    var heaviest = 1e-20;
    for (var i = first; i < job.samples && job.weights != 0; i += stride) { heaviest = max(heaviest, at(job.weights + i)); }
    atomicMax(&bins[0], bitcast<u32>(heaviest));
    workgroupBarrier();
    let mostWeight = bitcast<f32>(atomicLoad(&bins[0])) * f32(job.samples / job.count + THREADS);
    let unit = select(mostWeight * 0x1p-31, 1, job.weights == 0);
    workgroupBarrier();
    if (thread == 0) { atomicStore(&bins[0], 0); }
    workgroupBarrier();

    let span = spanOf(at(job.summary + ${Summary.Low}), at(job.summary + ${Summary.High}));
    for (var i = first; i < job.samples; i += stride) {
      let bin = min(STEPS - 1, u32(placeOf(at(job.plane + i), span, STEPS - 1)));
      atomicAdd(&bins[bin], u32(round(atOr(job.weights, i, 1) / unit)));
    }
    workgroupBarrier();
    for (var bin = thread; bin < STEPS; bin += THREADS) {
      put(job.out + part * STEPS + bin, unit * f32(atomicLoad(&bins[bin])));
    }
  }`,
  HISTOGRAM_THREADS,
);

const READ_QUANTILES = groupShader(
  { histograms: "reads", parts: "u32", summary: "reads", quantiles: "u32", out: "writes" },
  /* wgsl */ `${STEPS}
  const RUN = STEPS / THREADS;
  // The weight up to and with each bin.
  var<workgroup> upTo: array<f32, STEPS>;

  fn accumulate(job: Job, thread: u32) {
    for (var bin = thread; bin < STEPS; bin += THREADS) {
      var weight = 0.0;
      for (var part = 0u; part < job.parts; part++) { weight += at(job.histograms + part * STEPS + bin); }
      upTo[bin] = weight;
    }
    workgroupBarrier();
    let first = thread * RUN;
    for (var bin = first + 1; bin < first + RUN; bin++) { upTo[bin] += upTo[bin - 1]; }
    workgroupBarrier();
    var before = 0.0;
    for (var bin = RUN - 1; bin < first; bin += RUN) { before += upTo[bin]; }
    workgroupBarrier();
    for (var bin = first; bin < first + RUN; bin++) { upTo[bin] += before; }
    workgroupBarrier();
  }

  fn run(job: Job, group: u32, thread: u32) {
    accumulate(job, thread);
    let low = at(job.summary + ${Summary.Low});
    let high = at(job.summary + ${Summary.High});
    for (var i = thread; i < job.quantiles; i += THREADS) {
      let wanted = (f32(i) + 0.5) / f32(job.quantiles) * upTo[STEPS - 1];
      var bin = 0u;
      for (var leap = STEPS / 2; leap > 0; leap /= 2) { bin += select(0, leap, upTo[bin + leap - 1] < wanted); }
      let below = select(upTo[max(bin, 1) - 1], 0, bin == 0);
      put(job.out + i, low + (f32(bin) + (wanted - below) / (upTo[bin] - below)) * ((high - low) / f32(STEPS)));
    }
  }`,
  HISTOGRAM_THREADS,
);

/** The change that takes the quantiles `current` to `wanted`, at equal steps over the range of the first. */
const CHANGE_CURVE = itemShader(
  { current: "reads", wanted: "reads", last: "u32", gain: "f32", out: "writes" },
  /* wgsl */ `${STEPS}
  fn item(job: Job, place: u32) {
    let span = spanOf(at(job.current), at(job.current + job.last));
    let value = span.x + f32(place) * (span.y / f32(STEPS));
    var i = 0u;
    var end = max(job.last, 1) - 1;
    while (i < end) {
      let middle = (i + end) / 2;
      if (at(job.current + middle + 1) < value) { i = middle + 1; } else { end = middle; }
    }
    let next = min(i + 1, job.last);
    let ends = vec2f(at(job.current + i), at(job.current + next));
    let along = min(1, (value - ends.x) / select(1, ends.y - ends.x, ends.y > ends.x));
    let changes = vec2f(at(job.wanted + i), at(job.wanted + next)) - ends;
    put(job.out + place, job.gain * mix(changes.x, changes.y, along));
  }`,
  1,
);

const ADD_CURVE = itemShader(
  { plane: "writes", current: "reads", last: "u32", curve: "reads" },
  /* wgsl */ `${STEPS}
  fn item(job: Job, i: u32) {
    let value = at(job.plane + i);
    let place = placeOf(value, spanOf(at(job.current), at(job.current + job.last)), STEPS);
    let below = min(STEPS - 1, u32(place));
    put(job.plane + i, value + mix(at(job.curve + below), at(job.curve + below + 1), place - f32(below)));
  }`,
);

/** The quantiles of a plane, whose values lie in the range of a summary. They last for the scope. */
function quantilesIn(queue: Transfers, { plane, weights }: WeightedPlane, summary: Block, quantiles: number): Block {
  const samples = samplesOf(plane);
  const parts = Math.min(MOST_PARTS, Math.ceil(samples / LEAST_PART));
  const histograms = queue.heap.take(parts * QUANTILE_STEPS);
  const planes = { plane: blockOf(plane), weights: weights && blockOf(weights) };
  queue.add(HISTOGRAM, { count: parts, ...planes, samples, summary, out: histograms });
  const out = queue.heap.take(quantiles);
  queue.add(READ_QUANTILES, { count: 1, histograms, parts, summary, quantiles, out });
  return out;
}

function moveBetween(queue: Transfers, plane: Plane, current: Block, wanted: Float64Array, gain: number): void {
  const last = wanted.length - 1;
  const curve = queue.heap.take(QUANTILE_STEPS + 1);
  queue.add(CHANGE_CURVE, { count: curve.length, current, wanted: queue.hold(wanted), last, gain, out: curve });
  queue.add(ADD_CURVE, { count: samplesOf(plane), plane: blockOf(plane), current, last, curve });
}

/** See `Kernels.quantiles`. */
export function quantiles(queue: Transfers, of: WeightedPlane, range: Range, count: number): Float64Array {
  const summary = new Float32Array(Summary.Words);
  summary.set(range, Summary.Low);
  return new Float64Array(queue.request(quantilesIn(queue, of, queue.hold(summary), count))());
}

/** See `Kernels.moveQuantiles`. */
export function moveQuantiles(
  queue: Transfers,
  plane: Plane,
  from: Float64Array,
  to: Float64Array,
  gain: number,
): void {
  moveBetween(queue, plane, queue.hold(from), to, gain);
}

/** See `Steps.histograms`. */
export function histograms(queue: Transfers, of: readonly WeightedPlane[], count: number): Pending<Float64Array> {
  const rows = of.map((one) => queue.request(quantilesIn(queue, one, roughSummary(queue, one), count)));
  return () => {
    const all = new Float64Array(of.length * count);
    rows.forEach((wait, i) => all.set(wait(), i * count));
    return all;
  };
}

/** See `Steps.matchHistograms`. */
export function matchHistograms(
  queue: Transfers,
  of: readonly WeightedPlane[],
  wanted: Float64Array,
  gain: number,
): void {
  const count = wanted.length / of.length;
  of.forEach((one, i) => {
    const current = quantilesIn(queue, one, roughSummary(queue, one), count);
    moveBetween(queue, one.plane, current, wanted.subarray(i * count, (i + 1) * count), gain);
  });
}
