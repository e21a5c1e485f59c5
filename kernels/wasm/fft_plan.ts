import { chirpTables } from "../js/fft.ts";
import { radicesOf } from "../sizes.ts";
import { addressOf, type Queue } from "./queue.ts";

/** The tables that assembly/fft_line.ts reads, made once for each length. */
export class FftPlans {
  #plans = new Map<number, number>();

  constructor(private readonly queue: Queue) {}

  /** The address of the plan for a length. */
  of(length: number): number {
    let plan = this.#plans.get(length);
    if (plan === undefined) this.#plans.set(length, plan = this.queue.heap.lasting(() => this.#make(length)));
    return plan;
  }

  /** Forgets the plans, for when the heap is reset. */
  reset(): void {
    this.#plans.clear();
  }

  #make(n: number): number {
    const radices = radicesOf(n);
    if (!radices) {
      const { padded, chirp, kernel } = chirpTables(n);
      return this.queue.table([n, 0, this.of(padded), this.#store(chirp), this.#store(kernel), 0]);
    }
    const twiddles = new Float64Array(2 * n).map((_, i) => (i & 1 ? Math.sin : Math.cos)(-2 * Math.PI * (i >> 1) / n));
    return this.queue.table([n, this.#store(twiddles), 0, 0, 0, ...radices, 0]);
  }

  #store(values: Float64Array): number {
    const block = this.queue.heap.take(values.length);
    block.set(values);
    return addressOf(block);
  }
}
