/** Sums over scales, and their way back. Halving a grid step by step, as ../js/scales.ts does, is one wider tent. */
import type { Grid, Kernels, Plane } from "../kernels.ts";
import { blockOf, samplesOf } from "./handles.ts";
import type { Queue } from "./queue.ts";
import { itemShader, type Table } from "./shader.ts";

/** A term is two planes of one grid, or one plane to be rectified both ways: its addresses, its width and its height. */
const TERM_WORDS = 4;

const REGRID = /* wgsl */ `
  fn termAt(term: u32, i: u32) -> vec2f {
    let value = at(tables[term] + i);
    if (tables[term + 1] != 0) { return vec2f(value, at(tables[term + 1] + i)); }
    return select(vec2f(value, -value), vec2f(), vec2f(value, -value) < vec2f());
  }

  fn wrapped(place: i32, size: i32) -> i32 { return place + select(0, size, place < 0) - select(0, size, place >= size); }

  // A term at a sample of another grid: interpolated if its own is coarser, and under a tent of sum 1 if it is finer.
  fn regridded(term: u32, width: u32, i: u32) -> vec2f {
    let size = vec2i(vec2u(tables[term + 2], tables[term + 3]));
    let ratio = ldexp(1.0f, i32(firstLeadingBit(tables[term + 2])) - i32(firstLeadingBit(width)));
    let radius = max(1, ratio);
    let centre = ratio * vec2f(f32(i % width), f32(i / width));
    let first = vec2i(floor(centre - radius)) + 1;
    let end = vec2i(ceil(centre + radius));
    var sum = vec2f();
    for (var y = first.y; y < end.y; y++) {
      for (var x = first.x; x < end.x; x++) {
        let weights = radius - abs(vec2f(vec2i(x, y)) - centre);
        sum += weights.x * weights.y * termAt(term, u32(wrapped(y, size.y) * size.x + wrapped(x, size.x)));
      }
    }
    return sum / (radius * radius * radius * radius);
  }`;

const SUM = itemShader(
  { terms: "table", termCount: "u32", plus: "writes", minus: "writes", width: "u32" },
  /* wgsl */ `${REGRID}
  fn item(job: Job, i: u32) {
    var sum = vec2f();
    for (var term = 0u; term < job.termCount; term++) { sum += regridded(job.terms + ${TERM_WORDS} * term, job.width, i); }
    put(job.plus + i, sum.x);
    put(job.minus + i, sum.y);
  }`,
  1,
);

const SPREAD = itemShader(
  { term: "table", band: "writes", gate: "reads", width: "u32", gain: "f32" },
  /* wgsl */ `${REGRID}
  fn item(job: Job, i: u32) {
    let change = regridded(job.term, job.width, i);
    put(job.band + i, at(job.band + i) + job.gain * select(-change.y, change.x, at(job.gate + i) > 0));
  }`,
  2,
);

function termsOf(planes: readonly Plane[], opposites: readonly Plane[] = []): Table {
  const addressOf = (plane?: Plane): number => plane ? blockOf(plane).address : 0;
  const sizeOf = ({ width, height }: Grid): number[] => [width, height];
  const words = planes.flatMap((plane, i) => [addressOf(plane), addressOf(opposites[i]), ...sizeOf(plane)]);
  return { words, reads: [...planes, ...opposites].map(blockOf) };
}

/** See `Kernels.sumScales`. */
export function sumScales(queue: Queue, ...[jobs]: Parameters<Kernels["sumScales"]>): void {
  for (const { bands, opposites, plus, minus } of jobs) {
    const sums = { plus: blockOf(plus), minus: blockOf(minus), width: plus.width };
    queue.add(SUM, { count: samplesOf(plus), terms: termsOf(bands, opposites), termCount: bands.length, ...sums });
  }
}

/** See `Kernels.spreadScales`. */
export function spreadScales(queue: Queue, ...[jobs, gain]: Parameters<Kernels["spreadScales"]>): void {
  for (const { bands, gates, plus, minus } of jobs) {
    const term = termsOf([plus], [minus]);
    bands.forEach((band, i) => {
      queue.add(SPREAD, {
        count: samplesOf(band),
        term,
        band: blockOf(band),
        gate: blockOf(gates[i]),
        width: band.width,
        gain,
      });
    });
  }
}
