import { chirpTables } from "../js/fft.ts";
import { radicesOf } from "../sizes.ts";
import type { Heap } from "./heap.ts";

/** The tables that assembly/fft_line.ts reads, made once for each length. */
export class FftPlans {
  #plans = new Map<number, number>();

  constructor(private readonly heap: Heap) {}

  /** The address of the plan for a length. */
  of(length: number): number {
    if (!this.#plans.has(length)) this.#plans.set(length, this.#store(Uint32Array, this.#wordsOf(length)));
    return this.#plans.get(length)!;
  }

  /** Forgets the plans, for when the heap is reset. */
  reset(): void {
    this.#plans.clear();
  }

  /** The length, the twiddles, Bluestein's plan, chirp and kernel, and then the radices, which a zero ends. */
  #wordsOf(n: number): number[] {
    const radices = radicesOf(n);
    if (!radices) {
      const { padded, chirp, kernel } = chirpTables(n);
      return [n, 0, this.of(padded), this.#store(Float32Array, chirp), this.#store(Float32Array, kernel), 0];
    }
    const angles = Array.from({ length: n }, (_, k) => -2 * Math.PI * k / n);
    const twiddles = angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
    return [n, this.#store(Float32Array, twiddles), 0, 0, 0, ...radices, 0];
  }

  #store(Kind: typeof Uint32Array | typeof Float32Array, values: ArrayLike<number>): number {
    const { address, floats } = this.heap.fresh(values.length);
    new Kind(floats.buffer as ArrayBuffer, address, values.length).set(values);
    return address;
  }
}
