import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import type { Image } from "../../image/image.ts";
import { fitShortSide, resize } from "../../image/resize.ts";
import { makeProfile, noise } from "./support.ts";

/** A diagonal wave over the unit square, sampled at the pixels' centres. */
function wave(width: number, height: number, cycles: number): Image {
  const phase = (i: number): number => (i % width + 0.5) / width + (Math.floor(i / width) + 0.5) / height;
  const plane = new Float32Array(width * height).map((_, i) => 0.5 + 0.4 * Math.sin(2 * Math.PI * cycles * phase(i)));
  return { width, height, planes: [plane] };
}

/** The largest difference, away from the edges. */
function innerError({ width, height, planes }: Image, expected: Image): number {
  let worst = 0;
  for (let y = 6; y < height - 6; y++) {
    for (let i = y * width + 6; i < (y + 1) * width - 6; i++) {
      worst = Math.max(worst, Math.abs(planes[0][i] - expected.planes[0][i]));
    }
  }
  return worst;
}

Deno.test("a slow wave keeps its place and strength, smaller or larger", () => {
  for (const size of [{ width: 41, height: 30 }, { width: 290, height: 200 }]) {
    assert.ok(innerError(resize(wave(200, 150, 3), size), wave(size.width, size.height, 3)) < 0.01);
  }
});

Deno.test("a wave too fast for the result vanishes", () => {
  for (const cycles of [32, 41, 70]) {
    assert.ok(innerError(resize(wave(200, 150, cycles), { width: 41, height: 30 }), wave(41, 30, 0)) < 0.005);
  }
});

Deno.test("flat stays flat, and noise stays within 0 to 1, at any size", async () => {
  const side = fc.integer({ min: 1, max: 40 });
  const property = fc.property(side, side, side, side, (fromWidth, fromHeight, width, height) => {
    assert.deepEqual(resize(wave(fromWidth, fromHeight, 0), { width, height }), wave(width, height, 0));
    assert.ok(resize(noise(fromWidth, fromHeight, 1), { width, height }).planes[0].every((v) => v >= 0 && v <= 1));
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

Deno.test("the same size changes nothing, and depth and profile are kept", () => {
  const image = { ...noise(9, 7, 4, 16), profile: makeProfile("RGB ") };
  assert.deepEqual(resize(image, image), image);
});

Deno.test("fitShortSide keeps the shape and never enlarges", () => {
  assert.deepEqual(fitShortSide({ width: 3024, height: 4032 }, 256), { width: 256, height: 341 });
  assert.deepEqual(fitShortSide({ width: 900, height: 100 }, 256), { width: 900, height: 100 });
});
