/**
 * Gram matrices. A workgroup sums one tile over one part of the samples, with 4×4 entries in each thread. The parts
 * depend on the sizes alone and are added in order, so a result is the same from run to run.
 */
import { type Group, rowsOf, type Sums } from "../kernels.ts";
import type { Pending } from "../steps.ts";
import { samplesOf } from "./handles.ts";
import type { Block } from "./heap.ts";
import { Kind, type Level, levelsOf, ROWS } from "./rows.ts";
import { groupShader, itemShader, type Job, type Shader } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

const LEAST_PART = 512;
const MOST_PARTS = 256;

/** The most words of one level's partial sums, unless one part needs more. */
const MOST_PARTIAL_WORDS = 1 << 21;

/** The values of each side of a product that a workgroup holds at once. */
const HELD_VALUES = 1024;

/** The entries of one level: every row up to its last, by its own rows, which start at `first`. */
const LEVEL = { rows: "table", rowCount: "u32", first: "u32", samples: "u32", parts: "u32" } as const;

const TILES = { ...LEVEL, weights: "reads", perPart: "u32", partial: "writes" } as const;

/** WGSL that adds a ⊗ b to a 4×4 sum, whose columns are the result's rows. */
export const OUTER = /* wgsl */ `
  fn outer(a: vec4f, b: vec4f) -> mat4x4f { return mat4x4f(a.x * b, a.y * b, a.z * b, a.w * b); }`;

/** In a small tile, the threads that would be idle take other slices of the samples. */
function tileShader(side: number): Shader<typeof TILES> {
  return groupShader(
    TILES,
    /* wgsl */ `${ROWS}${OUTER}
    const SIDE = ${side}u;
    const QUADS = SIDE / 4;
    const CHUNK = ${HELD_VALUES / side}u;
    const PITCH = CHUNK + 1;
    const LOADERS = THREADS / QUADS;
    const SLICES = THREADS / (QUADS * QUADS);
    var<workgroup> left: array<vec4f, QUADS * PITCH>;
    var<workgroup> right: array<vec4f, QUADS * PITCH>;

    struct Quad { a: Row, b: Row, c: Row, d: Row }

    // Beyond the last row it repeats that, for entries that are not stored.
    fn quadOf(job: Job, first: u32) -> Quad {
      let words = job.rows + min(first + vec4u(0, 1, 2, 3), vec4u(job.rowCount - 1));
      return Quad(rowOf(tables[words.x]), rowOf(tables[words.y]), rowOf(tables[words.z]), rowOf(tables[words.w]));
    }

    fn valuesOf(quad: Quad, i: u32) -> vec4f {
      return vec4f(valueOf(quad.a, i), valueOf(quad.b, i), valueOf(quad.c, i), valueOf(quad.d, i));
    }

    fn run(job: Job, group: u32, thread: u32) {
      let own = job.rowCount - job.first;
      let across = (own + SIDE - 1) / SIDE;
      let part = group % job.parts;
      let top = group / job.parts / across * SIDE;
      let column = group / job.parts % across * SIDE;
      if (top >= job.first + column + SIDE) { return; }

      let loaded = thread / LOADERS;
      let leftRows = quadOf(job, top + 4 * loaded);
      let rightRows = quadOf(job, job.first + column + 4 * loaded);
      let needsWeight = top + 4 * loaded + vec4u(0, 1, 2, 3) >= vec4u(job.first);
      let leftStart = thread / QUADS % QUADS * PITCH;
      let rightStart = thread % QUADS * PITCH;
      let end = min(job.samples, (part + 1) * job.perPart);
      var total = mat4x4f();
      for (var start = part * job.perPart; start < end; start += CHUNK) {
        let held = min(CHUNK, end - start);
        for (var i = thread % LOADERS; i < held; i += LOADERS) {
          let weight = select(vec4f(1), vec4f(atOr(job.weights, start + i, 1)), needsWeight);
          left[loaded * PITCH + i] = weight * valuesOf(leftRows, start + i);
          right[loaded * PITCH + i] = valuesOf(rightRows, start + i);
        }
        workgroupBarrier();
        // Short sums round less.
        var sum = mat4x4f();
        for (var i = thread / (QUADS * QUADS); i < held; i += SLICES) {
          sum += outer(left[leftStart + i], right[rightStart + i]);
        }
        total += sum;
        workgroupBarrier();
      }

      left[4 * thread] = total[0];
      left[4 * thread + 1] = total[1];
      left[4 * thread + 2] = total[2];
      left[4 * thread + 3] = total[3];
      workgroupBarrier();
      for (var entry = thread; entry < SIDE * SIDE; entry += THREADS) {
        let i = entry / SIDE;
        let j = entry % SIDE;
        if (top + i >= job.rowCount || column + j >= own) { continue; }
        var sum = 0.0;
        for (var owner = i / 4 * QUADS + j / 4; owner < THREADS; owner += QUADS * QUADS) {
          sum += left[4 * owner + i % 4][j % 4];
        }
        put(job.partial + (part * job.rowCount + top + i) * own + column + j, sum);
      }
    }`,
  );
}

