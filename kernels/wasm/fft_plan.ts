import { chirpTables } from "../js/fft.ts";
import { radicesOf } from "../sizes.ts";
import type { Heap } from "./heap.ts";

/** The tables that assembly/fft_line.ts reads, made once for each length. */
export class FftPlans {
  #plans = new Map<number, number>();

  constructor(private readonly heap: Heap) {}

  /** The address of the plan for a length. */
  of(length: number): number {
    let plan = this.#plans.get(length);
    if (plan === undefined) this.#plans.set(length, plan = this.#store(Uint32Array, this.#wordsOf(length)));
    return plan;
  }

  /** Forgets the plans, for when the heap is reset. */
  reset(): void {
    this.#plans.clear();
  }

  #wordsOf(n: number): number[] {
    const radices = radicesOf(n);
    if (!radices) {
      const { padded, chirp, kernel } = chirpTables(n);
      return [n, 0, this.of(padded), this.#store(Float32Array, chirp), this.#store(Float32Array, kernel), 0];
    }
    const twiddles = new Float64Array(2 * n).map((_, i) => (i & 1 ? Math.sin : Math.cos)(-2 * Math.PI * (i >> 1) / n));
    return [n, this.#store(Float32Array, twiddles), 0, 0, 0, ...radices, 0];
  }

  #store(Kind: typeof Uint32Array | typeof Float32Array, values: ArrayLike<number>): number {
    const { address, floats } = this.heap.fresh(values.length);
    new Kind(floats.buffer as ArrayBuffer, address, values.length).set(values);
    return address;
  }
}
