import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Control, RING_TASKS } from "../../kernels/wasm/protocol.ts";
import { analyze, synthesize } from "../../mod.ts";
import { small, startDeno, succeeded, testInFolder, TINY } from "../cli/support.ts";

const JOB = { pipeline: TINY, seed: 1, threads: 1 };

Deno.test("two runs at once, even of one model, do not disturb each other", async () => {
  const model = await analyze(await small("weave"), JOB), turns = [];
  const jobs = [[model, { seed: 1 }], [model, { seed: 2, size: { width: 48, height: 24 } }], [await small(), JOB]];
  const alone = [];
  for (const [source, options] of jobs) alone.push((await synthesize(source, { ...options, threads: 1 })).image);
  const together = await Promise.all(
    jobs.map(([source, options], i) =>
      synthesize(source, { ...options, threads: 2, onProgress: () => void turns.push(i) })
    ),
  );
  assert.deepEqual(together.map(({ image }) => image), alone);
  assert.ok(turns.indexOf(1) < turns.lastIndexOf(0), "They took turns.");
});

Deno.test("progress comes before the first iteration and after each, and a signal stops it with its reason", async () => {
  const reference = await small(), controller = new AbortController(), seen = [], reason = new Error("enough");
  const onProgress = ({ iteration }) => {
    seen.push(iteration);
    if (iteration === 3) controller.abort(reason);
  };
  const options = { ...JOB, threads: 2, onProgress, signal: controller.signal };
  await assert.rejects(synthesize(reference, options), (thrown) => thrown === reason);
  await assert.rejects(synthesize(reference, options), (thrown) => thrown === reason);
  assert.deepEqual(seen, [0, 1, 2, 3]);
  const endless = { ...JOB, iterations: 1_000_000, signal: AbortSignal.timeout(100) };
  await assert.rejects(synthesize(reference, endless), { name: "TimeoutError" });
});

/** Runs `work` while every worker starts by running `prelude`, or cannot be made if there is none. */
async function withWorkers(prelude, work) {
  const Real = Worker, started = [];
  globalThis.Worker = function (url, options) {
    if (prelude === undefined) throw new Error("No threads here.");
    const worker = new Real(url.replace(",", `,${encodeURIComponent(prelude)}`), options);
    started.push(new Promise((resolve) => ["error", "message"].map((type) => worker.addEventListener(type, resolve))));
    return worker;
  };
  try {
    return await work(() => Promise.all(started));
  } finally {
    globalThis.Worker = Real;
  }
}

Deno.test("where workers cannot be made, or cannot load, one thread gives the same result and says so", async () => {
  const reference = await small(), { image } = await synthesize(reference, JOB);
  for (const prelude of [undefined, 'throw new Error("No WebAssembly here.");']) {
    const result = await withWorkers(
      prelude,
      (onProgress) => synthesize(reference, { ...JOB, threads: 3, onProgress }),
    );
    assert.deepEqual([result.threads, result.image], [1, image]);
  }
});

Deno.test("a worker that fails in a task ends the run with a message", async () => {
  const claimAndTrap = `WebAssembly.Instance = function (_, { env: { memory } }) {
    const words = new Int32Array(memory.buffer), claimed = ${Control.Claimed / 4};
    let task;
    this.exports = {
      serve() {
        postMessage("serving");
        do task = Atomics.load(words, claimed);
        while (task >= Atomics.load(words, ${
    Control.Added / 4
  }) || Atomics.compareExchange(words, claimed, task, task + 1) !== task);
        throw new WebAssembly.RuntimeError();
      },
      release() {
        Atomics.store(words, ${Control.Done / 4} + task % ${RING_TASKS}, task + 1);
        Atomics.notify(words, ${Control.Done / 4} + task % ${RING_TASKS});
      },
    };
  };`;
  const reference = await small(), options = { ...JOB, threads: 2, iterations: 1_000_000 };
  const run = withWorkers(claimAndTrap, (onProgress) => synthesize(reference, { ...options, onProgress }));
  await assert.rejects(run, /A worker thread failed.*`threads: 1`/);
});

testInFolder("a hundred runs in one process leak neither memory nor workers", async (at) => {
  const script = fileURLToPath(new URL("hundred_runs.ts", import.meta.url));
  const [early, late] = JSON.parse(succeeded(await startDeno(at(), ["run", "-A", script]).ended).stdout);
  const measured = JSON.stringify({ early, late });
  assert.ok(late.threads <= early.threads + 5 && late.files <= early.files + 8, measured);
  assert.ok(late.residentMiB < early.residentMiB + 80, measured);
  // Each WebAssembly memory reserves 4 GiB or more of addresses, however little of it is used.
  assert.ok(late.reservedMiB < early.reservedMiB + 20 * 4096, measured);
}, { ignore: Deno.build.os !== "linux" });
