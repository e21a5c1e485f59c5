import assert from "node:assert/strict";
import { randomVgg } from "../../bench/random_vgg.ts";
import { FIXTURE, vggCase } from "../../bench/vgg_case.ts";
import * as core from "../../core.ts";
import { packTensors, unpackTensors } from "../../library/safetensors.ts";
import { analyze, InputError, loadPipeline, synthesize } from "../../mod.ts";
import { assertClose, noShared, SHARED, testBackends } from "../helpers.ts";
import { sample } from "./support.ts";
import fromTorch from "./vgg_torch.json" with { type: "json" };

const network = randomVgg([6, 8]);
const quick = { pipeline: "gatys", seed: 1, threads: 1, iterations: 6 };
const refusal = (pattern) => (error) => error instanceof InputError && pattern.test(error.message);

function edited(change) {
  const { tensors } = unpackTensors(network);
  change(tensors);
  return packTensors({ tensors, metadata: {} });
}

testBackends("the Gram matrices of all five blocks, and their gradient, are torchvision's", (kernels) => {
  const { grams, gradient } = vggCase(kernels, randomVgg(FIXTURE.widths), FIXTURE.size);
  const ours = { ...grams(), gradient: gradient() };
  assert.deepEqual(Object.keys(ours), Object.keys(fromTorch));
  for (const [name, values] of Object.entries(fromTorch)) assertClose(ours[name], values, 2e-5, name);
});

Deno.test("gatys takes the layers that the file holds, and those that a phase has room for", async () => {
  const layersOf = async (widths) => {
    const { targets } = await analyze(await sample(64, 64, true), { ...quick, network: randomVgg(widths) });
    return targets.slice(1).map((stages) => Object.keys(stages["vgg-gram"]).join(" "));
  };
  assert.equal((await layersOf([4])).at(-1), "relu1_1 pool1");
  const whole = await layersOf([4, 4, 4, 4, 4]);
  assert.equal(whole[0], "relu1_1 pool1 pool2");
  assert.equal(whole.at(-1), "relu1_1 pool1 pool2 pool3 pool4");
});

Deno.test("a path, bytes, a model and any number of threads give one picture", async () => {
  const reference = await sample(40, 34, true);
  const path = await Deno.makeTempFile();
  try {
    await Deno.writeFile(path, network);
    const { image } = await core.synthesize(reference, { ...quick, network });
    assert.deepEqual((await synthesize(reference, { ...quick, network: path, threads: 3 })).image, image);
    const stored = core.encodeModel(await analyze(reference, { ...quick, network }));
    const run = { seed: 1, threads: 1 };
    assert.deepEqual((await synthesize(core.decodeModel(stored, { network }), run)).image, image);
    assert.deepEqual((await synthesize(core.decodeModel(stored), { ...run, network: path })).image, image);
    await assert.rejects(synthesize(core.decodeModel(stored), run), refusal(/huggingface\.co.*`network`/));
  } finally {
    await Deno.remove(path);
  }
});

Deno.test("with no weights, the message says where to get them", async () => {
  await assert.rejects(synthesize(await sample(32, 32, false), quick), refusal(/timm\/vgg19\.tv_in1k.*`network`/));
});

Deno.test("a file that is not VGG-19 is refused, and a classifier is ignored", async () => {
  const load = (network) => loadPipeline("gatys", { network });
  const floats = (...shape) => ({ shape, values: new Float32Array(shape.reduce((a, b) => a * b)) });
  const cases = [
    [new TextEncoder().encode("PK a zip of pickles"), /not a safetensors file/],
    [network.subarray(0, -4), /cut short/],
    [edited((tensors) => tensors.clear()), /lacks "features.0.weight".*huggingface/],
    [edited((tensors) => tensors.set("features.1.weight", floats(6))), /not VGG-19: it has "features.1.weight"/],
    [edited((tensors) => tensors.set("features.2.weight", floats(6, 5, 3, 3))), /the shape \[6,5,3,3\]/],
    [edited((tensors) => tensors.delete("features.5.bias")), /"features.5.bias" of 8 values/],
    [edited((tensors) => tensors.get("features.0.bias").values.fill(NaN)), /not all finite/],
  ];
  for (const [file, pattern] of cases) await assert.rejects(load(file), refusal(pattern));
  await load(edited((tensors) => tensors.set("head.fc.weight", floats(10, 8))));
  await assert.rejects(core.loadPipeline("gatys", { network: "vgg.safetensors" }), refusal(/reads no file/));
});

Deno.test("a network that no stage uses gets a notice", async () => {
  const notices = [];
  await loadPipeline("preview", { network, onNotice: (text) => notices.push(text) });
  assert.match(notices.join(), /no stage that uses a network/);
});

Deno.test("with VGG-19's own weights, gatys brings its loss down", { ignore: noShared }, async () => {
  const set = { stages: ["vgg-gram"], schedule: [{ iterations: 40 }] };
  const options = {
    pipeline: "gatys",
    seed: 1,
    threads: 1,
    set,
    network: `${SHARED}networks/vgg19_to_conv3_1.safetensors`,
  };
  const { history } = await synthesize(await sample(32, 32, true), options);
  const [first, last] = [history[0], history.at(-1)].map(({ loss }) => loss["vgg-gram"]);
  assert.ok(last < first / 5, `it went from ${first} to ${last}`);
});
