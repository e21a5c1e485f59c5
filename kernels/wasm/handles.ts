/** What the backend hands out: blocks of its memory. Reading or writing one waits for the tasks that use it. */
import type { Grid, Indices, Matrix, Plane, Spectrum, Sums } from "../kernels.ts";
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

  read(): Float32Array {
    return this.queue.floats(this.block).slice();
  }

  write(values: ArrayLike<number>): void {
    this.queue.floats(this.block).set(values);
  }
}

/** The floats between the rows of a matrix: whole register tiles, and an odd number of them to spare the cache. */
export function strideFor(order: number): number {
  return 8 * (Math.ceil(order / 8) | 1);
}

/** A matrix with arbitrary contents. A register tile may pass its last row by three. */
export class HeldMatrix implements Matrix {
  readonly block: Block;

  constructor(private readonly queue: Queue, readonly order: number, readonly stride: number = strideFor(order)) {
    this.block = queue.heap.take(stride * (order + 3));
  }

  /** Sets its entries, and the room around them to zero. */
  fill(entry: (i: number, j: number) => number): this {
    const { order, stride } = this;
    const values = this.queue.floats(this.block).fill(0);
    for (let i = 0; i < order; i++) {
      for (let j = 0; j < order; j++) values[i * stride + j] = entry(i, j);
    }
    return this;
  }
}

/** A Gram matrix. */
export class HeldSums implements Sums {
  readonly block: Block;

  constructor(private readonly queue: Queue, readonly order: number) {
    this.block = queue.heap.take(2 * order * order);
  }

  read(): Float64Array {
    return this.queue.doubles(this.block).slice();
  }
}

/** A list of 32-bit whole numbers. */
export class HeldIndices implements Indices {
  readonly length: number;
  readonly block: Block;

  constructor(queue: Queue, list: ArrayLike<number>) {
    this.length = list.length;
    this.block = queue.heap.take(list.length);
    new Int32Array(queue.floats(this.block).buffer, this.block.address, list.length).set(list);
  }
}

/** Every handle that comes back to the backend came from it. */
export function blockOf(handle: Plane | Spectrum | Matrix | Sums | Indices): Block {
  return (handle as HeldPlane).block;
}
