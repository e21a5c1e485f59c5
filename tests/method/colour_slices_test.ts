import assert from "node:assert/strict";
import { seededRandom, synthesize } from "../../mod.ts";
import { flatten, sample } from "./support.ts";

const SIDE = 48;

/** Black, red and white. Their channels' own histograms also allow green, blue and the rest. */
const PALETTE = [[0.1, 0.1, 0.1], [0.9, 0.1, 0.1], [0.9, 0.9, 0.9]];

function scattered() {
  const random = seededRandom(1);
  const colours = Array.from({ length: SIDE * SIDE }, () => PALETTE[Math.floor(random() * PALETTE.length)]);
  const planes = [0, 1, 2].map((c) => Float32Array.from(colours, (colour) => colour[c] + 0.04 * (random() - 0.5)));
  return { width: SIDE, height: SIDE, planes };
}

function shareOffPalette({ planes }) {
  const isNear = (at, colour) => colour.every((value, c) => Math.abs(planes[c][at] - value) < 0.1);
  const strays = [...planes[0].keys()].filter((at) => !PALETTE.some((colour) => isNear(at, colour)));
  return strays.length / planes[0].length;
}

async function matched(reference, options, backend) {
  const stages = [{ use: "histogram-match", ...options }];
  const schedule = [{ iterations: 60 }];
  const pipeline = { reference: { periodic: false }, stages, finish: ["histogram-match"], momentum: 0, schedule };
  return (await synthesize(reference, { pipeline, backend, seed: 1, threads: 1, lossEvery: 0 })).image;
}

for (const backend of ["js", "wasm"]) {
  Deno.test(`rotations keep to the reference's colours, as its channels' histograms do not (${backend})`, async () => {
    const apart = shareOffPalette(await matched(scattered(), {}, backend));
    const joint = shareOffPalette(await matched(scattered(), { rotations: 16 }, backend));
    assert.ok(apart > 0.4 && joint < 0.02, `${apart} and ${joint} of the pixels have other colours`);
  });
}

Deno.test("rotations change nothing where there is one channel to match", async () => {
  for (const [reference, options] of [[await sample("cells", SIDE), {}], [scattered(), { components: 1 }]]) {
    const rotated = await matched(reference, { ...options, rotations: 16 });
    assert.deepEqual(flatten(rotated), flatten(await matched(reference, options)));
  }
});
