/** The kernels of forward passes and their gradients: see assembly/network.ts. */
import { type ConvolutionJob, type PairJob, type PairOperation, tapOf } from "../network.ts";
import { blockOf } from "./handles.ts";
import type { Block } from "./heap.ts";
import { Pair, Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

const PAIRS: Record<PairOperation, Pair> = {
  product: Pair.Product,
  quotient: Pair.Quotient,
  modulus: Pair.Modulus,
  gate: Pair.Gate,
};

/** The bytes of a plane that one task of `pairwise` takes. */
const PAIR_TASK_BYTES = 1 << 17;

/** A tile of a convolution. Its rows for 32 inputs fit in the first-level cache. */
const TILE_WIDTH = 32;
const TILE_SAMPLES = 128;

/** The most outputs of one task, so that a small grid with many planes still gives every thread some. */
const OUTPUTS_PER_TASK = 132;

/** A register tile may pass the end of a row by this many floats, and the last row by as many rows. */
const SPARE = 8;

/** See `Kernels.pairwise`. */
export function pairwise(queue: Queue, operation: PairOperation, { out, a, b, adding }: PairJob): void {
  const bytes = 4 * out.width * out.height;
  queue.begin();
  const addresses = [queue.writes(blockOf(out)), queue.reads(blockOf(a)), queue.reads(blockOf(b))];
  for (let at = 0; at < bytes; at += PAIR_TASK_BYTES) {
    const length = Math.min(PAIR_TASK_BYTES, bytes - at);
    queue.add(Task.Pairwise, [PAIRS[operation], ...addresses.map((start) => start + at), length, adding ? 1 : 0]);
  }
}

/** Weights as they were last packed, by the shape of their use. A deep layer takes longer to pack than to run. */
const packedWeights = new WeakMap<Float32Array, Map<string, Float32Array>>();

/** For each tap and each input, a row of `stride` floats with the weight of each output. */
function pack(job: ConvolutionJob, stride: number): Float32Array {
  const { inputs, outputs, size, weights } = job;
  const packed = new Float32Array(size * size * inputs.length * stride);
  const outputStep = tapOf(job, 1, 0, 0) - tapOf(job, 0, 0, 0);
  for (let input = 0; input < inputs.length; input++) {
    for (let tap = 0; tap < size * size; tap++) {
      const row = (tap * inputs.length + input) * stride;
      const first = tapOf(job, 0, input, tap);
      for (let output = 0; output < outputs.length; output++) {
        packed[row + output] = weights[first + output * outputStep];
      }
    }
  }
  return packed;
}

/** A block of the current scope with a row of biases and then the packed weights, as `Convolution.weights` has them. */
function holdWeights(queue: Queue, job: ConvolutionJob, stride: number): Block {
  const known = packedWeights.get(job.weights) ?? new Map<string, Float32Array>();
  packedWeights.set(job.weights, known);
  const shape = `${job.inputs.length} ${job.size} ${job.transposed ?? false}`;
  const packed = known.get(shape) ?? pack(job, stride);
  known.set(shape, packed);

  const block = queue.heap.take(stride + packed.length);
  const floats = queue.floats(block).fill(0, 0, stride);
  floats.set(job.biases ?? []);
  floats.set(packed, stride);
  return block;
}

/** See `Kernels.convolve`. Each sum has one order, however the work is cut. */
export function convolve(queue: Queue, job: ConvolutionJob): void {
  const { inputs, outputs, size, adding } = job;
  const { width, height } = inputs[0];
  const tileWidth = Math.ceil(width / Math.ceil(width / TILE_WIDTH));
  const tileHeight = Math.min(height, Math.floor(TILE_SAMPLES / tileWidth));
  const rowFloats = (tileWidth + size - 1) * (tileHeight + size - 1) + SPARE;
  // An odd number of cache lines keeps the rows out of each other's cache sets.
  const pitch = 64 * (Math.ceil(rowFloats / 16) | 1);
  queue.needScratch((inputs.length + OUTPUTS_PER_TASK + SPARE) * pitch);
  const stride = outputs.length + SPARE;
  const weights = holdWeights(queue, job, stride);

  queue.begin();
  const address = queue.tables.words([
    width,
    height,
    size,
    queue.tables.words(inputs.map((plane) => queue.reads(blockOf(plane)))),
    inputs.length,
    queue.tables.words(outputs.map((plane) => queue.writes(blockOf(plane)))),
    queue.reads(weights),
    4 * stride,
    adding ? 1 : 0,
    pitch,
  ]);
  for (let first = 0; first < outputs.length; first += OUTPUTS_PER_TASK) {
    const count = Math.min(OUTPUTS_PER_TASK, outputs.length - first);
    for (let top = 0; top < height; top += tileHeight) {
      for (let left = 0; left < width; left += tileWidth) {
        const tile = [left, top, Math.min(tileWidth, width - left), Math.min(tileHeight, height - top)];
        queue.add(Task.Convolve, [address, ...tile, first, count]);
      }
    }
  }
}
