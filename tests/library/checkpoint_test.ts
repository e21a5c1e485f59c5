import assert from "node:assert/strict";
import { packTensors, unpackTensors } from "../../library/safetensors.ts";
import { synthesize } from "../../mod.ts";
import { refusal, small, TINY } from "../cli/support.ts";

const JOB = { pipeline: TINY, seed: 5, threads: 1 };

/** A result, and the checkpoint of each of its iterations. */
async function recorded(reference, options) {
  const checkpoints = [];
  const result = await synthesize(reference, {
    ...options,
    onProgress: (now) => void checkpoints.push(now.checkpoint()),
  });
  return { result, checkpoints };
}

Deno.test("the checkpoint of every iteration resumes to the same result, without being told the seed", async () => {
  const reference = await small("weave"), options = { ...JOB, iterations: 6, set: { "schedule.0.noise": 0.2 } };
  const { result, checkpoints } = await recorded(reference, options);
  assert.equal(checkpoints.length, 7);
  for (const [i, resume] of checkpoints.entries()) {
    const again = await synthesize(reference, { ...options, seed: undefined, threads: 1 + i % 2, resume });
    assert.deepEqual([again.image, again.loss, again.history], [result.image, result.loss, result.history], `${i}`);
  }
});

Deno.test("a run that its tolerance ends early resumes to the same result, around each look at the loss", async () => {
  const reference = await small(), options = { ...JOB, iterations: 200, set: { tolerance: 0.9 } };
  const { result, checkpoints } = await recorded(reference, options);
  assert.ok(result.iterations < 100);
  for (const at of [9, 10, 19, 20, 21, result.iterations]) {
    const again = await synthesize(reference, { ...options, lossEvery: 0, resume: checkpoints[at] });
    assert.deepEqual([again.image, again.iterations], [result.image, result.iterations], `${at}`);
  }
});

Deno.test("a checkpoint that is damaged, from another job or from a newer Weft is refused with the reason", async () => {
  const reference = await small(), good = (await recorded(reference, JOB)).checkpoints[3];
  const reason = (changes, from = reference) => refusal(synthesize(from, { ...JOB, resume: good, ...changes }));
  const { tensors, metadata } = unpackTensors(good),
    relabelled = (changes) => packTensors({ tensors, metadata: { ...metadata, ...changes } });
  const cases = [
    [{ resume: good.subarray(0, -4) }, /damaged: it is cut short/],
    [{ resume: good.with(-9, good.at(-9) ^ 1) }, /damaged: its checksum is wrong/],
    [{ resume: relabelled({ weft: metadata.weft.replace('step\\":3', 'step\\":4') }) }, /checksum is wrong/],
    [{ resume: new Uint8Array() }, /not a checkpoint/],
    [{ resume: relabelled({ format: "weft-model" }) }, /its format is "weft-model"/],
    [{ resume: relabelled({ version: "3" }) }, /a newer Weft .* version 3/],
    [{ seed: 6 }, /another job, with seed 5, not 6/],
    [{ size: { width: 48, height: 32 } }, /size 32×32, not 48×32/],
    [{ backend: "js" }, /backend wasm, not js/],
    [{ iterations: 20 }, /another pipeline/],
    [{ set: { momentum: 0.1 } }, /another pipeline/],
    [{ start: reference }, /another reference, mask or start/],
  ];
  for (const [changes, expected] of cases) assert.match(await reason(changes), expected);
  assert.match(await reason({}, { ...reference, planes: [reference.planes[0].with(7, 0.123)] }), /another reference/);
});
