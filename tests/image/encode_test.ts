import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";
import * as fc from "npm:fast-check@5.0.1";
import { InputError } from "../../errors.ts";
import { latin1 } from "../../image/codecs/bytes.ts";
import { checkEncodable, decodeImage, encodeImage, formatOf, lossesIn, readPngText } from "../../image/codecs/mod.ts";
import { Directory } from "../../image/codecs/ifd.ts";
import { readChunks } from "../../image/codecs/png_chunks.ts";
import { makeProfile, meanError, noise } from "./support.ts";

const LOSSLESS = [
  { format: "png", channels: [1, 2, 3, 4], depths: [8, 16] },
  { format: "tiff", channels: [1, 2, 3, 4], depths: [8, 16] },
  { format: "pnm", channels: [1, 3], depths: [8, 16] },
  { format: "webp", channels: [3, 4], depths: [8] },
  { format: "tga", channels: [1, 3, 4], depths: [8] },
] as const;

for (const { format, channels, depths } of LOSSLESS) {
  Deno.test(`${format} gives back every sample`, async () => {
    const side = fc.integer({ min: 1, max: 70 });
    const shapes = fc.tuple(side, side, fc.constantFrom(...channels), fc.constantFrom(...depths), fc.nat());
    const property = fc.asyncProperty(shapes, async (shape) => {
      const image = noise(...shape);
      assert.deepEqual(await decodeImage(await encodeImage(image, format)), image);
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });
}

Deno.test("JPEG stays close even to noise, and grey stays grey", async () => {
  for (const channels of [1, 3]) {
    const image = noise(33, 20, channels, 16), read = await decodeImage(await encodeImage(image, "jpeg"));
    assert.equal(read.planes.length, channels);
    assert.ok(meanError(read, image) < 8, `error ${meanError(read, image)}`);
  }
});

Deno.test("samples are clamped and rounded", async () => {
  const planes = [new Float32Array([-1, 0.4 / 255, 0.6 / 255, 2, Infinity, -Infinity])];
  assert.equal(latin1(await encodeImage({ width: 6, height: 1, planes }, "pnm")), "P5\n6 1\n255\n\0\0\x01\xff\xff\0");
});

Deno.test("a PNG holds only its header and its rows", async () => {
  const chunks = readChunks(await encodeImage({ width: 2, height: 1, planes: [new Float32Array([0.2, 1])] }, "png"));
  assert.deepEqual(chunks.map(({ type }) => type), ["IHDR", "IDAT"]);
  assert.deepEqual([...chunks[0].data], [0, 0, 0, 2, 0, 0, 0, 1, 8, 0, 0, 0, 0]);
  assert.deepEqual([...inflateSync(chunks[1].data)], [3, 51, 230]);
});

Deno.test("a profile is carried where it describes the planes", async () => {
  const profile = makeProfile("RGB ", 70_001);
  for (const format of ["png", "jpeg", "webp", "tiff"] as const) {
    const read = await decodeImage(await encodeImage({ ...noise(5, 3, 3), profile }, format));
    assert.deepEqual(read.profile, profile, format);
  }
  const grey = await encodeImage({ ...noise(5, 3, 1), profile }, "png");
  assert.ok(readChunks(grey).every(({ type }) => type !== "iCCP"));
});

Deno.test("a PNG of many strips gives back every sample", async () => {
  const image = noise(301, 700, 3, 16);
  assert.deepEqual(await decodeImage(await encodeImage(image, "png")), image);
});

Deno.test("the resolution is carried, and a TIFF always has its tags", async () => {
  const resolution = { x: 600, y: 300 };
  for (const format of ["png", "jpeg", "tiff"] as const) {
    assert.deepEqual(
      (await decodeImage(await encodeImage({ ...noise(5, 3, 3), resolution }, format))).resolution,
      resolution,
    );
  }
  const tags = new Directory(await encodeImage(noise(5, 3, 3), "tiff"));
  assert.deepEqual([tags.has("xResolution"), tags.has("yResolution"), tags.list("resolutionUnit")], [true, true, [1]]);
});

Deno.test("a PNG's colour chunks are carried, and become a profile in other formats", async () => {
  const colourChunks = { cICP: [12, 13, 0, 1], gAMA: [0, 1, 0x86, 0xa0] }, image = { ...noise(5, 3, 3), colourChunks };
  assert.deepEqual(await decodeImage(await encodeImage(image, "png")), image);
  const { profile } = await decodeImage(await encodeImage(image, "tiff")), view = new DataView(profile!.buffer);
  const start = view.getUint32(latin1(profile!).indexOf("rXYZ") + 4) + 8;
  // Display P3's red under D50, as the ICC's registry gives it.
  [0.5151, 0.2412, -0.0011].forEach((value, i) =>
    assert.ok(Math.abs(view.getInt32(start + 4 * i) / 65536 - value) < 3e-4)
  );
  assert.deepEqual(lossesIn("jpeg", image), []);
  assert.match(lossesIn("tga", image)[0], /colour space/);

  const plain = { ...image, colourChunks: { gAMA: [0, 0, 0xb1, 0x8f] } };
  assert.equal((await decodeImage(await encodeImage(plain, "tiff"))).profile, undefined);
  assert.deepEqual(lossesIn("tga", plain), []);
});

Deno.test("a PNG's text comes back in any script", async () => {
  const text = { recipe: '{"name":"mur épais 石 🧱"}\n', "no value": "" };
  assert.deepEqual(readPngText(await encodeImage(noise(2, 2, 1), "png", text)), text);
  assert.equal(readPngText(await encodeImage(noise(2, 2, 1), "tiff", text)), undefined);
  await assert.rejects(encodeImage(noise(2, 2, 1), "png", { "a\0b": "" }), InputError);
});

Deno.test("the extension picks the format, in any case", () => {
  assert.deepEqual(["a.PNG", "a.b/c.Jpg", "a.webp", "a.tif", "a.pgm"].map(formatOf), [
    "png",
    "jpeg",
    "webp",
    "tiff",
    "pnm",
  ]);
  assert.throws(() => formatOf("a.heic"), /a\.heic: .*\.png, \.jpg/);
  assert.throws(() => formatOf("a.png/b"), /no extension/);
});

Deno.test("what a format cannot hold is refused", () => {
  const shape = { width: 16_383, height: 16, channels: 3 };
  checkEncodable("webp", shape, "out.webp");
  assert.throws(() => checkEncodable("webp", { ...shape, width: 16_384 }, "out.webp"), /out\.webp: .*16383/);
  assert.throws(() => checkEncodable("jpeg", { ...shape, channels: 4 }, "out.jpg"), /transparency/);
  assert.throws(() => checkEncodable("pnm", shape, "out.pgm"), /only grey/);
  assert.throws(() => checkEncodable("png", { ...shape, height: 16_383 }, "out.png"), /limit/);
});
