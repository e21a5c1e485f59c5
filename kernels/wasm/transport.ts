import { raised, withRidge } from "../grams.ts";
import { type Matrix, orderOf, type Solver, type TransportJob } from "../kernels.ts";
import { copyOf, eigen } from "./algebra.ts";
import { blockOf, HeldMatrix, strideFor } from "./handles.ts";
import { Step, Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** The rows of a product that one task computes: a multiple of the register tile's six. */
const ROWS_PER_TASK = 24;

/** The addresses of a target T = QΛQᵀ and of its parts. */
interface Diagonalised {
  readonly target: number;
  readonly q: number;
  readonly transposed: number;
  readonly eigenvalues: number;
}

/** Turns the jobs of `Kernels.transport` into tasks for assembly/transport.ts. */
export class Transporter {
  #known = new Map<Float64Array, Diagonalised>();

  constructor(private readonly queue: Queue) {}

  /** See `Kernels.transport`. */
  solve(jobs: readonly TransportJob[], solver: Solver): Matrix[] {
    const { queue } = this;
    const moves = jobs.map(({ gram, target }) => new HeldMatrix(queue, gram.order, strideFor(orderOf(target) + 1)));
    if (solver === "first-order") this.#diagonalise(jobs.map(({ target }) => target));
    queue.heap.scope(() =>
      jobs.forEach((job, i) => {
        if (solver === "exact") this.#addExact(job, moves[i]);
        else this.#addFirstOrder(job, moves[i], jobs.length < queue.threads);
      })
    );
    return moves;
  }

  /** Forgets the targets, for when the heap is reset. */
  reset(): void {
    this.#known.clear();
  }

  #diagonalise(targets: readonly Float64Array[]): void {
    const { queue } = this;
    const fresh = targets.filter((target) => !this.#known.has(target));
    queue.heap.scope(() => eigen(queue, fresh.map(withRidge))).forEach(({ values, vectors }, job) =>
      queue.heap.lasting(() => {
        const n = values.length;
        const stride = strideFor(n + 1);
        const q = new HeldMatrix(queue, n, stride).fill((i, j) => vectors[j * n + i]);
        const transposed = new HeldMatrix(queue, n, stride).fill((i, j) => vectors[i * n + j]);
        this.#known.set(fresh[job], {
          target: copyOf(queue, fresh[job]).address,
          q: q.block.address,
          transposed: transposed.block.address,
          eigenvalues: copyOf(queue, raised(values)).address,
        });
      })
    );
  }

  /** The words that both solvers' `Transport` begins with. */
  #describe({ gram, target, means }: TransportJob, copy: number, move: HeldMatrix): number[] {
    const { queue } = this;
    const wanted = means ? queue.tables.doubles(means) : 0;
    return [
      orderOf(target),
      queue.reads(blockOf(gram)),
      gram.order,
      copy,
      wanted,
      queue.writes(move.block),
      4 * move.stride,
    ];
  }

  #addExact(job: TransportJob, move: HeldMatrix): void {
    const { queue } = this;
    const n = orderOf(job.target);
    queue.needScratch(8 * 3 * n * (n + 2)); // Three matrices and six vectors of doubles.
    queue.begin();
    queue.add(Task.Exact, [queue.tables.words(this.#describe(job, queue.tables.doubles(withRidge(job.target)), move))]);
  }

  /** With `split`, threads share each product, which changes no result. */
  #addFirstOrder(job: TransportJob, move: HeldMatrix, split: boolean): void {
    const { queue } = this;
    const n = orderOf(job.target);
    const { target, q, transposed, eigenvalues } = this.#known.get(job.target)!;
    queue.needScratch(8 * (n + 4)); // A vector of doubles, with slack.
    queue.begin();
    const spare = queue.writes(new HeldMatrix(queue, n, move.stride).block);
    const address = queue.tables.words([...this.#describe(job, target, move), spare, q, transposed, eigenvalues]);
    if (!split || n < 2 * ROWS_PER_TASK) return queue.add(Task.FirstOrder, [address, Step.Subtract, Step.Shift, 0, n]);
    for (let step = Step.Subtract; step <= Step.Shift; step++) {
      const isProduct = step !== Step.Subtract && step !== Step.Divide && step !== Step.Shift;
      const rows = isProduct ? ROWS_PER_TASK : n;
      for (let row = 0; row < n; row += rows) {
        queue.add(Task.FirstOrder, [address, step, step, row, Math.min(rows, n - row)]);
      }
      queue.then();
    }
  }
}
