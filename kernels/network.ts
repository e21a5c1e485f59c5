/** The jobs of the kernels that forward passes and their gradients are made of. */
import type { Plane } from "./plane.ts";

/** a·b, a/b, √(a² + b²) kept above zero, and b where a is positive. */
export type PairOperation = "product" | "quotient" | "modulus" | "gate";

/** Three planes of one grid. `out` may be one of the other two. */
export interface PairJob {
  readonly out: Plane;
  readonly a: Plane;
  readonly b: Plane;
  /** Add to `out`, in place of replacing it. */
  readonly adding?: boolean;
}

/** One layer of a network, on periodic planes of one grid. No output may be an input. */
export interface ConvolutionJob {
  readonly inputs: readonly Plane[];
  readonly outputs: readonly Plane[];
  /** The side of a filter, which is odd. Its middle tap lies on the output's sample. */
  readonly size: number;
  /** Outputs × inputs × size × size. They must not change afterwards: a backend may keep what it derives from them. */
  readonly weights: Float32Array;
  readonly biases?: Float32Array;
  /** Apply the transpose of the layer that `weights` describe, which takes gradients back from its outputs. */
  readonly transposed?: boolean;
  /** Add to the outputs, in place of replacing them. */
  readonly adding?: boolean;
}

/** Where a job's weights have one tap between an output and an input. Taps are counted row by row. */
export function tapOf(job: ConvolutionJob, output: number, input: number, tap: number): number {
  const taps = job.size * job.size;
  if (job.transposed) return (input * job.outputs.length + output) * taps + taps - 1 - tap;
  return (output * job.inputs.length + input) * taps + tap;
}
