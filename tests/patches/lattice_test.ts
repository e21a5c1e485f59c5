import assert from "node:assert/strict";
import { fitToCanvas } from "../../stages/patch_match/rhythm.ts";
import { drawn, mean, photo, speckle } from "./support.ts";

/** A running bond of bricks, 34 by 13 pixels with their pale joints, each of its own tone. */
function wall(width, height) {
  const tones = Array.from({ length: 400 }, speckle(0.25, 0.45));
  const grain = speckle(-0.03, 0.03, 2);
  return drawn(width, height, (x, y) => {
    const course = Math.floor(y / 13);
    const along = x + 17 * (course % 2);
    return grain() + (y % 13 < 3 || along % 34 < 3 ? 0.9 : tones[20 * course + Math.floor(along / 34)]);
  });
}

/** For each row, the share of some columns that is mortar. */
function mortarByRow({ width, height, planes: [plane] }, from = 0, to = width) {
  return Array.from(
    { length: height },
    (_, y) => mean(plane.slice(y * width + from, y * width + to).map((v) => v > 0.65)),
  );
}

/** The number of bed joints that run nearly all the way across. */
function straightCourses(image) {
  const isJoint = mortarByRow(image).map((share) => share > 0.95);
  return isJoint.filter((joint, y) => joint && !isJoint.at(y - 1)).length;
}

Deno.test("courses stay straight on a canvas that is no multiple of them, and only with the lattice", async () => {
  const size = { width: 250, height: 190 };
  const coursesWith = async (lattice) =>
    straightCourses((await photo(wall(160, 160), { size, set: { "stages.patch-match.lattice": lattice } })).image);
  // 190 / 13 is 14.6, and a running bond needs an even number.
  assert.equal(await coursesWith(true), 14);
  assert.ok(await coursesWith(false) < 10);
});

Deno.test("courses run through a hole", async () => {
  const mask = drawn(200, 200, (x, y) => Number(Math.max(Math.abs(x - 100), Math.abs(y - 100)) < 40));
  const { image } = await photo(wall(200, 200), { mask });
  const shares = mortarByRow(image, 60, 140);
  for (let y = 60; y < 140; y++) {
    if (y % 13 === 1) assert.ok(shares[y] > 0.9, `row ${y}`);
    if (y % 13 === 8) assert.ok(shares[y] < 0.2, `row ${y}`);
  }
});

Deno.test("fitted waves repeat with the canvas, and a lattice that cannot fit is let go", () => {
  const random = speckle(0, 1);
  for (let trial = 0; trial < 20; trial++) {
    const canvas = { width: 400 + Math.floor(400 * random()), height: 400 + Math.floor(400 * random()) };
    const waves = [{ x: 0.03 + random() / 50, y: -0.03 }, { x: 0.02, y: 0.03 + random() / 50 }];
    fitToCanvas(waves, canvas).forEach(({ x, y }, i) => {
      for (const cycles of [x * canvas.width, y * canvas.height]) {
        assert.ok(Math.abs(cycles - Math.round(cycles)) < 1e-9);
      }
      assert.ok(Math.hypot(x - waves[i].x, y - waves[i].y) < 0.15 * Math.hypot(x, y));
    });
  }
  assert.equal(fitToCanvas([{ x: 0.01, y: 0 }], { width: 40, height: 40 }), undefined);
});
