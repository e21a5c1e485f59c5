/**
 * Moves groups by SᵀU, from the coarsest grid to the finest. Each grid hands the next what its own rows, and all coarser
 * ones, add to the finer rows. A thread sums a tile of rows for one sample, and a workgroup shares its part of S.
 */
import { type Grid, type Group, halvings, type Matrix } from "../kernels.ts";
import { blockOf, samplesOf } from "./handles.ts";
import type { Block } from "./heap.ts";
import { fillFrom } from "./pointwise.ts";
import { Kind, type Level, levelsOf, ROWS } from "./rows.ts";
import { groupShader, type Job, type Shader, type Table } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

const MIX_THREADS = 128;

/** The rows of S that a workgroup holds at once. */
const HELD_INPUTS = 32;

const PRODUCT = {
  /** S, and the rows and the columns of it that take part. */
  matrix: "reads",
  order: "u32",
  inputs: "table",
  firstInput: "u32",
  inputCount: "u32",
  firstOutput: "u32",
  outputCount: "u32",
  width: "u32",
  samples: "u32",
  /** What the coarser grids add to each row, and how often this grid is halved to give theirs. */
  coarser: "reads",
  halvings: "u32",
  /** Where the changes go if they are for a finer grid. */
  handedOn: "writes",
  /** Else three words for each output: its row, where its plane's new values go, and where it is kept, or 0. */
  outputs: "table",
  gain: "f32",
  gated: "bool",
} as const;

function productShader(side: number): Shader<typeof PRODUCT> {
  // The sums are written out one by one, so that they stay in registers.
  const forQuads = (line: (quad: number) => string): string =>
    Array.from({ length: side / 4 }, (_, quad) => line(quad)).join(" ");
  const code = /* wgsl */ `${ROWS}
    const SIDE = ${side}u;
    const QUADS = SIDE / 4;
    const HELD = ${HELD_INPUTS}u;
    var<workgroup> factors: array<vec4f, HELD * QUADS>;

    fn holdFactors(job: Job, start: u32, held: u32, top: u32, thread: u32) {
      for (var place = thread; place < held * QUADS; place += THREADS) {
        let row = job.matrix + (job.firstInput + start + place / QUADS) * job.order + job.firstOutput;
        let entries = row + min(top + place % QUADS * 4 + vec4u(0, 1, 2, 3), vec4u(job.outputCount - 1));
        factors[place] = vec4f(at(entries.x), at(entries.y), at(entries.z), at(entries.w));
      }
    }

    fn finish(job: Job, top: u32, i: u32, sums: ptr<function, array<vec4f, QUADS>>) {
      let coarseSamples = job.samples >> (2 * job.halvings);
      let covering = ((i / job.width) >> job.halvings) * (job.width >> job.halvings) + ((i % job.width) >> job.halvings);
      var before = 0.0;
      var after = 0.0;
      for (var output = top; output < min(top + SIDE, job.outputCount); output++) {
        let inherited = atOr(job.coarser, (job.firstOutput + output) * coarseSamples + covering, 0);
        let change = (*sums)[(output - top) / 4][output % 4] + inherited;
        if (job.handedOn != 0) {
          put(job.handedOn + output * job.samples + i, change);
          continue;
        }
        let words = job.outputs + 3 * output;
        let row = rowOf(tables[words]);
        // A plane's two rectified rows follow each other.
        if (row.kind != ${Kind.Minus}) {
          before = at(row.address + i);
          after = before;
        }
        let value = shaped(row, before);
        if (tables[words + 2] != 0) { put(tables[words + 2] + i, value + job.gain * change); }
        if (!job.gated || value > 0) { after += select(job.gain, -job.gain, row.kind == ${Kind.Minus}) * change; }
        if (row.kind != ${Kind.Plus}) { put(tables[words + 1] + i, after); }
      }
    }

    fn run(job: Job, group: u32, thread: u32) {
      let tiles = (job.outputCount + SIDE - 1) / SIDE;
      let top = group % tiles * SIDE;
      let i = group / tiles * THREADS + thread;
      ${forQuads((quad) => `var sum${quad} = vec4f();`)}
      for (var start = 0u; start < job.inputCount; start += HELD) {
        let held = min(HELD, job.inputCount - start);
        holdFactors(job, start, held, top, thread);
        workgroupBarrier();
        for (var k = 0u; k < held && i < job.samples; k++) {
          let value = valueOf(rowOf(tables[job.inputs + start + k]), i);
          ${forQuads((quad) => `sum${quad} += value * factors[k * QUADS + ${quad}];`)}
        }
        workgroupBarrier();
      }
      var sums = array<vec4f, QUADS>(${forQuads((quad) => `sum${quad},`)});
      if (i < job.samples) { finish(job, top, i, &sums); }
    }`;
  return groupShader(PRODUCT, code, MIX_THREADS);
}

