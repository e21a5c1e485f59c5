import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { suggestion } from "../../engine/pipeline/faults.ts";
import { packTensors, unpackTensors } from "../../library/safetensors.ts";
import * as weft from "../../mod.ts";
import { refusal, small, testInFolder, TINY } from "../cli/support.ts";

const JOB = { pipeline: TINY, seed: 1, threads: 1, iterations: 2 };

async function noticesOf(call) {
  const notices = [];
  await call((notice) => notices.push(notice));
  return notices;
}

Deno.test("an unknown option gets one notice from every call, with a name that is near, and the call goes on", async () => {
  const reference = await small();
  for (
    const call of [weft.synthesize, weft.analyze, weft.decompose, (_, options) => weft.loadPipeline(TINY, options)]
  ) {
    const notices = await noticesOf((onNotice) => call(reference, { ...JOB, sead: 2, zzz: 1, onNotice }));
    assert.deepEqual(notices, [
      'The option `sead` is unknown, and is ignored. Did you mean "seed"?',
      "The option `zzz` is unknown, and is ignored.",
    ]);
  }
  const [notice] = await noticesOf((onNotice) => weft.synthesize(reference, { ...JOB, count: 3, onNotice }));
  assert.match(notice, /`count` is ignored here. Use synthesizeSeries/);
});

Deno.test("an option of the wrong type is refused by name, never with a TypeError", async () => {
  const reference = await small();
  const wrong = {
    plugins: "./p.ts",
    maps: { image: reference },
    weights: "1",
    size: 512,
    resume: "run.checkpoint",
    signal: new AbortController(),
    onProgress: true,
    onNotice: "yes",
  };
  for (const [name, value] of Object.entries(wrong)) {
    assert.match(
      await refusal(weft.synthesize(reference, { ...JOB, [name]: value })),
      new RegExp(`\`${name}\` is .* Give`),
    );
  }
  assert.match(await refusal(weft.loadPipeline(TINY, { plugins: "./p.ts" })), /a list of plugins/);
  assert.match(await refusal(weft.synthesize(reference, "preview")), /Give an object/);
  assert.match(await refusal(weft.synthesizeSeries(reference, JOB)), /onResult/);
  assert.match(await refusal(weft.writeModel("never.safetensors", reference)), /not a model/);
});

Deno.test("the library's advice names options, and never flags", async () => {
  const reference = await small();
  const huge = { width: 60000, height: 30000 };
  const messages = [
    await refusal(weft.synthesize(reference, { ...JOB, size: huge })),
    await refusal(weft.synthesize(reference, { ...JOB, tile: true, size: { width: 64, height: 64 } })),
    await refusal(weft.loadPipeline(TINY, { plugins: ["./absent.ts"] })),
    await refusal(weft.loadPipeline(TINY, { plugins: ["data:text/javascript,0"] })),
    ...await noticesOf((onNotice) => weft.analyze(reference, { ...JOB, referenceSize: 24, onNotice })),
  ];
  const advised = messages.slice(0, 5).map((message) => /`(\w+)/.exec(message)?.[1]);
  assert.deepEqual(advised, ["size", "extend", "plugins", "allowRemotePlugins", "referenceSize"]);
  assert.deepEqual(messages.filter((message) => /(^|\s)--?[a-z]/.test(message)), []);
});

Deno.test("only a name that is near is suggested", () => {
  const known = ["lowpass", "highpass", "layer2-gram", "odd"];
  for (const [typed, near] of [["lowpas", "lowpass"], ["LAYER2", "layer2-gram"], ["od", "odd"]]) {
    assert.equal(suggestion(typed, known), `Did you mean "${near}"?`);
  }
  for (const typed of ["8", "", "x", "bandpass2"]) {
    assert.equal(suggestion(typed, known), `The choices: ${known.join(", ")}.`);
  }
});

Deno.test("weights count by their ratio alone, however large or small they are", async () => {
  const references = [await small("pebbles"), await small("weave")];
  const made = async (weights) => (await weft.synthesize(references, { ...JOB, weights })).image;
  for (const weight of [1e308, 5e-324]) assert.deepEqual(await made([weight, weight]), await made([1, 1]));
  assert.deepEqual(await made([1e308, 1e-308]), await made([1, 0]));
});

Deno.test("an analysis tells its progress, and a signal stops it between two steps", async () => {
  const references = [await small("pebbles"), await small("weave")];
  const shares = [];
  await weft.analyze(references, { ...JOB, onPrepare: ({ done }) => void shares.push(done) });
  // Two references, each at half size and then at full size, which is four times the work.
  assert.deepEqual([...new Set(shares)], [0, 0.1, 0.2, 0.6]);

  const stop = new AbortController();
  let steps = 0;
  const onPrepare = () => {
    if (++steps === 2) stop.abort();
  };
  await assert.rejects(weft.analyze(references, { ...JOB, onPrepare, signal: stop.signal }), { name: "AbortError" });
  assert.equal(steps, 2);
});

testInFolder("a damaged model is refused, and one that was edited on purpose stays usable", async (at) => {
  const path = at("model.safetensors");
  const model = await weft.analyze(await small(), JOB);
  const gram = (opened) => opened.targets.at(-1)["layer1-gram"].gram.values;
  gram(model)[0] = 0.125;
  await weft.writeModel(path, model);
  assert.equal(gram(await weft.readModel(path))[0], 0.125);

  const good = new Uint8Array(readFileSync(path));
  for (const bytes of [good.slice().fill(0, 0.9 * good.length), good.with(-8, good.at(-8) ^ 1)]) {
    writeFileSync(path, bytes);
    assert.match(await refusal(weft.readModel(path)), /checksum is wrong.*`ignoreChecksum`/);
  }

  // Another program may lay the arrays out in another order.
  const { tensors, metadata: { checksum, ...metadata } } = unpackTensors(good);
  const reordered = new Map([...tensors].reverse());
  writeFileSync(path, packTensors({ tensors: reordered, metadata: { ...metadata, checksum } }));
  await weft.readModel(path);
  tensors.get("1/layer1-gram/gram").values[0] = 0.25;
  writeFileSync(path, packTensors({ tensors, metadata: { ...metadata, checksum } }));
  assert.equal(gram(await weft.readModel(path, { ignoreChecksum: true }))[0], 0.25);
  writeFileSync(path, packTensors({ tensors, metadata }));
  assert.equal(gram(await weft.readModel(path))[0], 0.25);

  gram(model)[0] = NaN;
  assert.match(await refusal(weft.writeModel(path, model)), /layer1-gram\/gram/);
});
