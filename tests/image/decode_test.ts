import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { bigEndian, concat, latin1, littleEndian, type Piece } from "../../image/codecs/bytes.ts";
import { decodeImage, decodeScaled } from "../../image/codecs/mod.ts";
import { SIGNATURE, writeChunk } from "../../image/codecs/png_chunks.ts";
import type { Image } from "../../image/image.ts";
import { fitShortSide, resize } from "../../image/resize.ts";
import { assertRefused, fixture, FIXTURES, makeProfile, meanError } from "./support.ts";

/** What every fixture shows. */
function pattern(content: string): Image {
  const width = 19, height = 7;
  const plane = (level: (x: number, y: number) => number): Float32Array =>
    new Float32Array(width * height).map((_, i) => level(i % width, Math.floor(i / width)) / 255);
  if (content === "bits") return { width, height, planes: [plane((x, y) => (x + y) % 3 === 0 ? 255 : 0)] };
  const rgba = [
    plane((x) => 20 + 11 * x),
    plane((_, y) => 30 + 25 * y),
    plane((x, y) => 240 - 5 * x - 9 * y),
    plane((x, y) => 250 - 4 * x - 3 * y),
  ];
  return { width, height, planes: content === "grey" ? [rgba[0]] : rgba.slice(0, content.length) };
}

function toleranceOf(name: string): number {
  if (/lossy|565/.test(name)) return 4;
  if (/\.jpg|jpeg/.test(name)) return 1;
  return /cmyk|twelve|ten/.test(name) ? 0.3 : 0.01;
}

async function levelsOf(...pieces: Piece[]): Promise<number[][]> {
  const { planes } = await decodeImage(concat(pieces));
  return planes.map((plane) => Array.from(plane, (value) => Math.round(255 * value)));
}

function png(width: number, height: number, colourType: number, rows: number[], ...chunks: Uint8Array[]): Uint8Array {
  const header = writeChunk("IHDR", bigEndian(width, 4), bigEndian(height, 4), [8, colourType, 0, 0, 0]);
  return concat([
    SIGNATURE,
    header,
    ...chunks,
    writeChunk("IDAT", deflateSync(new Uint8Array(rows))),
    writeChunk("IEND"),
  ]);
}

function bmp(
  width: number,
  height: number,
  bits: number,
  compression: number,
  palette: number[],
  data: number[],
): Piece {
  const fields = [0, 0, 54 + palette.length, 40, width, height, bits << 16 | 1, compression, 0, 0, 0, 0, 0];
  return concat(["BM", ...fields.map((field) => littleEndian(field, 4)), palette, data]);
}

/** A fixture with bytes overwritten, at an offset from where `landmark` first occurs. */
function patched(name: string, landmark: string, offset: number, values: number[]): Uint8Array {
  const bytes = fixture(name);
  bytes.set(values, latin1(bytes).indexOf(landmark) + offset);
  return bytes;
}

for (const name of readdirSync(FIXTURES).filter((name) => !name.includes("refused"))) {
  Deno.test(`reads ${name}, whole and scaled`, async () => {
    const image = await decodeImage(fixture(name)), expected = pattern(name.split("_")[0]);
    assert.equal(image.planes.length, expected.planes.length);
    const wholeDepth = /16\.|twelve|ten/.test(name) ? 16 : 8;
    assert.equal(image.depth, name.includes("float") ? 32 : wholeDepth);
    assert.ok(meanError(image, expected) < toleranceOf(name), `error ${meanError(image, expected)}`);

    const scaled = await decodeScaled(fixture(name), 3);
    assert.deepEqual(scaled.original, { width: 19, height: 7 });
    assert.deepEqual([scaled.image.depth, scaled.image.planes.length], [image.depth, image.planes.length]);
    // A JPEG alone is scaled with weights rounded to 22 bits: each of 14 taps may be 255 · 2⁻²³ of a level off.
    const bound = name.endsWith(".jpg") ? 14 * 255 * 2 ** -23 : 1e-4;
    assert.ok(meanError(scaled.image, resize(image, fitShortSide(image, 3))) < bound);
  });
}

Deno.test("a PNG keeps the colour under transparent pixels, and drops opaque alpha", async () => {
  assert.deepEqual(await levelsOf(png(2, 1, 4, [0, 9, 0, 7, 255])), [[9, 7], [0, 255]]);
  assert.deepEqual(await levelsOf(png(2, 1, 4, [0, 9, 255, 7, 255])), [[9, 7]]);
  assert.deepEqual(await levelsOf(png(2, 1, 0, [0, 9, 7], writeChunk("tRNS", [0, 7]))), [[9, 7], [255, 0]]);
});

