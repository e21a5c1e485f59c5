// The kernels of forward passes and their gradients.
import { HELD_STEPS, MODULUS_FLOOR, Pair } from "../protocol";
import { copyRun } from "./layout";
import { product } from "./products";
import { madd, roundUp, word } from "./simd";

function applyPair(operation: usize, a: v128, b: v128): v128 {
  if (operation == Pair.Product) return f32x4.mul(a, b);
  if (operation == Pair.Gate) return v128.and(b, f32x4.gt(a, f32x4.splat(0)));
  if (operation == Pair.Quotient) return f32x4.div(a, b);
  return f32x4.sqrt(madd<f32>(a, a, madd<f32>(b, b, f32x4.splat(<f32> MODULUS_FLOOR))));
}

/** See `Kernels.pairwise`. */
export function pairwise(operation: usize, out: usize, a: usize, b: usize, bytes: usize, adding: bool): void {
  for (let x: usize = 0; x < bytes; x += 16) {
    const value = applyPair(operation, v128.load(a + x), v128.load(b + x));
    v128.store(out + x, adding ? f32x4.add(v128.load(out + x), value) : value);
  }
}

/** A convolution, as wasm/network.ts lays it out. */
@unmanaged
export class Convolution {
  width: usize;
  height: usize;
  size: usize;
  /** Tables of the planes' addresses. */
  inputs: usize;
  inputCount: usize;
  outputs: usize;
  /** For each tap and each input, a row with the weight of each output. A row of biases comes before them. */
  weights: usize;
  weightPitch: usize;
  adding: usize;
  /** The bytes between two planes' rows in scratch. */
  pitch: usize;
}

/** Copies a rectangle of a periodic plane into one run. */
function gather(job: Convolution, plane: usize, left: usize, top: usize, width: usize, height: usize, to: usize): void {
  for (let y: usize = 0; y < height; y++) {
    const line = plane + 4 * ((top + y) % job.height) * job.width;
    let column = left % job.width;
    let remaining = width;
    while (remaining) {
      const count = min(remaining, job.width - column);
      copyRun(to, line + 4 * column, 4 * count);
      to += 4 * count;
      remaining -= count;
      column = 0;
    }
  }
}

function addRun(to: usize, from: usize, bytes: usize): void {
  const whole = bytes & ~15;
  for (let x: usize = 0; x < whole; x += 16) v128.store(to + x, f32x4.add(v128.load(to + x), v128.load(from + x)));
  for (let x = whole; x < bytes; x += 4) store<f32>(to + x, load<f32>(to + x) + load<f32>(from + x));
}

/**
 * One tile of `count` outputs from `first` on. Each input's tile, with its border, becomes one row of a panel. A tap is
 * then an offset into the rows, so the convolution is a product for each tap. The sums for the border are thrown away.
 */
export function convolveTile(
  address: usize,
  left: usize,
  top: usize,
  width: usize,
  height: usize,
  first: usize,
  count: usize,
  panel: usize,
): void {
  const job = changetype<Convolution>(address);
  const size = job.size;
  const pitch = job.pitch;
  const line = 4 * (width + size - 1);
  // Whole periods are added so that the corner stays positive.
  const cornerLeft = left + size * job.width - size / 2;
  const cornerTop = top + size * job.height - size / 2;
  for (let input: usize = 0; input < job.inputCount; input++) {
    gather(job, word(job.inputs, input), cornerLeft, cornerTop, line / 4, height + size - 1, panel + input * pitch);
  }

  const sums = panel + job.inputCount * pitch;
  const bytes = roundUp((height - 1) * line + 4 * width, 32);
  for (let output: usize = 0; output < count; output++) {
    const bias = v128.load32_splat(job.weights + 4 * (first + output));
    for (let x: usize = 0; x < bytes; x += 16) v128.store(sums + output * pitch + x, bias);
  }
  // A few inputs at a time stay in the first-level cache through all of their taps.
  for (let input: usize = 0; input < job.inputCount; input += HELD_STEPS) {
    const depth = min(<usize> HELD_STEPS, job.inputCount - input);
    for (let tap: usize = 0; tap < size * size; tap++) {
      const weights = job.weights + (1 + tap * job.inputCount + input) * job.weightPitch + 4 * first;
      const shifted = panel + input * pitch + tap / size * line + 4 * (tap % size);
      product(weights, job.weightPitch, shifted, sums, pitch, count, depth, bytes, true);
    }
  }

  for (let output: usize = 0; output < count; output++) {
    for (let y: usize = 0; y < height; y++) {
      const to = word(job.outputs, first + output) + 4 * ((top + y) * job.width + left);
      const from = sums + output * pitch + y * line;
      if (job.adding) addRun(to, from, 4 * width);
      else copyRun(to, from, 4 * width);
    }
  }
}
