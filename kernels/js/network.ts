/** The kernels of forward passes and their gradients. */
import type { Plane } from "../kernels.ts";
import { type ConvolutionJob, type PairJob, type PairOperation, tapOf } from "../network.ts";
import { MODULUS_FLOOR } from "../wasm/protocol.ts";
import { valuesOf } from "./handles.ts";

const OPERATIONS: Record<PairOperation, (a: number, b: number) => number> = {
  product: (a, b) => a * b,
  quotient: (a, b) => a / b,
  modulus: (a, b) => Math.sqrt(a * a + b * b + MODULUS_FLOOR),
  gate: (a, b) => a > 0 ? b : 0,
};

/** See `Kernels.pairwise`. */
export function pairwise(operation: PairOperation, job: PairJob): void {
  const [out, a, b] = [job.out, job.a, job.b].map(valuesOf);
  const apply = OPERATIONS[operation];
  for (let at = 0; at < out.length; at++) out[at] = (job.adding ? out[at] : 0) + apply(a[at], b[at]);
}

/** Adds a multiple of a plane to some sums, each of which takes the sample `right` and `down` of it. */
function addShifted(sums: Float64Array, plane: Plane, factor: number, right: number, down: number): void {
  const { width, height } = plane;
  const values = valuesOf(plane);
  const firstColumn = (right % width + width) % width;
  for (let y = 0; y < height; y++) {
    const row = ((y + down) % height + height) % height * width;
    for (let x = 0; x < width; x++) sums[y * width + x] += factor * values[row + (x + firstColumn) % width];
  }
}

/** See `Kernels.convolve`. */
export function convolve(job: ConvolutionJob): void {
  const { inputs, outputs, size, weights, biases, adding } = job;
  const reach = (size - 1) / 2;
  outputs.forEach((plane, output) => {
    const sums = new Float64Array(plane.width * plane.height).fill(biases?.[output] ?? 0);
    if (adding) addShifted(sums, plane, 1, 0, 0);
    inputs.forEach((source, input) => {
      for (let tap = 0; tap < size * size; tap++) {
        const weight = weights[tapOf(job, output, input, tap)];
        addShifted(sums, source, weight, tap % size - reach, Math.floor(tap / size) - reach);
      }
    });
    plane.write(sums);
  });
}