Deno.test("a BMP may be top-down, leave its fourth bytes at zero, or use 4-bit runs", async () => {
  assert.deepEqual(await levelsOf(bmp(1, -2, 32, 0, [], [3, 2, 1, 0, 6, 5, 4, 0])), [[1, 4], [2, 5], [3, 6]]);
  const greys = [10, 20, 30].flatMap((level) => [level, level, level, 0]);
  const runs = [3, 0x12, 0, 0, 0, 3, 0x20, 0x10, 0, 1];
  assert.deepEqual(await levelsOf(bmp(3, 2, 4, 2, greys, runs)), [[30, 10, 20, 20, 30, 20]]);
});

Deno.test("a TGA may have five bits a colour, start at the right, leave its fourth bytes at zero, or end in a run of one", async () => {
  const header = (
    kind: number,
    width: number,
    bits: number,
    origin: number,
  ) => [0, 0, kind, ...new Uint8Array(9), width, 0, 1, 0, bits, origin << 4];
  assert.deepEqual(await levelsOf(header(2, 2, 16, 3), [0x1f, 0, 0, 0x7c]), [[255, 0], [0, 0], [0, 255]]);
  assert.deepEqual(await levelsOf(header(2, 1, 32, 0), [3, 2, 1, 0]), [[1], [2], [3]]);
  assert.deepEqual(await levelsOf(header(11, 3, 8, 0), [0x81, 5, 0, 9]), [[5, 5, 9]]);
});

Deno.test("a PGM may have comments, CR LF and any white", async () => {
  assert.deepEqual(await levelsOf("P2 # one\r\n2 #two\n1 5\n1 5"), [[51, 255]]);
  assert.deepEqual(await levelsOf("P5\r\n2 1\r\n255\r\n", [10, 32]), [[10, 32]]);
  assert.deepEqual(await levelsOf("P5 2 1 255\r", [10, 32]), [[10, 32]]);
  assert.deepEqual(await levelsOf("P1 3 1 010"), [[255, 0, 255]]);
});

Deno.test("a first frame that is smaller than its canvas is framed by transparency", async () => {
  const { width, planes } = await decodeImage(patched("rgb_animated.gif", "GIF", 6, [20]));
  assert.deepEqual([width, planes[3][18], planes[3][19]], [20, 1, 0]);
});

Deno.test("a JPEG may have padding, trailing data and a careless scan header", async () => {
  const jpeg = fixture("rgb_adobe_rgb.jpg"), expected = await levelsOf(jpeg);
  assert.deepEqual(await levelsOf(patched("rgb_adobe_rgb.jpg", "\xff\xda", 12, [0])), expected);
  assert.deepEqual(await levelsOf(jpeg, "\xff\xd8\xff a video"), expected);
  assert.deepEqual(await levelsOf(jpeg.subarray(0, -2), new Uint8Array(40), "\xff\xd9"), expected);
});

Deno.test("a CMYK profile is dropped with the inks", async () => {
  const jpeg = fixture("rgb_cmyk.jpg"), body = concat(["ICC_PROFILE\0\x01\x01", makeProfile("CMYK")]);
  const image = await decodeImage(concat(["\xff\xd8\xff\xe2", bigEndian(body.length + 2, 2), body, jpeg.subarray(2)]));
  assert.equal(image.profile, undefined);
});

Deno.test("a JPEG may lack its end marker, or have padding before a restart", async () => {
  for (const name of ["grey_restarts.jpg", "rgb_progressive.jpg", "rgb_cmyk.jpg"]) {
    assert.deepEqual(await levelsOf(fixture(name).subarray(0, -2)), await levelsOf(fixture(name)), name);
  }
  const jpeg = fixture("grey_restarts.jpg"), start = beforeLast(jpeg, "\xff\xd1");
  for (const padding of [[7, 7], new Uint8Array(50)]) {
    assert.deepEqual(await levelsOf(start, padding, jpeg.subarray(start.length)), await levelsOf(jpeg));
  }
});

Deno.test("four channels with no Adobe marker are CMYK", async () => {
  assert.deepEqual(await levelsOf(patched("rgb_cmyk.jpg", "Adobe", 0, [0])), await levelsOf(fixture("rgb_cmyk.jpg")));
});

