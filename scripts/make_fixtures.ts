// Writes one tiny file of each stored format into tests/fixtures/v2: deno run -A scripts/make_fixtures.ts
// Once a format is released its files are never made again, since they show that later releases still open what that
// one wrote. A new format gets a new folder.
import { mkdirSync, writeFileSync } from "node:fs";
import { PIPELINE_VERSION } from "../engine/pipeline/schema.ts";
import { resize } from "../image/resize.ts";
import { shippedPath } from "../io/shipped.ts";
import { analyze, type Image, readImage, synthesize, synthesizeSeries, writeImage, writeModel } from "../mod.ts";

const PIPELINE = {
  version: PIPELINE_VERSION,
  description: "Both layers, as small as they go.",
  filters: { scales: 2, families: [{ use: "even", angles: 2 }, { use: "odd", angles: 2 }, "omni"] },
  stages: ["marginal-match", "wavelet-transform", "lowpass", "highpass", "layer1-gram", "layer2-gram", "frame-inverse"],
  schedule: [{ resolution: 0.5, iterations: 10, skip: ["layer2-gram"] }, { iterations: 20 }],
};
const RUN = { seed: 1, size: { width: 32, height: 24 }, threads: 1 };

function pathOf(name: string): string {
  return shippedPath(`tests/fixtures/v2/${name}`);
}

/** Saves a sample at 32×32, and gives it back as the tests will read it. */
async function reference(sample: string, name: string): Promise<Image> {
  await writeImage(
    pathOf(name),
    resize(await readImage(shippedPath(`samples/${sample}.png`)), { width: 32, height: 32 }),
  );
  return await readImage(pathOf(name));
}

/** Runs a pipeline, and saves the checkpoint of the first iteration past the middle. */
async function saveCheckpoint(source: Image, pipeline: string, name: string): Promise<void> {
  let bytes: Uint8Array | undefined;
  await synthesize(source, {
    ...RUN,
    pipeline,
    onProgress({ iteration, iterations, checkpoint }): void {
      if (iteration > iterations / 2) bytes ??= checkpoint();
    },
  });
  writeFileSync(pathOf(name), bytes!);
}

mkdirSync(pathOf(""), { recursive: true });
const grey = await reference("cells", "reference.png");
const colour = await reference("weave", "colour.png");
const pipeline = pathOf("pipeline.json");
writeFileSync(pipeline, `${JSON.stringify(PIPELINE, null, 2)}\n`);
new Deno.Command(Deno.execPath(), { args: ["fmt", pipeline] }).outputSync();

await writeModel(pathOf("model.safetensors"), await analyze(grey, { pipeline }));
await saveCheckpoint(grey, pipeline, "checkpoint.safetensors");
const { image, text } = await synthesize(grey, { ...RUN, pipeline });
await writeImage(pathOf("result.png"), image, text);

// What version 2 adds: named maps, a stage's samples and its own state, and a morph's frame.
const maps = [{ image: grey, name: "height" }];
await writeModel(pathOf("photo-model.safetensors"), await analyze(colour, { pipeline: "photo", maps }));
await saveCheckpoint(colour, "photo", "photo-checkpoint.safetensors");
await synthesizeSeries([grey, colour], {
  ...RUN,
  pipeline,
  morph: 2,
  onResult: (frame, index) => index ? writeImage(pathOf("frame.png"), frame.image, frame.text) : undefined,
});

// And regions: a guide's, in statistics and in samples, a pipeline's windows, and a tile's place in its set.
const halves = { width: 32, height: 32, planes: [new Float32Array(32 * 32).fill(1, 0, 32 * 16)] };
const fewStages = { ...PIPELINE, stages: ["marginal-match", "patch-match"], schedule: [{ iterations: 4 }] };
await writeModel(
  pathOf("guided-model.safetensors"),
  await analyze(grey, { pipeline: fewStages, referenceGuide: halves }),
);
const pooled = { ...fewStages, stages: ["marginal-match"], pooling: { windows: "log-polar", scaling: 2, fovea: 0.3 } };
await writeModel(pathOf("pooled-model.safetensors"), await analyze(grey, { pipeline: pooled }));
await synthesizeSeries(grey, {
  ...RUN,
  pipeline,
  tileSet: 2,
  onResult: (tile, index) => index ? writeImage(pathOf("tile.png"), tile.image, tile.text) : undefined,
});
