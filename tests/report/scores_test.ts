import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as fc from "npm:fast-check@5.0.1";
import { readImage } from "../../io/pictures.ts";
import type { Image } from "../../image/image.ts";
import { copyScore } from "../../image/copy_score.ts";
import { liftedPatch } from "../../library/scores/lifted_patch.ts";
import { scorePicture } from "../../library/scores/picture.ts";
import { noise, picture, sample, view } from "./fixtures.ts";

const SHARED = fileURLToPath(new URL("../../../shared/", import.meta.url));

function near(actual: number, expected: number, tolerance: number): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

function centred(image: Image): number[] {
  const values = image.planes.flatMap((plane) => [...plane]), mean = values.reduce((a, b) => a + b) / values.length;
  return values.map((value) => value - mean);
}

function windows(image: Image, side: number, stride = 1): number[][] {
  const found = [];
  for (let y = 0; y + side <= image.height; y += stride) {
    for (let x = 0; x + side <= image.width; x += stride) found.push(centred(view(image, x, y, side, side)));
  }
  return found;
}

const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
const correlation = (a: number[], b: number[]): number => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;

Deno.test("patches equals a direct search over pixels", () => {
  for (const channels of [1, 3]) {
    const a = noise(16, 18, channels, 1), b = noise(19, 16, channels, 2), ours = windows(a, 8), theirs = windows(b, 8);
    const gap = (from: number[][], to: number[][]): number =>
      mean(from.map((p) => Math.min(...to.map((q) => dot(p, p) + dot(q, q) - 2 * dot(p, q)))));
    const expected = Math.sqrt((gap(ours, theirs) + gap(theirs, ours)) / 2 / mean(ours.map((p) => dot(p, p))));
    near(scorePicture(a, b).patches, expected, 1e-5);
  }
});

Deno.test("spread is the share of contrast that was lost", () => {
  const a = noise(48, 48, 3, 1);
  near(scorePicture(a, picture(48, 48, 3, (x, y, c) => 0.7 * a.planes[c][y * 48 + x])).spread, 0.3, 0.005);
  near(scorePicture(a, a).spread, 0, 1e-9);
});

Deno.test("seam has its closed form on a ramp and on a chequerboard", () => {
  const ramp = picture(20, 20, 1, (x) => x / 19), board = picture(20, 20, 1, (x, y) => (x + y) % 2);
  near(scorePicture(ramp, ramp).seam, 19, 1e-4);
  near(scorePicture(board, board).seam, 1, 1e-9);
});

Deno.test("another part of a texture beats another texture", async () => {
  const whole = await sample("pebbles"), reference = view(whole, 0, 0, 96, 96), other = view(whole, 128, 128, 96, 96);
  const fair = scorePicture(reference, other),
    wrong = scorePicture(reference, view(await sample("weave"), 0, 0, 96, 96));
  assert.ok(fair.patches < wrong.patches && fair.spread < wrong.spread);
});

Deno.test("scores are finite for any sizes and channels, flat or not", async () => {
  const side = fc.integer({ min: 1, max: 40 });
  const image = fc.tuple(side, side, fc.integer({ min: 1, max: 4 }), fc.nat(3))
    .map(([w, h, channels, seed]) =>
      seed < 2 ? picture(w, h, channels, () => 0.3 * seed) : noise(w, h, channels, seed)
    );
  await fc.assert(
    fc.property(
      image,
      image,
      (a, b) => [...Object.values(scorePicture(a, b)), liftedPatch(a, b)].every((v) => v >= 0 && v < 1e3),
    ),
    { seed: 1, numRuns: 60 },
  );
  const flat = picture(32, 32, 3, (_x, _y, c) => 0.2 * c);
  assert.deepEqual(scorePicture(flat, flat), { patches: 0, spread: 0, copy: 0, seam: 1 });
  assert.ok(scorePicture(flat, noise(32, 32, 3, 1)).spread > 1);
});

Deno.test("copy equals the best correlation over every circular shift", () => {
  for (let seed = 0; seed < 5; seed++) {
    const a = noise(16, 8, 1, seed), b = noise(16, 8, 1, seed + 10);
    const all = Array.from({ length: 128 }, (_, i) => correlation(centred(a), centred(view(b, i % 16, i >> 4))));
    near(copyScore(a, b), Math.max(...all), 1e-9);
  }
});

Deno.test("copy sees a shifted, cropped or tiled copy at any size, and not a fresh part", async () => {
  const whole = await sample("pebbles"), odd = view(whole, 0, 0, 225, 173);
  assert.ok(copyScore(whole, view(whole, 101, 37)) > 0.9);
  assert.ok(copyScore(odd, view(odd, 101, 37)) > 0.9);
  assert.ok(copyScore(whole, view(whole, 51, 13, 100, 90)) > 0.9);
  assert.ok(copyScore(odd, view(odd, 7, 9, 600, 400)) > 0.9);
  assert.ok(copyScore(view(whole, 0, 0, 120, 256), view(whole, 130, 0, 120, 256)) < 0.3);
});

Deno.test("copy tells a copy from a stranger on a canvas of any shape", async () => {
  const small = view(await sample("cells"), 0, 0, 64, 64), other = await sample("pebbles");
  for (const [width, height] of [[8192, 64], [64, 8192], [1024, 1024], [2100, 2100], [4000, 32]]) {
    const [stranger, copy] = [other, small].map((image) => copyScore(small, view(image, 5, 9, width, height)));
    assert.ok(stranger < 0.5 && copy > 0.85, `${width}×${height}: ${stranger} and ${copy}`);
  }
});

Deno.test("liftedPatch equals a direct search, and finds a piece under another exposure", () => {
  const a = noise(45, 38, 1, 1), b = noise(64, 48, 1, 2), sources = windows(a, 32);
  near(liftedPatch(a, b), Math.max(...windows(b, 32, 16).flatMap((p) => sources.map((q) => correlation(p, q)))), 1e-9);
  for (const left of [0, 16, 32]) {
    const lifted = picture(
      64,
      48,
      1,
      (x, y) =>
        x >= left && x < left + 32 && y >= 16
          ? 0.1 + 0.5 * a.planes[0][(y - 13) * 45 + x - left + 5]
          : b.planes[0][y * 64 + x],
    );
    near(liftedPatch(a, lifted), 1, 1e-6);
  }
});

Deno.test("liftedPatch ignores flat ground that both pictures share", () => {
  const patchy = (seed: number): Image => {
    const grain = noise(96, 32, 1, seed).planes[0];
    return picture(96, 32, 1, (x, y) => x < 48 ? 0.5 + x / 1e4 : grain[y * 96 + x]);
  };
  assert.ok(liftedPatch(patchy(1), patchy(2)) < 0.3);
});

Deno.test(
  "scores are on the scale of the shared baselines",
  { ignore: !existsSync(`${SHARED}baselines`) },
  async () => {
    for (const [name, patches, spread] of [["nuts", 0.49, 0.057], ["gravel", 0.611, 0.044]] as const) {
      const scores = scorePicture(
        await readImage(`${SHARED}textures/256/${name}.png`),
        await readImage(`${SHARED}baselines/${name}_prototype.png`),
      );
      near(scores.patches, patches, 0.02);
      near(scores.spread, spread, 0.015);
    }
  },
);
