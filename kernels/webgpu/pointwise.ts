/** Kernels that treat each sample by itself. */
import type { Plane, Range } from "../kernels.ts";
import { Hash } from "../wasm/protocol.ts";
import { blockOf, samplesOf } from "./handles.ts";
import type { Block } from "./heap.ts";
import { Fault, itemShader } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

/** Stands for infinity, which WGSL does not promise. */
export const HUGE = 3e38;

/** WGSL for the value of `Kernels.fillNoise` at a place. */
export const NOISE = /* wgsl */ `
  fn scramble(word: u32) -> u32 {
    let once = (word ^ (word >> 16)) * ${Hash.First >>> 0}u;
    let twice = (once ^ (once >> 13)) * ${Hash.Second >>> 0}u;
    return twice ^ (twice >> 16);
  }

  fn noiseAt(i: u32, key: u32) -> f32 {
    return f32(bitcast<i32>(scramble(scramble(i * ${Hash.Spread >>> 0}u + key) ^ key))) * 0x1p-32;
  }`;

const COMBINE = itemShader(
  { out: "writes", p: "f32", a: "reads", q: "f32", b: "reads", start: "u32" },
  /* wgsl */ `
  fn item(job: Job, i: u32) { put(job.out + i, job.p * atOr(job.a, job.start + i, 0) + job.q * atOr(job.b, i, 0)); }`,
);

const FILL_NOISE = itemShader(
  { out: "writes", key: "u32" },
  /* wgsl */ `${NOISE}
  fn item(job: Job, i: u32) { put(job.out + i, noiseAt(i, job.key)); }`,
);

/** A cubic in the memory is a centre and a scale, and then the coefficients for t = (value − centre) / scale. */
export const CUBIC_WORDS = 6;

const CUBIC = itemShader(
  { plane: "writes", cubic: "reads", low: "f32", high: "f32" },
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    let t = (at(job.plane + i) - at(job.cubic)) / at(job.cubic + 1);
    let value = at(job.cubic + 2) + t * (at(job.cubic + 3) + t * (at(job.cubic + 4) + t * at(job.cubic + 5)));
    put(job.plane + i, select(value, min(job.high, max(job.low, value)), isFinite(value)));
  }`,
);

const CHECK_FINITE = itemShader(
  { plane: "reads", culprit: "u32" },
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    if (!isFinite(at(job.plane + i))) { raise(job.culprit, ${Fault.NotFinite}); }
  }`,
);

/** See `Kernels.combine`. */
export function combine(queue: Transfers, out: Plane, p: number, a: Plane, q: number, b: Plane): void {
  queue.add(COMBINE, { count: samplesOf(out), out: blockOf(out), p, a: blockOf(a), q, b: blockOf(b), start: 0 });
}

/** Fills a plane from a block, from some word of that on. With no block, it clears the plane. */
export function fillFrom(queue: Transfers, out: Plane, source?: Block, start = 0): void {
  queue.add(COMBINE, { count: samplesOf(out), out: blockOf(out), p: 1, a: source, q: 0, b: undefined, start });
}

/** See `Kernels.fillNoise`. */
export function fillNoise(queue: Transfers, plane: Plane, key: number): void {
  queue.add(FILL_NOISE, { count: samplesOf(plane), out: blockOf(plane), key });
}

/** Applies a cubic that lies in the memory. */
export function applyHeldCubic(queue: Transfers, plane: Plane, cubic: Block, range?: Readonly<Range>): void {
  const low = Math.max(-HUGE, range?.[0] ?? -HUGE);
  const high = Math.min(HUGE, range?.[1] ?? HUGE);
  queue.add(CUBIC, { count: samplesOf(plane), plane: blockOf(plane), cubic, low, high });
}

/** See `Kernels.applyCubic`. */
export function applyCubic(queue: Transfers, plane: Plane, coefficients: readonly number[], range: Range): void {
  const [a = 0, b = 0, c = 0, d = 0] = coefficients;
  applyHeldCubic(queue, plane, queue.hold([0, 1, a, b, c, d]), range);
}

/** See `Steps.checkFinite`. */
export function checkFinite(queue: Transfers, planes: readonly Plane[]): void {
  for (const plane of planes) {
    queue.add(CHECK_FINITE, { count: samplesOf(plane), plane: blockOf(plane), culprit: queue.culprit });
  }
}
