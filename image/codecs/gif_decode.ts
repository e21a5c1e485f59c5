// Importing any part of the package is what makes Deno fetch it, and with it the codec's file.
import "npm:imagescript@1.3.1/v2/util/mem.mjs";
import { concat, Fields, spells } from "./bytes.ts";
import { onCanvas } from "./canvas.ts";
import { checkSize, damaged } from "./faults.ts";
import { greyFromRgba, type Raster } from "./raster.ts";
import { compileCodec } from "./wasm.ts";

const EXTENSION = 0x21;
const FRAME = 0x2c;
const HAS_PALETTE = 0x80;
const ICC_LABEL = "\x21\xff\x0bICCRGBG1012";

/** imagescript's GIF codec. Its own loader reads the environment, which `-RW` does not allow. */
interface Codec {
  readonly memory: WebAssembly.Memory;
  walloc(length: number): number;
  wlen(): number;
  decoder_new(bytes: number, length: number, memoryLimit: number): number;
  /** 0 after a fault, and 1 after the last frame. */
  decoder_frame(decoder: number): number;
  decoder_frame_buffer(frame: number): number;
}

/** Reads a GIF's first frame. */
export async function decode(bytes: Uint8Array): Promise<Raster> {
  const file = new Fields(bytes, "GIF", true);
  const { start, profile } = findFrame(file);
  const [left, top, width, height] = [1, 3, 5, 7].map((offset) => file.u16(start + offset));
  // Viewers enlarge a canvas that is too small for its first frame.
  const canvas = { width: Math.max(file.u16(6), left + width), height: Math.max(file.u16(8), top + height) };
  checkSize("GIF", width, height);
  checkSize("GIF", canvas.width, canvas.height);
  readBlocks(file, start + 11 + paletteBytes(file.u8(start + 9)));

  const rgba = await firstFrame(bytes, 4 * width * height);
  if (!rgba) throw damaged("GIF", `its data does not make ${width}×${height} pixels`);
  const framed = onCanvas("GIF", { width, height, samples: rgba, channels: 4, max: 255, profile }, left, top, canvas);
  const isGrey = !profile && rgba.every((value, at) => at % 4 === 3 || value === rgba[at - at % 4]);
  return isGrey ? { ...framed, ...greyFromRgba(framed.samples as Uint8Array) } : framed;
}

function paletteBytes(flags: number): number {
  return flags & HAS_PALETTE ? 3 * (2 << (flags & 7)) : 0;
}

/** Passes the extensions, so that the frame's size is checked before the codec allocates it. */
function findFrame(file: Fields): { start: number; profile?: Uint8Array } {
  let start = 13 + paletteBytes(file.u8(10));
  let profile: Uint8Array | undefined;
  while (file.u8(start) === EXTENSION) {
    const { blocks, end } = readBlocks(file, start + 2);
    if (spells(file.bytes, ICC_LABEL, start)) profile = concat(blocks.slice(1));
    start = end;
  }
  if (file.u8(start) !== FRAME) throw damaged("GIF", "it holds no picture");
  return { start, profile };
}

/** A run of blocks, each led by its length, up to an empty one. A run that is cut short is refused. */
function readBlocks(file: Fields, at: number): { blocks: Uint8Array[]; end: number } {
  const blocks: Uint8Array[] = [];
  for (; file.u8(at) > 0; at += file.u8(at) + 1) blocks.push(file.range(at + 1, file.u8(at)));
  return { blocks, end: at + 1 };
}

async function firstFrame(bytes: Uint8Array, length: number): Promise<Uint8Array | undefined> {
  const imports = { env: { push_to_stream(): void {} } };
  const codec = new WebAssembly.Instance(await compileCodec("gif.wasm"), imports).exports as unknown as Codec;
  try {
    const input = codec.walloc(bytes.length);
    new Uint8Array(codec.memory.buffer).set(bytes, input);
    const decoder = codec.decoder_new(input, bytes.length, 0);
    const frame = decoder && codec.decoder_frame(decoder);
    if (frame <= 1) return undefined;
    const pixels = codec.decoder_frame_buffer(frame);
    return codec.wlen() === length ? new Uint8Array(codec.memory.buffer, pixels, length) : undefined;
  } catch (thrown) {
    if (thrown instanceof WebAssembly.RuntimeError) return undefined;
    throw thrown;
  }
}
