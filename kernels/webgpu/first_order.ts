/** The first-order solver: four products and a division. ../js/transport.ts defines it, and gives the reasons. */
import { LEAST_VARIANCE } from "../js/transport.ts";
import { MOST_ROW_SUM } from "../wasm/protocol.ts";
import { OUTER } from "./gram.ts";
import type { Block } from "./heap.ts";
import type { Queue } from "./queue.ts";
import { groupShader, itemShader } from "./shader.ts";
import { CURRENT, type Current, CURRENT_ENTRY, type HeldTarget } from "./targets.ts";

/** A workgroup's tile of a product: 4×4 entries for each of its threads. */
const TILE_SIDE = 32;

/** WGSL for the sum of a value from each thread of a workgroup. Thread 0 gets it. */
export const GROUP_SUM = /* wgsl */ `
  var<workgroup> terms: array<f32, THREADS>;

  fn groupSum(thread: u32, term: f32) -> f32 {
    terms[thread] = term;
    workgroupBarrier();
    var sum = 0.0;
    for (var i = 0u; i < THREADS && thread == 0; i++) { sum += terms[i]; }
    return sum;
  }`;

const SUBTRACT = itemShader(
  { ...CURRENT, wanted: "reads", out: "writes" },
  /* wgsl */ `${CURRENT_ENTRY}
  fn item(job: Job, i: u32) { put(job.out + i, at(job.wanted + i) - currentEntry(job, i / job.n, i % job.n)); }`,
  1,
);

/** out = aᵀb, so that both are read along their rows. */
const PRODUCT = groupShader(
  { n: "u32", a: "reads", b: "reads", out: "writes" },
  /* wgsl */ `${OUTER}
  const SIDE = ${TILE_SIDE}u;
  const QUADS = SIDE / 4;
  var<workgroup> left: array<vec4f, SIDE * QUADS>;
  var<workgroup> right: array<vec4f, SIDE * QUADS>;

  fn quadAt(row: u32, column: u32, n: u32) -> vec4f {
    let entries = row + min(column + vec4u(0, 1, 2, 3), vec4u(n - 1));
    return vec4f(at(entries.x), at(entries.y), at(entries.z), at(entries.w));
  }

  fn run(job: Job, group: u32, thread: u32) {
    let n = job.n;
    let across = (n + SIDE - 1) / SIDE;
    let top = group / across * SIDE;
    let column = group % across * SIDE;
    var sum = mat4x4f();
    for (var start = 0u; start < n; start += SIDE) {
      let held = min(SIDE, n - start);
      for (var place = thread; place < held * QUADS; place += THREADS) {
        let row = (start + place / QUADS) * n;
        left[place] = quadAt(job.a + row, top + place % QUADS * 4, n);
        right[place] = quadAt(job.b + row, column + place % QUADS * 4, n);
      }
      workgroupBarrier();
      for (var k = 0u; k < held; k++) { sum += outer(left[k * QUADS + thread / QUADS], right[k * QUADS + thread % QUADS]); }
      workgroupBarrier();
    }
    var entries = sum;
    for (var entry = 0u; entry < 16; entry++) {
      let i = top + thread / QUADS * 4 + entry / 4;
      let j = column + thread % QUADS * 4 + entry % 4;
      if (i < n && j < n) { put(job.out + i * n + j, entries[entry / 4][entry % 4]); }
    }
  }`,
);

/** Each dᵢ, grown with its row. A workgroup takes one row. */
const FIND_HALVES = groupShader(
  { gap: "reads", eigenvalues: "reads", out: "writes" },
  /* wgsl */ `${GROUP_SUM}
  fn halfOf(job: Job, i: u32) -> f32 {
    let eigenvalue = at(job.eigenvalues + i);
    let variance = max(eigenvalue - at(job.gap + i * job.count + i), ${LEAST_VARIANCE} * eigenvalue);
    return (variance + sqrt(eigenvalue) * sqrt(variance)) / 2;
  }

  fn run(job: Job, i: u32, thread: u32) {
    var part = 0.0;
    for (var j = thread; j < job.count; j += THREADS) {
      part += abs(at(job.gap + i * job.count + j)) * inverseSqrt(2 * halfOf(job, j));
    }
    let own = halfOf(job, i);
    let rowSum = groupSum(thread, part) * inverseSqrt(2 * own);
    if (thread == 0) { put(job.out + i, own * max(1, rowSum / ${MOST_ROW_SUM})); }
  }`,
);

const DIVIDE = itemShader(
  { n: "u32", gap: "writes", halves: "reads" },
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    put(job.gap + i, at(job.gap + i) / (at(job.halves + i / job.n) + at(job.halves + i % job.n)));
  }`,
  1,
);

/** A − I, in a block of the scope. */
export function solveToFirstOrder(queue: Queue, current: Current, target: HeldTarget): Block {
  const { n } = current;
  const gap = queue.heap.take(n * n);
  const spare = queue.heap.take(n * n);
  const halves = queue.heap.take(n);
  // gap = sideᵀ · gap · side, since the gap is symmetric.
  const turn = (side: Block): void => {
    const count = Math.ceil(n / TILE_SIDE) ** 2;
    queue.add(PRODUCT, { count, n, a: gap, b: side, out: spare });
    queue.add(PRODUCT, { count, n, a: side, b: spare, out: gap });
  };
  queue.add(SUBTRACT, { count: n * n, ...current, wanted: target.entries, out: gap });
  turn(target.q);
  queue.add(FIND_HALVES, { count: n, gap, eigenvalues: target.eigenvalues, out: halves });
  queue.add(DIVIDE, { count: n * n, n, gap, halves });
  turn(target.transposed);
  return gap;
}
