// Holds the shipped schedules, as they are, to a score that no stage optimises. Under 128², seeds differ by too much.
import assert from "node:assert/strict";
import { loadPipeline, synthesize } from "../../mod.ts";
import { scorePicture } from "../../library/scores/picture.ts";
import { sample } from "./support.ts";

/**
 * The most that `patches` may be. Three seeds gave 0.871 to 0.876 and 0.849 to 0.856. With no coarse phases, a fifth of
 * the iterations, or only two at full size, the scores were at least 0.887 and 0.866.
 */
const BOUNDS = { "two-layer": 0.878, "best": 0.856 };

const reference = await sample("cells", 128);

async function scoresOf(pipeline) {
  return scorePicture(reference, (await synthesize(reference, { pipeline, seed: 1, threads: 1, lossEvery: 0 })).image);
}

for (const [name, bound] of Object.entries(BOUNDS)) {
  Deno.test(`${name} keeps its score, and not by copying`, async () => {
    const { patches, copy } = await scoresOf(name);
    assert.ok(patches < bound && copy < 0.3, `patches is ${patches}, and copy ${copy}`);
  });

  Deno.test(`${name} would lose that score without its coarse phases`, async () => {
    const schedule = (await loadPipeline(name)).resolved.schedule.slice(-1);
    const { patches } = await scoresOf({ extends: name, schedule });
    assert.ok(patches > bound, `patches is ${patches}, so the bound guards nothing`);
  });
}
