// The shipped methods against the publications that they come from.
import assert from "node:assert/strict";
import { analyze, loadPipeline } from "../../mod.ts";
import { assertClose } from "../helpers.ts";
import { centred, noiseImage, sample, withState } from "./support.ts";

Deno.test("paper-two-layer has the paper's 384 second-layer maps a scale in grey, and 128 a channel in colour", async () => {
  // Of 24 parents, 16 have a direction, and get its 2 wavelets and the 4 that have none. The other 8 get all 12.
  for (const [colour, wanted] of [[false, 2 * (16 * 6 + 8 * 12)], [true, 3 * 2 * (16 * 2 + 8 * 4)]]) {
    const options = { pipeline: "paper-two-layer", set: { "filters.scales": 1 }, threads: 1 };
    const { targets } = await analyze(await sample(16, 16, colour), options);
    assert.equal(targets.at(-1)["layer2-gram"].gram.labels.length, wanted);
  }
});

Deno.test("Portilla and Simoncelli's lowpass images are what the coarser part of the pyramid rebuilds", async () => {
  const image = noiseImage(64, 64);
  const { families } = (await loadPipeline("portilla-simoncelli")).resolved.filters;
  const scales = 3;
  const lowpassImages = [];
  await withState(image, { scales, families, decimate: false }, (state) => {
    const { bands, lowpass } = state.get("bands");
    const rebuilt = bands.filter(({ label }) => label.family === "steerable-lowpass");
    lowpassImages.push(...rebuilt.map((map) => map.read().map((value) => value / families[1].gain)));
    lowpassImages.push(centred(lowpass[0].read()));
  });
  await withState(image, { scales, families: ["steerable"], decimate: false }, (state) => {
    const pyramid = state.get("bands");
    for (let scale = 0; scale <= scales; scale++) {
      const finer = [...pyramid.highpass, ...pyramid.bands.filter(({ label }) => label.scale < scale)];
      for (const map of finer) map.write(new Float32Array(64 * 64));
      const rebuilt = pyramid.change()[0].read().map((change, at) => image.planes[0][at] + change);
      assertClose(lowpassImages[scale], centred(rebuilt), 1e-4, `the images of scale ${scale}`);
    }
  });
});
