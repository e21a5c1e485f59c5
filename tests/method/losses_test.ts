import assert from "node:assert/strict";
import { defineStage, synthesize } from "../../mod.ts";
import { flatten, sample } from "./support.ts";

const reference = await sample("cells", 32);

function run(pipeline, plugins) {
  return synthesize(reference, { pipeline, plugins, seed: 1, threads: 1 });
}

Deno.test("measureAll gives the loss and the count of a skipped stage, and leaves the picture as it is", async () => {
  const phase = { iterations: 3, skip: ["layer2-gram"] };
  const plain = await run({ extends: "two-layer", schedule: [phase] });
  const measured = await run({ extends: "two-layer", schedule: [{ ...phase, measureAll: true }] });
  assert.deepEqual([plain.loss["layer2-gram"], plain.counts["layer2-gram"]], [undefined, undefined]);
  assert.ok(measured.loss["layer2-gram"] > 0 && measured.counts["layer2-gram"] > 0);
  assert.deepEqual(flatten(measured.image), flatten(plain.image));
});

Deno.test("lossWays takes the loss of the first shuffles, and leaves the picture as it is", async () => {
  const shuffled = (options, iterations) =>
    run({
      stages: ["wavelet-transform", { use: "shuffled-gram", ...options }, "frame-inverse"],
      schedule: [{ iterations }],
    });
  const lossOfNoise = async (options) => (await shuffled(options, 0)).loss["shuffled-gram"];
  assert.equal(await lossOfNoise({ ways: 3, lossWays: 1 }), await lossOfNoise({ ways: 1 }));
  assert.notEqual(await lossOfNoise({ ways: 3, lossWays: 1 }), await lossOfNoise({ ways: 3 }));
  assert.equal(await lossOfNoise({ ways: 3, lossWays: 9 }), await lossOfNoise({ ways: 3 }));
  const quick = await shuffled({ ways: 3, lossWays: 1 }, 3);
  assert.deepEqual(flatten(quick.image), flatten((await shuffled({ ways: 3 }, 3)).image));
});

Deno.test("a measureForLoss that gives other statistics than measure is refused", async () => {
  const one = { kind: "mean", values: Float64Array.of(1) };
  for (const given of [{}, { other: one }]) {
    const stage = defineStage({
      name: "partial",
      description: "Measures a constant.",
      reads: ["pixels"],
      writes: [],
      measure: () => ({ one }),
      measureForLoss: () => given,
    });
    const pipeline = { stages: ["partial"], schedule: [{ iterations: 1 }] };
    await assert.rejects(run(pipeline, [stage]), /"partial" failed.*must return some of the statistics/);
  }
});