Deno.test("rows past a PNG's last are left out", async () => {
  assert.deepEqual(await levelsOf(png(2, 1, 0, [0, 9, 7, 0, 1, 2])), [[9, 7]]);
});

Deno.test("a palette of greys stays RGB under an RGB profile", async () => {
  const profile = writeChunk("iCCP", "p\0\0", deflateSync(makeProfile("RGB ")));
  const image = await decodeImage(png(1, 1, 3, [0, 0], profile, writeChunk("PLTE", [5, 5, 5])));
  assert.deepEqual([image.planes.length, image.profile], [3, makeProfile("RGB ")]);
});

function beforeLast(bytes: Uint8Array, landmark: string): Uint8Array {
  return bytes.subarray(0, latin1(bytes).lastIndexOf(landmark));
}

const REFUSALS: [string, Piece, RegExp][] = [
  ["an empty file", "", /empty/],
  ["a web page", "\n<!DOCTYPE html><p>", /web page/],
  ["a drawing", '<?xml version="1.0"?>\n<svg>', /SVG/],
  ["HEIC", "\0\0\0\x18ftypheic\0\0\0\0mif1heic", /HEIC/],
  ["AVIF", "\0\0\0\x18ftypmif1\0\0\0\0mif1avif", /AVIF/],
  ["text that starts like a BMP", "BMW cars for sale, all years", /not a picture/],
  ["a bad PNG checksum", patched("rgb_palette.png", "PLTE", 5, [99]), /checksum of its PLTE/],
  ["a PNG with too few rows", png(1, 2, 0, [0, 1]), /damaged/],
  ["a PNG with far too many", png(1, 1, 0, new Array(100_000).fill(0)), /damaged/],
  ["a PNG index past its palette", png(1, 1, 3, [0, 1], writeChunk("PLTE", [1, 2, 3])), /palette/],
  ["an arithmetic JPEG", patched("grey_restarts.jpg", "\xff\xc0", 1, [0xc9]), /arithmetic/],
  ["a 12-bit JPEG", patched("grey_restarts.jpg", "\xff\xc0", 4, [12]), /12-bit/],
  ["a JPEG with a gap", concat([fixture("rgb_adobe_rgb.jpg").subarray(0, -30), "\xff\xd9"]), /damaged/],
  ["a JPEG too small for its size", patched("grey_restarts.jpg", "\xff\xc0", 5, [39, 16, 39, 16]), /10000×10000/],
  ["a Lab TIFF", fixture("rgb_refused_lab.tif"), /Lab/],
  ["a fax TIFF", fixture("bits_refused_fax.tif"), /fax/],
  ["a JPEG with a gap and no end", fixture("rgb_adobe_rgb.jpg").subarray(0, -30), /cut short/],
  ["a progressive JPEG without its last scan", beforeLast(fixture("rgb_progressive.jpg"), "\xff\xc4"), /cut short/],
  ["complex numbers", patched("rgb_bytes.npy", "|u1", 0, [...concat(["<c8"])]), /no plain real numbers/],
  ["an array of many channels", patched("rgb_bytes.npy", "19, 3", 4, [...concat(["9"])]), /shape is \(7, 19, 9\)/],
  ["a huge TGA", patched("rgb_plain.tga", "", 12, [0, 200, 0, 200]), /limit/],
  ["a PGM sample above white", "P2 1 1 5 6", /above its white/],
  ["a huge PNG", png(60_000, 60_000, 0, []), /60000×60000 .* limit/],
  ["a huge JPEG", patched("grey_restarts.jpg", "\xff\xc0", 5, [200, 0, 200, 0]), /limit/],
  ["a huge GIF", patched("rgb_animated.gif", "GIF", 6, [0, 200, 0, 200]), /limit/],
  ["a huge WebP", patched("rgba_lossless.webp", "VP8L", 9, [255, 255, 255, 15]), /limit/],
  ["a huge BMP", bmp(60_000, 60_000, 24, 0, [], []), /limit/],
  ["a huge TIFF", patched("rgb_float.tif", "\0\x01\x04\0\x01\0\0\0", 8, [0, 0, 0, 1]), /limit/],
  ["a huge PGM", "P5 60000 60000 255\n", /limit/],
];

for (const [what, bytes, reason] of REFUSALS) {
  Deno.test(`refuses ${what}`, () => assertRefused(decodeImage(concat([bytes]), "my file"), "my file", reason));
}
