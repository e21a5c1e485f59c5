import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { InputError } from "../../errors.ts";
import { concat } from "../../image/codecs/bytes.ts";
import { decodeImage, encodeImage, readPngText } from "../../image/codecs/mod.ts";
import { readChunks, SIGNATURE, writeChunk } from "../../image/codecs/png_chunks.ts";
import type { Image } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import { FIELDS, fixture, FIXTURES, makeProfile, noise } from "./support.ts";

/** For a longer run: `deno test -A tests/image/fuzz_test.ts -- 2000`. */
const ROUNDS = Number(Deno.args[0]) || 40;
const EDGE_VALUES = [0, 1, 2, 8, 16, 127, 128, 255];

const seeds = new Map(readdirSync(FIXTURES).sort().map((name) => [name, fixture(name)]));
for (const name of readdirSync(FIELDS).sort()) seeds.set(name, fixture(`../fields/${name}`));
for (const format of ["png", "jpeg", "webp", "tiff"] as const) {
  const image = { ...noise(6, 5, 3), profile: makeProfile("RGB ", 48) };
  seeds.set(`written.${format}`, await encodeImage(image, format, { note: "é" }));
}

/** Changes up to three bytes, more often near the ends, where formats keep their headers. */
function mutate(original: Uint8Array, random: () => number): Uint8Array {
  const below = (limit: number): number => Math.floor(random() * limit), bytes = original.slice();
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const distance = Math.floor(random() ** 2 * bytes.length), at = below(3) ? distance : bytes.length - 1 - distance;
    bytes[at] = below(2) ? below(256) : EDGE_VALUES[below(EDGE_VALUES.length)];
  }
  return bytes;
}

/** Changes one chunk and mends its checksum, so that the fault reaches the parser. */
function mutatePng(original: Uint8Array, random: () => number): Uint8Array {
  const chunks = readChunks(original), chosen = Math.floor(random() * chunks.length);
  const change = (data: Uint8Array): Uint8Array =>
    random() < 0.2 ? data.subarray(0, random() * data.length) : mutate(data, random);
  const written = chunks.map(({ type, data }, i) => writeChunk(type, i === chosen ? change(data) : data));
  return concat([SIGNATURE, ...written, writeChunk("IEND")]);
}

async function decodeOrRefuse(bytes: Uint8Array, label: string): Promise<Image | undefined> {
  try {
    readPngText(bytes);
    return await decodeImage(bytes);
  } catch (thrown) {
    assert.ok(thrown instanceof InputError, `${label}: ${(thrown as Error).stack}`);
  }
}

Deno.test("a changed file gives a sound picture or an InputError", async () => {
  for (const [name, original] of seeds) {
    for (let round = 0; round < ROUNDS; round++) {
      const random = seededRandom(round, original.length), label = `${name}, round ${round}`;
      const image = await decodeOrRefuse((name.endsWith(".png") ? mutatePng : mutate)(original, random), label);
      for (const plane of image?.planes ?? []) {
        assert.equal(plane.length, image!.width * image!.height, label);
        assert.ok(image!.depth === 32 || plane.every((value) => value >= 0 && value <= 1), label);
      }
    }
  }
});

Deno.test("a file cut short is refused, unless every pixel is still there", async () => {
  for (const [name, original] of seeds) {
    const whole = await decodeOrRefuse(original, name), random = seededRandom(original.length);
    for (let round = 0; round < ROUNDS; round++) {
      const length = Math.floor(random() * original.length), label = `${name}, cut to ${length}`;
      // Nothing shows that the last number of a text file lacks digits.
      if (name.includes("text") && length > original.length - 6) continue;
      const image = await decodeOrRefuse(original.subarray(0, length), label);
      if (image) assert.deepEqual(image.planes, whole?.planes, label);
    }
  }
});
