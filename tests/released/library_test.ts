import assert from "node:assert/strict";
import * as weft from "weft";
import { assertNear, colour, fixture, grey, hole, meanOf, testInFolder } from "./support.ts";

const pipeline: weft.PipelineSource = fixture("pipeline.json");
const quick = { pipeline, iterations: 3, seed: 1, threads: 1 } satisfies weft.SynthesizeOptions;

testInFolder("pictures are written and read, and a PNG repeats its run", async (folder) => {
  const size: weft.Size = { width: 40, height: 24 };
  const { image, text }: weft.Result = await weft.synthesize(colour, { ...quick, size });
  for (const extension of ["png", "jpg", "webp", "tif", "ppm"]) {
    await weft.writeImage(`${folder}/out.${extension}`, image, text);
    const read: weft.Image = await weft.readImage(`${folder}/out.${extension}`);
    assertNear(read.planes.map(meanOf), image.planes.map(meanOf), 0.02);
  }
  assert.deepEqual((await weft.synthesize(colour, { pipeline: `${folder}/out.png` })).image.planes, image.planes);

  const depth: 8 | 16 = 16;
  await weft.writeImage(`${folder}/deep.png`, { ...grey, depth, profile: undefined });
  const deep = await weft.readImage(`${folder}/deep.png`);
  const profile: Uint8Array | undefined = deep.profile;
  assert.deepEqual([deep.depth, profile], [16, undefined]);
  await assert.rejects(weft.readImage(`${folder}/none.png`), weft.InputError);
  assert.equal(new weft.InputError("Mend it.").message, "Mend it.");
});

Deno.test("a result says what ran", async () => {
  const result = await weft.synthesize(grey, { ...quick, lossEvery: 1, profile: "kernels", backend: "js" });
  const { seed, backend, threads, iterations, loss, history, counts, profile, maps } = result;
  assert.deepEqual([seed, backend, threads, iterations, maps], [1, "js", 1, 3, []]);
  assert.deepEqual([history.at(-1)?.iteration, history.at(-1)?.phase, history.at(-1)?.loss], [3, 1, loss]);
  assert.ok(loss["layer1-gram"] > 0 && counts["layer1-gram"] > 0 && profile.stages["layer1-gram"] > 0);
  assert.ok(Object.values(profile.kernels).some((seconds: number) => seconds > 0));
  const byStage = await weft.synthesize(grey, { ...quick, profile: "stages", backend: "wasm", threads: 2 });
  assert.deepEqual([byStage.threads, byStage.profile.kernels], [2, {}]);
});

Deno.test("references are scaled, relit, pooled and blended", async () => {
  const notices: string[] = [];
  const onNotice = (notice: string): void => void notices.push(notice);
  const small = await weft.synthesize(grey, { ...quick, referenceSize: 16, evenLighting: true, onNotice });
  assert.ok(small.image.width === 16 && notices.length > 0);

  const dark = { ...grey, planes: [grey.planes[0].map((value) => value / 2)] };
  const mean = meanOf(grey.planes[0]);
  const pooled = await weft.synthesize([grey, dark], { ...quick, referenceSize: "full" });
  const blended = await weft.synthesize([grey, dark], { ...quick, weights: [0, 1] });
  assertNear([pooled, blended].map(({ image }) => meanOf(image.planes[0])), [0.75 * mean, 0.5 * mean], 0.03);
});

Deno.test("pixels are kept around a hole, in an extension and in a tile", async () => {
  const [plane] = grey.planes;
  const outside = hole.planes[0].map((value) => 1 - value);
  const middle = 16 * 32 + 16;
  for (
    const [source, options] of [
      [grey, { mask: hole }],
      [grey, { mask: { ...hole, planes: [outside] }, invertMask: true }],
      [{ ...grey, planes: [plane, outside] }, { mask: "alpha" }],
    ] satisfies [weft.Image, weft.SynthesizeOptions][]
  ) {
    const [filled] = (await weft.synthesize(source, { ...quick, ...options })).image.planes;
    assert.ok(filled[0] === plane[0] && filled[middle] !== plane[middle]);
  }
  const extended = await weft.synthesize(grey, { ...quick, extend: true, size: { width: 64, height: 64 } });
  assert.equal(extended.image.planes[0][32 * 64 + 32], plane[middle]);
  assert.equal((await weft.synthesize(grey, { ...quick, tile: true })).image.planes[0][middle], plane[middle]);
});

Deno.test("a run starts from a picture, and carries maps", async () => {
  assertNear(
    (await weft.synthesize(grey, { ...quick, start: hole, set: { schedule: [{ iterations: 0 }] }, iterations: 0 }))
      .image.planes[0],
    hole.planes[0],
  );
  const normals: weft.MaterialMap = { image: await weft.readImage(fixture("normal.png")), normal: true };
  const { maps } = await weft.synthesize(grey, { ...quick, maps: [{ image: hole }, normals] });
  assert.deepEqual(maps.map(({ planes }) => planes.length), [1, 3]);
});

