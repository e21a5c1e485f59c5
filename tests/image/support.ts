import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "../../errors.ts";
import { concat } from "../../image/codecs/bytes.ts";
import type { Image } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";

/** The folder of shared sample files, which may be absent. */
export const FORMATS: string = fileURLToPath(new URL("../../../shared/formats/", import.meta.url));
/** Whether the tests that need the shared files must be skipped. */
export const NO_SHARED: boolean = !existsSync(FORMATS);
/** The folder of pictures that `make_fixtures.py` writes. */
export const FIXTURES: string = fileURLToPath(new URL("./fixtures/", import.meta.url));
/** The folder of real data that it writes. */
export const FIELDS: string = fileURLToPath(new URL("./fields/", import.meta.url));

/** A copy of a fixture's bytes. */
export function fixture(name: string): Uint8Array {
  return new Uint8Array(readFileSync(FIXTURES + name));
}

/** Noise that is exact at the given depth. */
export function noise(width: number, height: number, channels: number, depth: 8 | 16 = 8, seed: number = 1): Image {
  const random = seededRandom(seed), max = 2 ** depth - 1;
  const plane = (): Float32Array => new Float32Array(width * height).map(() => Math.floor(random() * max) / max);
  return { width, height, depth, planes: Array.from({ length: channels }, plane) };
}

/** Something that passes for an ICC profile. */
export function makeProfile(space: "RGB " | "GRAY" | "CMYK", length: number = 201): Uint8Array {
  const filler = new Uint8Array(length - 40).map((_, i) => i % 251);
  return concat([new Uint8Array(16), space, new Uint8Array(16), "acsp", filler]);
}

/** The mean absolute difference, on a scale of 0 to 255. Grey is compared with each colour. */
export function meanError(actual: Image, expected: Image): number {
  assert.deepEqual([actual.width, actual.height], [expected.width, expected.height]);
  let sum = 0;
  actual.planes.forEach((plane, c) => {
    const other = expected.planes[expected.planes.length === 1 ? 0 : c];
    plane.forEach((value, i) => sum += Math.abs(value - other[i]));
  });
  return 255 * sum / (actual.planes.length * actual.width * actual.height);
}

/** Asserts an `InputError` that starts with the name and gives the reason. */
export async function assertRefused(work: Promise<unknown>, name: string, reason: RegExp): Promise<void> {
  await assert.rejects(work, (error: Error) => {
    assert.ok(error instanceof InputError, error.stack);
    assert.ok(error.message.startsWith(`${name}: `), error.message);
    assert.match(error.message.slice(name.length), reason);
    return true;
  });
}
