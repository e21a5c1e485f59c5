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

/** The biases and the weights, in rows of `stride` floats, as `Convolution.weights` has them. */
function packWeights(queue: Queue, job: ConvolutionJob, stride: number): Block {
  const { inputs, outputs, size, weights, biases } = job;
  const block = queue.heap.take((1 + size * size * inputs.length) * stride);
  const packed = queue.floats(block).fill(0);
  if (biases) packed.set(biases);
  const outputStep = tapOf(job, 1, 0, 0) - tapOf(job, 0, 0, 0);
  for (let input = 0; input < inputs.length; input++) {
    for (let tap = 0; tap < size * size; tap++) {
      const row = (1 + tap * inputs.length + input) * stride;
      const first = tapOf(job, 0, input, tap);
      for (let output = 0; output < outputs.length; output++) {
        packed[row + output] = weights[first + output * outputStep];
      }
    }
  }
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
  const weights = packWeights(queue, job, stride);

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
