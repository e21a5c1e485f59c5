import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { decodeImage, decodeScaled, encodeImage, lossesIn } from "../../image/codecs/mod.ts";
import type { Image } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import { assertRefused, FIELDS, fixture, noise } from "./support.ts";

/** What every file of fields/ holds. Its name starts with its number of channels. */
function field(channels: number): Image {
  const width = 9, height = 35;
  const plane = (c: number) =>
    new Float32Array(width * height).map((_, at) => 3 * (at % width) + 2 * Math.floor(at / width) - 100 + 10 * c);
  return { width, height, planes: Array.from({ length: channels }, (_, c) => plane(c)), depth: 32 };
}

for (const name of readdirSync(FIELDS)) {
  Deno.test(`reads ${name} in its own units`, async () => {
    const expected = field(Number(name[0]));
    if (name.includes("no_data")) expected.planes[0][0] = NaN;
    assert.deepEqual(await decodeImage(fixture(`../fields/${name}`)), expected);
  });
}

for (const format of ["tiff", "exr", "npy"] as const) {
  Deno.test(`${format} gives back floats of any size, and NaN`, async () => {
    const random = seededRandom(1);
    for (const channels of [1, 2, 3, 4]) {
      const image = field(channels);
      for (const plane of image.planes) plane.set(plane.map(() => (random() - 0.5) * 10 ** (60 * random() - 30)));
      image.planes[0][5] = NaN;
      assert.deepEqual(await decodeImage(await encodeImage(image, format)), image);
      assert.deepEqual(lossesIn(format, image), []);
    }
  });
}

Deno.test("signed planes go into a TIFF as floats, whatever depth they claim", async () => {
  assert.deepEqual(await decodeImage(await encodeImage({ ...field(1), depth: 8 }, "tiff")), field(1));
});

Deno.test("a format with no floats spans their range and says so, and refuses NaN", async () => {
  const image = field(1), read = await decodeImage(await encodeImage(image, "png"));
  assert.equal(read.depth, 16);
  read.planes[0].forEach((value, at) => assert.ok(Math.abs(92 * value - 100 - image.planes[0][at]) < 92 / 65535));
  assert.match(lossesIn("png", image)[0], /16 bits, with black for -100 and white for -8\./);
  assert.match(lossesIn("png", { ...image, depth: 8 })[0], /clipped/);
  assert.match(lossesIn("jpeg", noise(2, 2, 1, 16))[0], /holds 8 bits, and this picture has 16/);
  image.planes[0][0] = NaN;
  await assertRefused(encodeImage(image, "png", {}, "a.png"), "a.png", /NaN.*\.tif/);
});

Deno.test("scaling keeps a field's units, and what is unknown stays where it was", async () => {
  const plane = new Float32Array(64 * 64).map((_, at) => at % 64 < 16 ? NaN : -500 + (at >> 6));
  const bytes = await encodeImage({ width: 64, height: 64, planes: [plane], depth: 32 }, "npy");
  const row = (await decodeScaled(bytes, 16)).image.planes[0].subarray(8 * 16, 9 * 16);
  assert.ok(row.subarray(0, 4).every(Number.isNaN));
  // Row 8 is centred on row 33.5 of the ramp.
  assert.ok(row.subarray(8).every((value) => Math.abs(value + 466.5) < 1e-3), String(row));
});

Deno.test("a cut-out is scaled without its hidden colours, and a packed map with all of its own", async () => {
  const plane = (value: (x: number) => number) => new Float32Array(64 * 64).map((_, at) => value(at % 64));
  const scaled = async (...planes: Float32Array[]) =>
    (await decodeScaled(await encodeImage({ width: 64, height: 64, planes }, "png"), 16)).image.planes[0];
  const blades = plane((x) => Number(x % 8 < 3));
  assert.ok((await scaled(blades.map((alpha) => 0.8 * alpha), blades)).every((value) => Math.abs(value - 0.8) < 1e-5));
  const data = noise(64, 64, 1).planes[0];
  for (const [colour, alpha] of [[data, blades], [blades, blades.map((value) => 0.2 + 0.6 * value)]]) {
    const alone = await scaled(colour);
    assert.ok((await scaled(colour, alpha)).every((value, at) => Math.abs(value - alone[at]) < 1e-6));
  }
});
