import { InputError } from "../errors.ts";
import { compileCodec } from "../image/codecs/wasm.ts";
import type { Image } from "../image/image.ts";
import { resize } from "../image/resize.ts";
import { type Exports, framebufferOf, putBytes, takeBytes } from "./imagescript.ts";

type Rectangle = [left: number, top: number, width: number, height: number];
type Timing = [centiseconds: number, disposal: number];

interface GifExports extends Exports {
  encoder_new(stream: number, width: number, height: number, loops: number): number;
  encoder_add(encoder: number, address: number, length: number, ...rest: [...Rectangle, ...Timing, number]): void;
  /** Also writes the end of the file. */
  encoder_free(encoder: number): void;
}

const LOOP_FOR_EVER = -1;
/** The disposal that leaves a frame in place under the next. */
const KEEP = 1;
/** A frame's palette is learned from one pixel in this many, or from more of them where the frame is small. */
const MOST_STRIDE = 10;
const LEAST_SAMPLES = 6000;

/** A looping GIF. Frames of another size, such as a coarse phase's, are scaled to the last one's. */
export async function animation(frames: readonly Image[], delayMs: number): Promise<Uint8Array> {
  const last = frames.at(-1);
  if (!last) throw new InputError("The animation has no frames. Take at least one snapshot.");
  const { width, height } = last;
  const stride = Math.min(MOST_STRIDE, Math.ceil(width * height / LEAST_SAMPLES));

  const chunks: Uint8Array<ArrayBuffer>[] = [];
  const env = { push_to_stream: (_stream: number, address: number) => chunks.push(takeBytes(wasm, address)) };
  const { exports } = await WebAssembly.instantiate(await compileCodec("gif.wasm"), { env });
  const wasm = exports as unknown as GifExports;
  const encoder = wasm.encoder_new(0, width, height, LOOP_FOR_EVER);
  for (const frame of frames) {
    const fitted = frame.width === width && frame.height === height ? frame : resize(frame, { width, height });
    const pixels = putBytes(wasm, framebufferOf(fitted).u8);
    wasm.encoder_add(encoder, ...pixels, 0, 0, width, height, Math.round(delayMs / 10), KEEP, stride);
  }
  wasm.encoder_free(encoder);
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
