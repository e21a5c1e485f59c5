/** From Gram matrices and their targets to the moves of a mix. */
import { centre, withRidge } from "../grams.ts";
import { type Kernels, type Matrix, orderOf, type Solver, type TransportJob } from "../kernels.ts";
import { MOST_EXACT_ORDER, solveExactly } from "./exact.ts";
import { GROUP_SUM, solveToFirstOrder } from "./first_order.ts";
import { CENTRED, type DeviceSums } from "./gram.ts";
import { blockOf, type Held } from "./handles.ts";
import type { Block } from "./heap.ts";
import { bitsOf, Fault, groupShader } from "./shader.ts";
import { CURRENT, type Current, Targets } from "./targets.ts";
import type { Transfers } from "./transfers.ts";

/** Copies A − I into a move, with the row of ones that takes U to A(U − μ) + μ*. A workgroup takes one row. */
const COMPLETE = groupShader(
  { ...CURRENT, solution: "reads", hasMeans: "bool", means: "table", out: "writes", culprit: "u32" },
  /* wgsl */ `${CENTRED}${GROUP_SUM}
  fn run(job: Job, i: u32, thread: u32) {
    let n = job.n;
    var part = 0.0;
    for (var j = thread; j < n; j += THREADS) {
      let entry = at(job.solution + i * n + j);
      if (!isFinite(entry)) { raise(job.culprit, ${Fault.Diverged}); }
      put(job.out + i * job.order + j, entry);
      part += entry * meanOf(job.sums, job.order, j);
    }
    let moved = groupSum(thread, part);
    if (thread != 0 || job.order == n) { return; }
    let gap = select(0, listed(job.means + i) - meanOf(job.sums, job.order, i), job.hasMeans);
    put(job.out + n * job.order + i, gap - moved);
  }`,
);

function currentOf({ gram, target }: TransportJob): Current {
  return { sums: blockOf(gram), order: gram.order, n: orderOf(target) };
}

/** See `Kernels.transport`. */
export class Transporter {
  readonly targets: Targets;

  constructor(private readonly queue: Transfers, private readonly host: Kernels) {
    this.targets = new Targets(queue, host);
  }

  /** A move's column for the ones is never read, and is left as it is. */
  solve(jobs: readonly TransportJob[], solver: Solver): Held<Matrix>[] {
    const { queue } = this;
    const moves = jobs.map(({ gram: { order } }) => ({ order, block: queue.heap.take(order * order) }));
    queue.heap.scope(() => {
      const solutions = this.#solutions(jobs, solver);
      jobs.forEach((job, i) => {
        const current = currentOf(job);
        queue.add(COMPLETE, {
          count: current.n,
          ...current,
          solution: solutions[i],
          hasMeans: job.means !== undefined,
          means: { words: bitsOf(job.means ?? []) },
          out: moves[i].block,
          culprit: queue.culprit,
        });
      });
    });
    return moves;
  }

  /** A − I for each job. */
  #solutions(jobs: readonly TransportJob[], solver: Solver): Block[] {
    const isLarge = jobs.some(({ target }) => orderOf(target) > MOST_EXACT_ORDER);
    if (solver === "exact" && isLarge) return this.#solveOnHost(jobs);
    const solve = solver === "exact" ? solveExactly : solveToFirstOrder;
    const targets = this.targets.hold(jobs.map(({ target }) => target));
    return jobs.map((job, i) => solve(this.queue, currentOf(job), targets[i]));
  }

  /** The root of a large matrix needs double precision, and so a read-back. */
  #solveOnHost(jobs: readonly TransportJob[]): Block[] {
    const entries = jobs.map(({ gram }) => (gram as DeviceSums).request());
    const pairs = jobs.map(({ target }, i) => ({
      current: withRidge(centre(entries[i](), orderOf(target)).gram),
      target: withRidge(target),
    }));
    return this.host.nearestMaps(pairs).map((map) => {
      const n = orderOf(map);
      return this.queue.hold(map.map((value, at) => at % (n + 1) ? value : value - 1));
    });
  }
}
