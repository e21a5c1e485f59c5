import assert from "node:assert/strict";
import { seededRandom } from "../../image/random.ts";
import { timed } from "../../kernels/timed.ts";
import { Heap } from "../../kernels/wasm/heap.ts";
import { instantiate, kernelModule } from "../../kernels/wasm/module.ts";
import { Control } from "../../kernels/wasm/protocol.ts";
import { Queue } from "../../kernels/wasm/queue.ts";
import { startWorkers } from "../../kernels/wasm/workers.ts";
import { noise, noisePlane, withKernels } from "../helpers.ts";

const GRID = { width: 98, height: 90 };

/** A long random program over a few planes. Its calls share planes in every way, and reuse each other's freed memory. */
function scramble(kernels, seed) {
  const random = seededRandom(seed), planes = [0, 1, 2, 3, 4, 5].map((i) => noisePlane(kernels, GRID, i)), seen = [];
  const filter = kernels.filter({ ...GRID, re: new Float32Array(GRID.width * GRID.height).fill(0.9) });
  const target = Float64Array.of(1, 0.2, 0.2, 1), fresh = noise(GRID.width * GRID.height, 9);
  const calls = [
    (a, b, c) =>
      kernels.forward([{ source: kernels.spectra([a])[0], bands: [b, c].map((plane) => ({ filter, plane })) }]),
    (a, b, out) => {
      const [source] = kernels.spectra([a]);
      kernels.inverse([{ source, bands: [{ filter, plane: b }], gain: filter, less: filter, out }]);
    },
    (a, plus, minus) => kernels.sumScales([{ bands: [a], plus, minus }]),
    (a, b, c) => kernels.spreadScales([{ bands: [a], gates: [b], plus: c, minus: b }], 0.5),
    (a, b) => {
      const groups = [{ planes: [a, b], ones: true }];
      kernels.mix(groups, kernels.transport([{ gram: kernels.gram(groups)[0], target }], "first-order"), 0.5, false);
    },
    (a) => kernels.shift(a, 5, -7),
    (a) => random() < 0.1 && kernels.clear(a),
    (a, b) => {
      const padded = kernels.plane({ width: 112, height: 108 });
      kernels.pad(a, padded);
      kernels.addFolded(padded, b);
      kernels.applyCubic(b, [0, 0.5], [-3, 3]);
    },
    (a) => kernels.applyCubic(a, [0.1, 1], [-3, 3]),
    (a) => kernels.moveQuantiles(a, Float64Array.of(-1, 0, 1), Float64Array.of(-1, random(), 1), 1),
    (a, b, c) => kernels.combine(a, 0.5, random() < 0.5 ? a : c, -0.5, b),
    (a) => random() < 0.2 && kernels.fillNoise(a, seen.length),
    (a) => random() < 0.1 && seen.push(...kernels.quantiles(a, undefined, [-9, 9], 3)),
    (a) => random() < 0.1 && a.write(fresh),
    (a, b) => random() < 0.1 && seen.push(a.read()[77], ...kernels.extremes(b)),
  ];
  for (let step = 0; step < 1500; step++) {
    const left = [...planes], pick = (list) => list.splice(Math.floor(random() * list.length), 1)[0];
    kernels.scope(() => pick([...calls])(pick(left), pick(left), pick(left)));
  }
  return [...seen, ...planes.flatMap((plane) => [...plane.read()])];
}

Deno.test("calls that run ahead on any number of threads give the bytes of calls that finish in turn", async () => {
  const expected = await withKernels("wasm", (kernels) => scramble(timed(kernels, {}), 1));
  assert.ok(expected.every(Number.isFinite) && new Set(expected).size > 1000);
  for (const threads of [1, 2, 5]) {
    assert.deepEqual(
      await withKernels("wasm", (kernels) => scramble(kernels, 1), threads),
      expected,
      `${threads} threads`,
    );
  }
});

/** A queue with one task of no known kind, which traps. */
async function withBadTask(workerCount, work) {
  const module = await kernelModule(), heap = new Heap();
  const workers = await startWorkers(module, heap.memory, workerCount);
  const queue = new Queue(
    heap,
    1 + workerCount,
    instantiate(module, heap.memory),
  );
  try {
    queue.begin();
    queue.add(0, []);
    await work(queue, () => Atomics.load(heap.words, Control.Claimed / 4));
  } finally {
    queue.stop();
    for (const worker of workers) worker.terminate();
  }
}

Deno.test("a task that traps in a worker ends the call with a message", () =>
  withBadTask(1, async (queue, claimed) => {
    while (!claimed()) await new Promise((resolve) => setTimeout(resolve, 5));
    assert.throws(() => queue.finish(), /A worker thread failed.*threads: 1/);
  }));

Deno.test("a task that traps on the main thread throws, and holds up nothing after it", () =>
  withBadTask(0, (queue) => {
    assert.throws(() => queue.finish(), WebAssembly.RuntimeError);
    queue.finish();
  }));
