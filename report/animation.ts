import * as gifencModule from "npm:gifenc@1.0.3";
import { InputError } from "../errors.ts";
import type { Image } from "../image/image.ts";
import { resize } from "../image/resize.ts";
import { flatten } from "./flatten.ts";

type Palette = number[][];

/** The part of gifenc that is used here: it ships no types. */
interface Gifenc {
  GIFEncoder(): {
    writeFrame(indices: Uint8Array, width: number, height: number, options: { palette: Palette; delay: number }): void;
    finish(): void;
    bytes(): Uint8Array;
  };
  quantize(rgba: Uint8Array, colours: number): Palette;
  applyPalette(rgba: Uint8Array, palette: Palette): Uint8Array;
}

// Deno loads the package's CommonJS build, whose exports hide under `default`; a bundler takes its ES module.
const loaded = gifencModule as unknown as Partial<Gifenc> & { default: Gifenc };
const gifenc = loaded.quantize ? loaded as Gifenc : loaded.default;

/** gifenc's quantiser keeps five or six bits a channel, which would band a grey picture. */
const GREYS: Palette = Array.from({ length: 256 }, (_, level) => [level, level, level]);

/** A looping GIF. Frames of another size, such as a coarse phase's, are scaled to the last one's. */
export function animation(frames: readonly Image[], delayMs: number): Uint8Array {
  const last = frames.at(-1);
  if (!last) throw new InputError("The animation has no frames. Take at least one snapshot.");
  const { width, height } = last, encoder = gifenc.GIFEncoder();
  for (const frame of frames) {
    const planes = flatten(frame.width === width && frame.height === height ? frame : resize(frame, { width, height }));
    const rgba = new Uint8Array(4 * width * height).fill(255);
    planes.forEach((plane, c) => plane.forEach((value, i) => rgba[4 * i + c] = Math.round(255 * value)));
    const grey = frame.planes.length < 3, palette = grey ? GREYS : gifenc.quantize(rgba, 256);
    const indices = grey ? rgba.filter((_, i) => i % 4 === 0) : gifenc.applyPalette(rgba, palette);
    encoder.writeFrame(indices, width, height, { palette, delay: delayMs });
  }
  encoder.finish();
  return encoder.bytes();
}