const PRODUCT_SHADERS = [4, 16, 48].map((side) => ({ side, shader: productShader(side) }));
const WIDEST = PRODUCT_SHADERS.at(-1)!;

/** The changes that some grids add to all finer rows. */
interface Inherited {
  readonly block: Block;
  readonly grid: Grid;
}

type Product = Omit<Job<typeof PRODUCT>, "count">;

/** The part of a product that is the same for all that one level does. */
type Shared = Pick<Product, "matrix" | "order" | "width" | "samples" | "coarser" | "halvings" | "gain" | "gated">;

function addProduct(queue: Transfers, shared: Shared, own: Omit<Product, keyof Shared>): void {
  const { side, shader } = PRODUCT_SHADERS.find(({ side }) => side >= own.outputCount) ?? WIDEST;
  const count = Math.ceil(own.outputCount / side) * Math.ceil(shared.samples / MIX_THREADS);
  queue.add(shader, Object.assign({ count }, shared, own));
}

function handOn(queue: Transfers, shared: Shared, { own, first, grid }: Level): Inherited {
  const block = queue.heap.take(first * shared.samples);
  addProduct(queue, shared, {
    inputs: own,
    firstInput: first,
    inputCount: own.words.length,
    firstOutput: 0,
    outputCount: first,
    handedOn: block,
    outputs: { words: [] },
  });
  return { block, grid };
}

function moveOwnRows(queue: Transfers, shared: Shared, { planes, own, all, first }: Level, group: Group): void {
  const rowsPerPlane = group.rectified ? 2 : 1;
  const outputCount = rowsPerPlane * planes.length;
  // Where several tiles read a plane, none may change it.
  const spare = outputCount > WIDEST.side ? queue.heap.take(planes.length * shared.samples) : undefined;
  const kept = group.keep?.slice(first, first + outputCount).map(blockOf) ?? [];
  const words: number[] = [];
  for (let row = 0; row < outputCount; row++) {
    const plane = Math.floor(row / rowsPerPlane);
    const address = spare ? spare.address + plane * shared.samples : blockOf(planes[plane]).address;
    words.push(own.words[row], address, kept[row]?.address ?? 0);
  }
  const outputs: Table = { words, writes: [...spare ? [spare] : planes.map(blockOf), ...kept] };
  const inputs = { inputs: all, firstInput: 0, inputCount: all.words.length };
  addProduct(queue, shared, { ...inputs, firstOutput: first, outputCount, handedOn: undefined, outputs });
  if (spare) planes.forEach((plane, i) => fillFrom(queue, plane, spare, i * shared.samples));
}

/** See `Kernels.mix`. */
export function mix(
  queue: Transfers,
  groups: readonly Group[],
  moves: readonly Matrix[],
  gain: number,
  gated: boolean,
): void {
  groups.forEach((group, i) => {
    const { planes, ones, rectified = false } = group;
    const levels = levelsOf(queue, { planes, ones }, rectified ? [Kind.Plus, Kind.Minus] : [Kind.Plain]);
    let coarser: Inherited | undefined;
    for (const level of levels.toReversed()) {
      const { grid } = level;
      const shared = {
        matrix: blockOf(moves[i]),
        order: moves[i].order,
        width: grid.width,
        samples: samplesOf(grid),
        coarser: coarser?.block,
        halvings: coarser ? halvings(grid, coarser.grid) : 0,
        gain,
        gated: gated && rectified,
      };
      if (level.first) coarser = handOn(queue, shared, level);
      moveOwnRows(queue, shared, level, group);
    }
  });
}
