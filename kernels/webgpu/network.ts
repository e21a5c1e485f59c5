/** The kernels of forward passes and their gradients. ../js/network.ts defines them. */
import { type ConvolutionJob, type PairJob, type PairOperation, tapOf } from "../network.ts";
import { MODULUS_FLOOR } from "../wasm/protocol.ts";
import { blockOf, samplesOf } from "./handles.ts";
import { bitsOf, groupShader, itemShader, type Shader, THREADS } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

const PAIR = { out: "writes", a: "reads", b: "reads", adding: "bool" } as const;

function pairShader(formula: string): Shader<typeof PAIR> {
  const code = /* wgsl */ `
    fn item(job: Job, i: u32) {
      let a = at(job.a + i);
      let b = at(job.b + i);
      put(job.out + i, atOr(select(0, job.out, job.adding), i, 0) + ${formula});
    }`;
  return itemShader(PAIR, code);
}

const PAIR_SHADERS: Record<PairOperation, Shader<typeof PAIR>> = {
  product: pairShader("a * b"),
  quotient: pairShader("a / b"),
  modulus: pairShader(`sqrt(a * a + b * b + ${MODULUS_FLOOR})`),
  gate: pairShader("select(0, b, a > 0)"),
};

/** See `Kernels.pairwise`. */
export function pairwise(queue: Transfers, operation: PairOperation, jobs: readonly PairJob[]): void {
  for (const { out, a, b, adding = false } of jobs) {
    queue.add(PAIR_SHADERS[operation], {
      count: samplesOf(out),
      out: blockOf(out),
      a: blockOf(a),
      b: blockOf(b),
      adding,
    });
  }
}

/** A thread sums this many outputs for one sample, and a workgroup holds their weights for this many inputs. */
const TILE_OUTPUTS = 32;
const HELD_INPUTS = 32;

const QUADS = Array.from({ length: TILE_OUTPUTS / 4 }, (_, quad) => quad);

const CONVOLVE = groupShader(
  {
    inputs: "table",
    inputCount: "u32",
    outputs: "table",
    outputCount: "u32",
    /** Taps × inputs × outputs, the last in whole tiles. */
    weights: "reads",
    biases: "table",
    size: "u32",
    width: "u32",
    height: "u32",
    adding: "bool",
  },
  /* wgsl */ `
  const SIDE = ${TILE_OUTPUTS}u;
  const QUADS = SIDE / 4;
  const HELD = ${HELD_INPUTS}u;
  var<workgroup> factors: array<vec4f, HELD * QUADS>;

  fn run(job: Job, group: u32, thread: u32) {
    let tiles = (job.outputCount + SIDE - 1) / SIDE;
    let top = group % tiles * SIDE;
    let i = group / tiles * THREADS + thread;
    let grid = vec2u(job.width, job.height);
    let corner = vec2u(i % job.width, i / job.width) + grid - vec2u(job.size / 2) % grid;
    ${QUADS.map((quad) => `var sum${quad} = vec4f();`).join(" ")}
    for (var tap = 0u; tap < job.size * job.size; tap++) {
      let place = (corner + vec2u(tap % job.size, tap / job.size)) % grid;
      for (var start = 0u; start < job.inputCount; start += HELD) {
        let held = min(HELD, job.inputCount - start);
        for (var quad = thread; quad < held * QUADS; quad += THREADS) {
          let first = job.weights + (tap * job.inputCount + start + quad / QUADS) * tiles * SIDE + top + quad % QUADS * 4;
          factors[quad] = vec4f(at(first), at(first + 1), at(first + 2), at(first + 3));
        }
        workgroupBarrier();
        for (var k = 0u; k < held; k++) {
          let value = at(tables[job.inputs + start + k] + place.y * job.width + place.x);
          ${QUADS.map((quad) => `sum${quad} += value * factors[k * QUADS + ${quad}];`).join(" ")}
        }
        workgroupBarrier();
      }
    }
    if (i >= job.width * job.height) { return; }
    var sums = array<vec4f, QUADS>(${QUADS.map((quad) => `sum${quad}`)});
    for (var output = top; output < min(top + SIDE, job.outputCount); output++) {
      let plane = tables[job.outputs + output];
      let start = listed(job.biases + output) + atOr(select(0, plane, job.adding), i, 0);
      put(plane + i, start + sums[(output - top) / 4][output % 4]);
    }
  }`,
);

/** A job's weights as the shader reads them. */
function arranged(job: ConvolutionJob): Float32Array {
  const { inputs, outputs, size, weights } = job;
  const pitch = TILE_OUTPUTS * Math.ceil(outputs.length / TILE_OUTPUTS);
  const values = new Float32Array(size * size * inputs.length * pitch);
  for (let row = 0; row < size * size * inputs.length; row++) {
    const tap = Math.floor(row / inputs.length);
    for (let output = 0; output < outputs.length; output++) {
      values[row * pitch + output] = weights[tapOf(job, output, row % inputs.length, tap)];
    }
  }
  return values;
}

/** See `Kernels.convolve`. */
export function convolve(queue: Transfers, job: ConvolutionJob): void {
  const { size, adding = false, outputs: [{ width, height }] } = job;
  const [reads, writes] = [job.inputs, job.outputs].map((planes) => planes.map(blockOf));
  queue.add(CONVOLVE, {
    count: Math.ceil(writes.length / TILE_OUTPUTS) * Math.ceil(width * height / THREADS),
    inputs: { words: reads.map(({ address }) => address), reads },
    inputCount: reads.length,
    outputs: { words: writes.map(({ address }) => address), writes },
    outputCount: writes.length,
    weights: queue.hold(arranged(job)),
    biases: { words: bitsOf(job.biases ?? new Float32Array(writes.length)) },
    size,
    width,
    height,
    adding,
  });
}
