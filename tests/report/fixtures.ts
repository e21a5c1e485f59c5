import { fileURLToPath } from "node:url";
import { readImage } from "../../io/pictures.ts";
import type { Image } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import type { RunRecord } from "../../report/record.ts";

/** A name that would run, or break out, in HTML, SVG or CSS if it were not escaped. */
export const HOSTILE =
  `"'></title></style></script></svg><img src=x onerror="window.ran=1"><script>window.ran=1</script>&lt;`;

/** A picture from a formula. */
export function picture(
  width: number,
  height: number,
  channels: number,
  at: (x: number, y: number, c: number) => number,
): Image {
  const plane = (c: number): Float32Array =>
    new Float32Array(width * height).map((_, i) => at(i % width, Math.floor(i / width), c));
  return { width, height, planes: Array.from({ length: channels }, (_, c) => plane(c)) };
}

/** Uniform white noise. */
export function noise(width: number, height: number, channels: number, seed: number): Image {
  return picture(width, height, channels, seededRandom(seed));
}

/** A window on a picture that repeats for ever. */
export function view(image: Image, left: number, top: number, width = image.width, height = image.height): Image {
  return picture(
    width,
    height,
    image.planes.length,
    (x, y, c) => image.planes[c][(y + top) % image.height * image.width + (x + left) % image.width],
  );
}

/** A bundled sample. */
export function sample(name: string): Promise<Image> {
  return readImage(fileURLToPath(new URL(`../../samples/${name}.png`, import.meta.url)));
}

/** A finished run of two phases, the first without one stage. */
export function run(changes: Partial<RunRecord> = {}): RunRecord {
  return {
    texture: "noise",
    pipeline: "plain",
    seed: 1,
    resolved: { filters: { scales: 4 }, stages: [{ use: "first", id: "first" }, { use: "second", id: "second" }] },
    seconds: 2,
    scores: { patches: 0.5, spread: 0.04, copy: 0.1, seam: 1 },
    loss: { first: 0.01, second: 0 },
    history: [
      { iteration: 0, phase: 0, loss: { first: 1 } },
      { iteration: 1, phase: 1, loss: { first: 0.1, second: 0.5 } },
      { iteration: 2, phase: 1, loss: { first: 0.01, second: 0 } },
    ],
    stageSeconds: { first: 0.5, second: 1.25 },
    counts: { first: 6, second: 1200 },
    reference: noise(32, 32, 3, 0),
    image: noise(32, 32, 3, changes.seed ?? 1),
    ...changes,
  };
}