Deno.test("a run reports, stops and resumes", async () => {
  const stop = new AbortController();
  let resume: Uint8Array | undefined;
  function onProgress(progress: weft.Progress): Promise<void> {
    const { iteration, iterations, phase, phases, done, loss } = progress;
    if (iteration < 2) return Promise.resolve();
    assert.deepEqual([iterations, phase, phases, progress.image().width], [3, 1, 2, 32]);
    assert.ok(done > 0 && done < 1 && loss["layer1-gram"] > 0);
    resume = progress.checkpoint();
    return Promise.resolve(stop.abort());
  }
  const stopped = weft.synthesize(grey, { ...quick, onProgress, signal: stop.signal });
  await assert.rejects(stopped, (thrown) => thrown === stop.signal.reason);
  const resumed = await weft.synthesize(grey, { ...quick, resume });
  assert.deepEqual(resumed.image, (await weft.synthesize(grey, quick)).image);
});

Deno.test("a series has variations or frames", async () => {
  const made: number[][] = [];
  const options: weft.SeriesOptions = { ...quick, onResult: ({ seed }, index) => void made.push([index, seed]) };
  await weft.synthesizeSeries(grey, { ...options, count: 2 });
  await weft.synthesizeSeries([grey, hole], { ...options, morph: 2 });
  assert.deepEqual(made, [[0, 1], [1, 2], [0, 1], [1, 1]]);
});

testInFolder("a model is made, edited in place, written and read", async (folder) => {
  const options: weft.AnalyzeOptions = { pipeline: fixture("extending.json"), iterations: 8, threads: 1 };
  const model: weft.Model = await weft.analyze(grey, options);
  assert.deepEqual([model.size.width, model.size.height], [32, 32]);
  const statistics: weft.Statistics = model.targets.at(-1)!["layer1-gram"];
  const { kind, values, shape, labels }: weft.Statistic = statistics.gram;
  assert.deepEqual([kind, labels?.[0].includes("c0 odd s0 a0")], ["gram", true]);
  assert.equal(shape?.[0] ?? labels?.length, Math.sqrt(values.length));
  const before = await weft.synthesize(model, { seed: 1, threads: 1 });
  values.set(values.map((value) => 2 * value));

  await weft.writeModel(`${folder}/edited.safetensors`, model);
  const plugins = [fixture("contrast.ts")];
  const read = await weft.readModel(`${folder}/edited.safetensors`, { plugins, allowRemotePlugins: false });
  assert.deepEqual(read.targets.at(-1)!["layer1-gram"].gram.values, values);
  assert.deepEqual(read.pipeline.resolved.stages, model.pipeline.resolved.stages);
  assert.notDeepEqual((await weft.synthesize(read, { seed: 1, threads: 1 })).image, before.image);
});

Deno.test("a pipeline is loaded once, and changed", async () => {
  assert.match((await weft.loadPipeline()).source, /two-layer\.json$/);
  const options: weft.PipelineOptions = { set: { "filters.scales": 2 }, iterations: 4, allowRemotePlugins: true };
  const loaded: weft.Pipeline = await weft.loadPipeline("preview", options);
  assert.equal((await weft.synthesize(grey, { pipeline: loaded, threads: 1 })).iterations, 4);
  assert.equal((await weft.loadPipeline(loaded, { set: { momentum: 0.5 } })).resolved.momentum, 0.5);
});

Deno.test("a picture is taken apart and put together", async () => {
  const options: weft.DecomposeOptions = { pipeline, backend: "wasm", threads: 1 };
  const parts: weft.Decomposition = await weft.decompose(grey, options);
  assert.deepEqual([parts.bands.length, parts.lowpass.length, parts.highpass.length], [16, 1, 1]);
  assert.deepEqual((await parts.toImage()).planes, grey.planes);
  const { label, width, height, values }: weft.Band = parts.bands[0];
  assert.deepEqual([weft.nameOf(label), label.direction, width * height], ["c0 even s0 a0", 0, values.length]);
  values.fill(0);
  assert.notDeepEqual((await parts.toImage()).planes, grey.planes);
});

Deno.test("a family of one's own is checked and used", async () => {
  const called = new Set<string>();
  function ring(peak: number): weft.Response {
    return (x, y) => Math.exp(-4 * (Math.hypot(x, y) - peak) ** 2);
  }
  const family: weft.Family = weft.defineFamily({
    name: "ring",
    description: "A ring, and its derivative.",
    options: { peak: weft.z.number().default(2).describe("The ring's radius.") },
    exact: false,
    wavelets({ peak }, _scale: number): weft.Wavelet[] {
      return [{ re: ring(peak), reach: 2 * Math.PI }, { im: (x, y) => x * ring(peak)(x, y), direction: 0 }];
    },
    halvings(_options, _scale: number): number {
      called.add("halvings");
      return 0;
    },
    lowpass(_options, scales: number): weft.Response {
      called.add("lowpass");
      return (x, y) => Math.exp(-(4 ** scales) * (x * x + y * y) / 16);
    },
    highpass(): weft.Response {
      called.add("highpass");
      return (x, y) => (2 - Math.cos(x) - Math.cos(y)) / 4;
    },
  });
  const options: weft.CheckOptions = { options: { peak: 2.2 } };
  await weft.checkPlugin(family, options);
  const plugins: weft.Plugin[] = [family];
  called.clear();
  const { bands } = await weft.decompose(grey, { pipeline, plugins, set: { "filters.families": ["ring"] } });
  assert.deepEqual([bands[0].label.family, called.size], ["ring", 3]);

  const { default: contrast } = await import("../fixtures/v1/contrast.ts");
  await weft.checkPlugin(contrast, { pipeline: { stages: ["contrast"] } });
  await assert.rejects(weft.checkPlugin({ ...contrast, writes: [] }), weft.InputError);
});