const TILE_SHADERS = [4, 16, 32].map((side) => ({ side, shader: tileShader(side) }));

const TOTALS = { ...LEVEL, partial: "reads", order: "u32", out: "writes" } as const;

const TOTAL = itemShader(
  TOTALS,
  /* wgsl */ `${ROWS}
  const RUN = 16u;

  fn item(job: Job, entry: u32) {
    let own = job.rowCount - job.first;
    let i = entry / own;
    let j = job.first + entry % own;
    if (i > j) { return; }
    var total = 0.0;
    for (var start = 0u; start < job.parts; start += RUN) {
      var sum = 0.0;
      for (var part = start; part < min(job.parts, start + RUN); part++) {
        sum += at(job.partial + part * job.count + entry);
      }
      total += sum;
    }
    put(job.out + i * job.order + j, total / f32(job.samples));
    put(job.out + j * job.order + i, total / f32(job.samples));
    if (i == j) { put(job.out + job.order * job.order + i, rowOf(tables[job.rows + i]).pivot); }
  }`,
  1,
);

/** WGSL for the sums of a group that has a row of ones, which is its last. */
export const CENTRED = /* wgsl */ `
  fn offsetOf(sums: u32, order: u32, i: u32) -> f32 { return at(sums + (order - 1) * order + i); }
  fn meanOf(sums: u32, order: u32, i: u32) -> f32 { return at(sums + order * order + i) + offsetOf(sums, order, i); }

  fn covarianceOf(sums: u32, order: u32, i: u32, j: u32) -> f32 {
    return at(sums + i * order + j) - offsetOf(sums, order, i) * offsetOf(sums, order, j);
  }`;

/** A Gram matrix of rows less their pivots, and then those pivots. Only a group with ones has any that are not 0. */
export class DeviceSums implements Sums {
  readonly block: Block;

  constructor(private readonly queue: Transfers, readonly order: number) {
    this.block = queue.heap.take(order * (order + 1));
  }

  read(): Float64Array {
    return this.request()();
  }

  /** See `Steps.entries`. The pivots come back in double precision. */
  request(): Pending<Float64Array> {
    const { order } = this;
    const wait = this.queue.request(this.block);
    return () => {
      const held = wait();
      const entries = new Float64Array(held.subarray(0, order * order));
      const offsets = held.subarray((order - 1) * order);
      const pivots = held.subarray(order * order);
      if (!pivots.some(Boolean)) return entries;
      return entries.map((entry, at) => {
        const i = Math.floor(at / order);
        const j = at % order;
        return entry + (pivots[i] * offsets[j] + pivots[j] * offsets[i]) + pivots[i] * pivots[j] * offsets[order - 1];
      });
    };
  }
}

/** Adds the partial sums of a level, and gives the job that totals them. */
function addTiles(queue: Transfers, level: Level, { order, block }: DeviceSums): Job<typeof TOTALS> {
  const { all: rows, first, weights } = level;
  const rowCount = rows.words.length;
  const own = rowCount - first;
  const samples = samplesOf(level.grid);
  const mostParts = Math.min(MOST_PARTS, Math.ceil(MOST_PARTIAL_WORDS / (rowCount * own)));
  const perPart = LEAST_PART * Math.ceil(samples / mostParts / LEAST_PART);
  const parts = Math.ceil(samples / perPart);
  const partial = queue.heap.take(parts * rowCount * own);
  const { side, shader } = TILE_SHADERS.find(({ side }) => side >= rowCount) ?? TILE_SHADERS.at(-1)!;
  const count = parts * Math.ceil(rowCount / side) * Math.ceil(own / side);
  queue.add(shader, { count, rows, rowCount, first, samples, parts, weights, perPart, partial });
  return { count: rowCount * own, rows, rowCount, first, samples, parts, partial, order, out: block };
}

function kindsOf({ rectified, ones }: Group): Kind[] {
  if (rectified) return [Kind.Plus, Kind.Minus];
  return [ones ? Kind.Centred : Kind.Plain];
}

/** See `Kernels.gram`. */
export function gram(queue: Transfers, groups: readonly Group[]): DeviceSums[] {
  const sums = groups.map((group) => new DeviceSums(queue, rowsOf(group)));
  queue.heap.scope(() => {
    const totals = groups.map((group, i) =>
      levelsOf(queue, group, kindsOf(group)).map((level) => addTiles(queue, level, sums[i]))
    );
    for (const jobs of totals) queue.add(TOTAL, ...jobs);
  });
  return sums;
}
