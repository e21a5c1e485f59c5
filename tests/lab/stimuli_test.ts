import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "npm:fast-check@5.0.1";
import { resize } from "../../image/resize.ts";
import { analyze, InputError, readImage, synthesize } from "../../mod.ts";
import { ROOT } from "../helpers.ts";
import { noise, picture, sample } from "../report/fixtures.ts";
import { labTest, QUICK } from "./support.ts";

const pebbles = resize(await sample("pebbles"), { width: 32, height: 32 });
const phases = { pipeline: "random-phase", seed: 1, threads: 1 };

/** The mean and the deviation of a picture's samples, as a file of its depth holds them. */
function levelsOf({ planes, depth = 8 }) {
  const white = 2 ** depth - 1;
  const values = planes.flatMap((plane) => [...plane]).map((value) => Math.round(value * white) / white);
  const mean = values.reduce((a, b) => a + b) / values.length;
  return [mean, Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length)];
}

function assertLevels(image, ...wanted) {
  const found = levelsOf(image);
  assert.ok(wanted.every((value, i) => Math.abs(found[i] - value) < 0.001), `${found} is not ${wanted}`);
}

Deno.test("the mean and the contrast hold after clipping and rounding, for any that a picture can have", async () => {
  const share = (min, max) => fc.double({ min, max, noNaN: true });
  await fc.assert(
    fc.asyncProperty(share(0.05, 0.95), share(0.02, 0.8), fc.boolean(), async (mean, ofMost, grey) => {
      const rms = ofMost * Math.sqrt(mean * (1 - mean));
      const result = await synthesize(pebbles, { ...phases, mean, rms, grey });
      assertLevels(result.image, mean, rms);
      assertLevels(result.image, result.mean, result.rms);
      assert.equal(result.image.planes.length, grey ? 1 : 3);
    }),
    { seed: 1, numRuns: 25 },
  );
  const squares = picture(32, 32, 1, (x, y) => (x >> 2 ^ y >> 2) & 1);
  const flatTones = {
    pipeline: { stages: ["histogram-match"], momentum: 0, schedule: [{ iterations: 1 }] },
    start: squares,
  };
  assertLevels((await synthesize(squares, { ...phases, ...flatTones, mean: 0.5, rms: 25 / 255 })).image, 0.5, 25 / 255);
  assertLevels((await synthesize(pebbles, { ...phases, mean: 0.2 })).image, 0.2);
  const model = await analyze(pebbles, { pipeline: "random-phase", grey: true, threads: 1 });
  assertLevels((await synthesize(model, { seed: 1, mean: 0.4, rms: 0.1, threads: 1 })).image, 0.4, 0.1);
});

Deno.test("the clipped share is a Gaussian's tails, and its notice's cure works", async () => {
  const tosses = noise(64, 64, 1, 77).planes[0];
  const coins = picture(256, 256, 1, (x, y) => Math.round(tosses[(y >> 2) * 64 + (x >> 2)]));
  const notices = [];
  const options = { ...phases, onNotice: (notice) => notices.push(notice) };
  const { clipped, image } = await synthesize(coins, options);
  const atEnds = image.planes[0].filter((value) => value === 0 || value === 1).length / 256 ** 2;
  assert.ok(clipped <= atEnds && clipped > atEnds - 0.005);
  // Black and white are one deviation from the mean.
  assert.ok(Math.abs(clipped - 0.3173) < 0.015, `${clipped}`);
  assert.match(notices.join(), /3[012]% of the pixels were clipped/);
  const rms = Number(/rms\D+([\d.]*\d)/.exec(notices.pop())[1]);
  assert.ok((await synthesize(coins, { ...options, rms })).clipped < 0.01);
  assert.deepEqual(notices, []);
});

Deno.test("grey has the weights of luma, and levels that cannot be had are refused or told of", async () => {
  const green = picture(16, 16, 4, (_x, _y, channel) => channel % 2);
  const { image } = await synthesize(green, { ...phases, grey: true });
  assert.deepEqual([image.planes.length, image.planes[0][0]], [1, Math.fround(0.587)]);
  for (
    const options of [{ mean: 128 }, { rms: -1 }, { mean: NaN }, { rms: 0.6 }, { mean: 0.9, rms: 0.31 }, {
      tile: true,
      rms: 0.1,
    }]
  ) {
    await assert.rejects(synthesize(pebbles, { ...phases, ...options }), InputError, JSON.stringify(options));
  }
  const notices = [];
  await synthesize(green, { ...phases, grey: true, rms: 0.1, onNotice: (notice) => notices.push(notice) });
  assert.match(notices.join(), /cannot reach/);
});

labTest("the flags hold in the file, which repeats itself", async (lab) => {
  const flags = ["--grey", "--mean", "0.45", "--rms", ".2"];
  const { stdout } = await lab.weft(["colour.png", ...QUICK, ...flags, "-o", "a.png", "--json"]);
  const { mean, rms, clipped } = JSON.parse(stdout);
  const image = await readImage(lab.path("a.png"));
  assertLevels(image, 0.45, 0.2);
  assertLevels(image, mean, rms);
  assert.ok(image.planes.length === 1 && clipped >= 0);
  await lab.weft(["colour.png", "-p", "a.png", "-o", "b.png", "--threads", "1"]);
  assert.deepEqual(await lab.read("b.png"), await lab.read("a.png"));
  assert.match((await lab.weft(["colour.png", ...flags, "-o", "a.jpg"], 2)).stderr, /JPEG.*\.png/);
  await lab.weft(["prepare", "colour.png", ...flags, "-o", "original.pgm"]);
  assertLevels(await readImage(lab.path("original.pgm")), 0.45, 0.2);
});

labTest("the recipe makes a graded set at one mean and contrast, with its manifest", async (lab) => {
  await lab.write("set/=a.png", await lab.read("colour.png"));
  await lab.write("set/notes.txt", "No picture.");
  const flags = ["--seeds", "2", "--steps", "2", "--size", "32", "--iterations", "30", "--threads", "1"];
  const script = ["run", "-RW", "--config", join(ROOT, "deno.json"), join(ROOT, "examples/stimuli.ts")];
  const { code, stderr } = await lab.spawn([Deno.execPath(), ...script, "set", "out", ...flags]);
  assert.equal(code, 0, stderr);
  const [header, ...rows] = (await lab.text("out/manifest.csv")).trim().split("\r\n").map((line) => line.split(","));
  assert.deepEqual(header, ["file", "source", "seed", "step", "mean", "contrast", "clipped"]);
  assert.deepEqual(rows.map(([, , seed, step]) => `${seed} ${+step}`), ["1 0", "1 0.5", "1 1", "2 0", "2 0.5", "2 1"]);
  for (const [file, source, , , mean, contrast] of rows) {
    assert.equal(source, `"'=a.png"`);
    const image = await readImage(lab.path(`out/${file.slice(2, -1)}`));
    assertLevels(image, 0.5, 0.125);
    assertLevels(image, +mean, +contrast);
  }
});
