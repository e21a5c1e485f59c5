// Writes one tiny file of each stored format into tests/fixtures/v1. Once a format is released its files are never
// made again: they show that later versions still open what this one wrote. A new format gets a new folder.
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { resize } from "../image/resize.ts";
import { analyze, readImage, synthesize, writeImage, writeModel } from "../mod.ts";

const PIPELINE = {
  version: 1,
  description: "Both layers, as small as they go.",
  filters: { scales: 2, families: [{ use: "even", angles: 2 }, { use: "odd", angles: 2 }, "omni"] },
  stages: ["marginal-match", "wavelet-transform", "lowpass", "highpass", "layer1-gram", "layer2-gram", "frame-inverse"],
  schedule: [{ resolution: 0.5, iterations: 10, skip: ["layer2-gram"] }, { iterations: 20 }],
};
const SAVED_AT = 15;

function pathOf(name: string): string {
  return fileURLToPath(new URL(`../tests/fixtures/v1/${name}`, import.meta.url));
}

mkdirSync(pathOf(""), { recursive: true });
const sample = await readImage(fileURLToPath(new URL("../samples/cells.png", import.meta.url)));
await writeImage(pathOf("reference.png"), resize(sample, { width: 32, height: 32 }));
writeFileSync(pathOf("pipeline.json"), `${JSON.stringify(PIPELINE, null, 2)}\n`);
new Deno.Command(Deno.execPath(), { args: ["fmt", pathOf("pipeline.json")] }).outputSync();

const reference = await readImage(pathOf("reference.png")), pipeline = pathOf("pipeline.json");
await writeModel(pathOf("model.safetensors"), await analyze(reference, { pipeline }));
const { image, text } = await synthesize(reference, {
  pipeline,
  seed: 1,
  size: { width: 32, height: 24 },
  onProgress({ iteration, checkpoint }): void {
    if (iteration === SAVED_AT) writeFileSync(pathOf("checkpoint.safetensors"), checkpoint());
  },
});
await writeImage(pathOf("result.png"), image, text);
