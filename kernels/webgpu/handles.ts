/** What the backend hands out: blocks of the device's memory. */
import type { Grid, Indices, Matrix, Plane, Spectrum, Sums } from "../kernels.ts";
import type { Block } from "./heap.ts";
import { bitsOf } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

/** A plane, row by row. */
export class DevicePlane implements Plane {
  readonly width: number;
  readonly height: number;
  readonly block: Block;

  constructor(private readonly queue: Transfers, { width, height }: Grid) {
    this.width = width;
    this.height = height;
    this.block = queue.heap.take(width * height);
  }

  read(): Float32Array {
    return this.queue.request(this.block)();
  }

  write(values: ArrayLike<number>): void {
    if (values.length > this.block.length) throw new RangeError("more values were written than a plane has");
    this.queue.upload(this.block, bitsOf(values));
  }
}

/** A handle with its block. */
export type Held<Handle> = Handle & { readonly block: Block };

/** Every handle that comes back to the backend came from it. */
export function blockOf(handle: Plane | Spectrum | Matrix | Sums | Indices): Block {
  return (handle as DevicePlane).block;
}

/** The samples of a grid. */
export function samplesOf({ width, height }: Grid): number {
  return width * height;
}
