import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { type Image, readImage } from "weft";

/** The path of a file that release 0.1.0 wrote, or took. Its pictures are 32×32. */
export function fixture(name: string): string {
  return fileURLToPath(new URL(`../fixtures/v1/${name}`, import.meta.url));
}

export const grey: Image = await readImage(fixture("reference.png"));
export const colour: Image = await readImage(fixture("albedo.png"));

/** A picture of the fixtures' size that is white in a square in its middle. */
export const hole: Image = {
  width: 32,
  height: 32,
  planes: [Float32Array.from({ length: 32 * 32 }, (_, at) => Number(isMiddle(at % 32) && isMiddle(at / 32)))],
};

function isMiddle(position: number): boolean {
  return position >= 13 && position < 19;
}

export function assertNear(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-4): void {
  assert.equal(actual.length, expected.length);
  for (let at = 0; at < actual.length; at++) {
    assert.ok(Math.abs(actual[at] - expected[at]) <= tolerance, `at ${at}: ${actual[at]} is not ${expected[at]}`);
  }
}

export function meanOf(values: Float32Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Declares a test that has an empty folder of its own. */
export function testInFolder(name: string, test: (folder: string) => Promise<void>): void {
  Deno.test(name, async () => {
    const folder = await Deno.makeTempDir();
    try {
      await test(folder);
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  });
}
