/** What the backend hands out. Each waits for the tasks on its block before it shows its values. */
import type { Grid, Matrix, Plane, Spectrum, Sums } from "../kernels.ts";
import type { Block } from "./heap.ts";
import type { Queue } from "./queue.ts";

/** A plane or a spectrum. */
export class HeldPlane implements Plane {
  readonly width: number;
  readonly height: number;
  readonly block: Block;

  constructor(private readonly queue: Queue, { width, height }: Grid, floats: number = width * height) {
    this.width = width;
    this.height = height;
    this.block = queue.heap.take(floats);
  }

  get values(): Float32Array {
    return this.queue.floats(this.block);
  }
}

/** The floats between the rows of a matrix: whole register tiles, and an odd number of them to spare the cache. */
export function strideFor(order: number): number {
  return 8 * (Math.ceil(order / 8) | 1);
}

/** A matrix with arbitrary contents, and room for whole register tiles. */
export class HeldMatrix implements Matrix {
  readonly block: Block;

  constructor(private readonly queue: Queue, readonly order: number, readonly stride: number = strideFor(order)) {
    this.block = queue.heap.take(stride * (order + 3));
  }

  get values(): Float32Array {
    return this.queue.floats(this.block);
  }
}

/** A Gram matrix. */
export class HeldSums implements Sums {
  readonly block: Block;

  constructor(private readonly queue: Queue, readonly order: number) {
    this.block = queue.heap.take(2 * order * order);
  }

  get values(): Float64Array {
    return this.queue.doubles(this.block);
  }
}

/** Every handle that comes back to the backend came from it. */
export function blockOf(handle: Plane | Spectrum | Matrix | Sums): Block {
  return (handle as HeldPlane).block;
}
