/** What both solvers know of a Gram matrix and of its target. */
import { raised, withRidge } from "../grams.ts";
import type { Kernels } from "../kernels.ts";
import { transpose } from "../js/algebra.ts";
import { RIDGE } from "../wasm/protocol.ts";
import { CENTRED } from "./gram.ts";
import type { Block } from "./heap.ts";
import type { Transfers } from "./transfers.ts";

/** A target T = QΛQᵀ, and its parts. */
export interface HeldTarget {
  readonly entries: Block;
  readonly q: Block;
  readonly transposed: Block;
  readonly eigenvalues: Block;
}

/** A Gram matrix of `order` rows, and the order n of its target: one less if it has a row of ones. */
export interface Current {
  readonly sums: Block;
  readonly order: number;
  readonly n: number;
}

/** The fields of `Current`. */
export const CURRENT = { sums: "reads", order: "u32", n: "u32" } as const;

/** WGSL for an entry of the Gram matrix proper, as `centre` gives it, in a job that has those fields. */
export const CURRENT_ENTRY = /* wgsl */ `${CENTRED}
  fn currentEntry(job: Job, i: u32, j: u32) -> f32 {
    if (job.order == job.n) { return at(job.sums + i * job.n + j); }
    let mean = meanOf(job.sums, job.order, i);
    return covarianceOf(job.sums, job.order, i, j) + select(0, ${RIDGE} * mean * mean, i == j);
  }`;

/** Targets are diagonalised once, on the host and in double precision. */
export class Targets {
  readonly #held = new Map<Float64Array, HeldTarget>();

  constructor(private readonly queue: Transfers, private readonly host: Kernels) {}

  /** Each target in the device's memory. */
  hold(targets: readonly Float64Array[]): HeldTarget[] {
    const { queue } = this;
    const fresh = targets.filter((target) => !this.#held.has(target));
    this.host.eigen(fresh.map(withRidge)).forEach(({ values, vectors }, i) => {
      const parts = [fresh[i], transpose(vectors), vectors, raised(values)];
      const [entries, q, transposed, eigenvalues] = queue.heap.lasting(() => parts.map((part) => queue.hold(part)));
      this.#held.set(fresh[i], { entries, q, transposed, eigenvalues });
    });
    return targets.map((target) => this.#held.get(target)!);
  }

  /** Forgets them, for when the heap is reset. */
  reset(): void {
    this.#held.clear();
  }
}
