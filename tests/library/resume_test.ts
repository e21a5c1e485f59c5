import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { checksum } from "../../library/checksum.ts";
import { packTensors, unpackTensors } from "../../library/safetensors.ts";
import { SHIPPED_PIPELINES } from "../../library/shipped.ts";
import { analyze, synthesize } from "../../mod.ts";
import { refusal, small, testInFolder, TINY } from "../cli/support.ts";

/** A result, and its checkpoint after two iterations. */
async function saved(source, options) {
  let resume;
  const onProgress = ({ iteration, checkpoint }) => {
    if (iteration === 2) resume = checkpoint();
  };
  const { image } = await synthesize(source, { seed: 3, threads: 1, ...options, onProgress });
  return { image, resume };
}

async function resumed(source, options) {
  const notices = [];
  const { image } = await synthesize(source, { threads: 1, ...options, onNotice: (notice) => notices.push(notice) });
  return { image, notices: notices.filter((notice) => notice.startsWith("The checkpoint")) };
}

/** Runs `work` as a later release would, in which a shipped pipeline has been retuned. */
async function afterRetuning(name, work) {
  const data = SHIPPED_PIPELINES.get(name);
  SHIPPED_PIPELINES.set(name, { ...data, description: "Retuned.", momentum: 0.11, schedule: [{ iterations: 7 }] });
  try {
    await work();
  } finally {
    SHIPPED_PIPELINES.set(name, data);
  }
}

/** A checkpoint as version 1 has it, which does not say what its pipeline came from. */
function asVersion1(bytes) {
  const { tensors, metadata } = unpackTensors(bytes);
  const stored = JSON.parse(JSON.parse(metadata.weft).content);
  const content = JSON.stringify({ ...stored, job: { ...stored.job, origin: undefined } });
  const record = { content, checksum: checksum([content, ...[...tensors.values()].map(({ values }) => values)]) };
  return packTensors({ tensors, metadata: { ...metadata, version: "1", weft: JSON.stringify(record) } });
}

const CALLS = {
  "the default pipeline": { iterations: 6 },
  "a file that extends a shipped one": {
    pipeline: { extends: "two-layer", filters: { scales: 2 } },
    set: { "stages.layer1-gram.weight": 0.9 },
    iterations: 6,
  },
};

for (const [name, call] of Object.entries(CALLS)) {
  Deno.test(`a checkpoint of ${name} resumes with the pipeline that it holds, after a retuning`, async () => {
    const reference = await small();
    const { image, resume: bytes } = await saved(reference, call);
    assert.deepEqual(await resumed(reference, { ...call, resume: bytes }), { image, notices: [] });
    await afterRetuning("two-layer", async () => {
      assert.notDeepEqual((await saved(reference, call)).image, image);
      for (const resume of [bytes, asVersion1(bytes)]) {
        const again = await resumed(reference, { ...call, resume });
        assert.deepEqual(again.image, image);
        assert.match(again.notices.join(), /another form of two-layer\.json/);
        for (const change of [{ iterations: 8 }, { set: { momentum: 0.2 } }, { pipeline: TINY }]) {
          assert.match(await refusal(resumed(reference, { ...call, ...change, resume })), /another pipeline/);
        }
      }
    });
  });
}

Deno.test("a checkpoint of one shipped pipeline is refused under another", async () => {
  const reference = await small();
  const { resume: bytes } = await saved(reference, { pipeline: "one-layer", iterations: 4 });
  for (const resume of [bytes, asVersion1(bytes)]) {
    assert.match(await refusal(resumed(reference, { iterations: 4, resume })), /another pipeline/);
  }
});

Deno.test("resuming tells of a model that has been edited since", async () => {
  const model = await analyze(await small(), { pipeline: TINY, threads: 1 });
  const { image, resume } = await saved(model, {});
  assert.deepEqual(await resumed(model, { resume }), { image, notices: [] });
  model.targets.at(-1)["layer1-gram"].gram.values[0] *= 1.01;
  assert.match((await resumed(model, { resume })).notices.join(), /The model has changed/);
});

testInFolder("resuming tells of a plugin whose code or data has been edited since", async (at) => {
  writeFileSync(at("data.json"), "1");
  const code = `import "./data.json" with { type: "json" };
    export default { name: "idle", description: "Rests.", reads: ["pixels"], writes: [], apply() {} };`;
  writeFileSync(at("idle.js"), code);
  const reference = await small();
  const call = { pipeline: { ...TINY, stages: ["idle", ...TINY.stages] }, plugins: [at("idle.js")] };
  const { image, resume } = await saved(reference, call);
  assert.deepEqual(await resumed(reference, { ...call, resume }), { image, notices: [] });
  for (const [data, source] of [["2", code], ["1", `${code} `]]) {
    writeFileSync(at("data.json"), data);
    writeFileSync(at("idle.js"), source);
    assert.match(
      (await resumed(reference, { ...call, resume })).notices.join(),
      /A plugin's code or the network has changed/,
    );
  }
});
