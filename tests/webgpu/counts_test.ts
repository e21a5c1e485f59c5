// What the engine asks of a GPU, counted in the batches that it sends. The device does no work, so sizes are real.
import assert from "node:assert/strict";
import { analyze, readImage, synthesize } from "../../mod.ts";
import { startWeft, succeeded, testInFolder } from "../cli/support.ts";
import { noGpu, ROOT } from "../helpers.ts";
import { idleDevice, ON_GPU, withWorkers } from "./support.ts";

const reference = await readImage(`${ROOT}samples/pebbles.png`);

/** For each iteration: its phase, its place in that, and what was sent up to the pause after it. */
async function watch(model, options) {
  const iterations = [];
  let sent = { readBacks: 0, dispatches: 0, buffers: 0 };
  const device = idleDevice(({ readWords, dispatches, memoryWords }) => {
    sent.readBacks += Number(readWords > 0);
    sent.dispatches += dispatches.length;
    sent.buffers += Number(memoryWords > 0);
  });
  const onProgress = ({ iteration, phase }) => {
    const step = iterations.filter((earlier) => earlier.phase === phase).length;
    if (iteration) iterations.push({ phase, step, ...sent });
    sent = { readBacks: 0, dispatches: 0, buffers: 0 };
  };
  const result = await withWorkers(device, () => synthesize(model, { ...ON_GPU, ...options, onProgress }));
  return { iterations, result };
}

for (const pipeline of ["preview", "one-layer", "two-layer", "best"]) {
  Deno.test(`${pipeline} stays on the device, in colour at 256×256`, async () => {
    const model = await analyze(reference, { pipeline, threads: 1 });
    const { iterations, result } = await watch(model, { profile: "kernels" });
    // A phase's first pause also covers its setting up, and every 25th covers a loss.
    for (const { phase, step, readBacks, dispatches, buffers } of iterations.filter(({ step }) => step > 0)) {
      const place = `at step ${step} of phase ${phase}`;
      const hasLoss = (step + 1) % 25 === 0;
      assert.equal(readBacks, Number(hasLoss), `read-backs ${place}`);
      assert.ok(hasLoss || dispatches > 0 && dispatches <= 200, `${dispatches} dispatches ${place}`);
      assert.ok(step < 3 || buffers === 0, `a new buffer and bind group ${place}`);
    }

    const { readBacks, dispatches, ...rest } = result.profile.device;
    assert.deepEqual(rest, { iterations: iterations.length, buffers: 0, bindGroups: 0 });
    assert.ok(readBacks > 0 && readBacks <= iterations.length / 25, `${readBacks} read-backs`);
    assert.ok(dispatches > 0 && dispatches <= 200, `${dispatches} dispatches`);
  });
}

testInFolder("--profile prints the counts, and the backend needs no other permission", async (at) => {
  const words = ["grey.png", "-p", "tiny.json", "--backend", "webgpu", "--threads", "1", "--profile"];
  const { stderr } = succeeded(await startWeft(at(), ...words).ended);
  assert.match(
    stderr,
    /On the GPU, in 12 iterations:\n +read-backs.* 0\n +dispatches.* [1-9]\d+\n +buffers.* 0\n +bind groups.* 0\n/,
  );
}, { ignore: await noGpu() });
