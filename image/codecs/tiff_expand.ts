/** From a TIFF's strip or tile, as it is stored, to its bytes. geotiff does PackBits, Zstandard and the predictors. */
import { BaseDecoder, getDecoder } from "npm:geotiff@3.0.5";
import { InputError } from "../../errors.ts";
import { concat, swapBytes } from "./bytes.ts";
import { damaged, unsupported } from "./faults.ts";
import type { Directory } from "./ifd.ts";
import { ADOBE } from "./jpeg_markers.ts";
import { expandLzw } from "./lzw.ts";
import { COMPRESSION, type Layout, PHOTOMETRIC, PREDICTOR } from "./tiff_layout.ts";
import { inflate } from "./zlib.ts";

const LOW_BIT_FIRST = 2;

/** Gives a block's bytes with the predictor undone, and samples of 16, 32 or 64 bits little-endian. */
export class BlockDecoder extends BaseDecoder {
  readonly #tags: Directory;
  readonly #layout: Layout;

  /** The bytes of a row of a block. */
  readonly rowBytes: number;

  constructor(tags: Directory, layout: Layout) {
    const { block, bits, predictor } = layout;
    const channels = layout.planar ? 1 : layout.stride;
    const bitsPerSample = new Array<number>(channels).fill(bits);
    super({ tileWidth: block.width, tileHeight: block.height, predictor, bitsPerSample, planarConfiguration: 1 });
    this.#tags = tags;
    this.#layout = layout;
    this.rowBytes = Math.ceil(block.width * channels * bits / 8);
  }

  /** A block's bytes. There are fewer if it is the last strip, or broken. */
  async expand(stored: Uint8Array): Promise<Uint8Array> {
    const reversed = this.#tags.value("fillOrder", 1) === LOW_BIT_FIRST &&
      this.#layout.compression !== COMPRESSION.jpeg;
    try {
      return new Uint8Array(await this.decode(new Uint8Array(reversed ? stored.map(reverseBits) : stored).buffer));
    } catch (thrown) {
      throw thrown instanceof InputError ? thrown : damaged("TIFF", "its data cannot be expanded");
    }
  }

  /** geotiff calls this, and then undoes the predictor, for which it takes every file to be little-endian. */
  override async decodeBlock(stored: ArrayBufferLike): Promise<ArrayBufferLike> {
    const { bits, predictor, block } = this.#layout;
    const expanded = await this.#decompress(new Uint8Array(stored), block.height * this.rowBytes);
    const length = expanded.length - expanded.length % this.rowBytes;
    const rows = length === expanded.buffer.byteLength ? expanded : expanded.slice(0, length);
    const isBigEndian = !this.#tags.file.littleEndian && predictor !== PREDICTOR.float;
    if (isBigEndian && bits % 16 === 0) swapBytes(rows, bits / 8);
    return rows.buffer;
  }

  async #decompress(data: Uint8Array, length: number): Promise<Uint8Array> {
    switch (this.#layout.compression) {
      case COMPRESSION.none:
        return data;
      case COMPRESSION.jpeg:
        return await expandJpeg(data, this.#tags.bytes("jpegTables"), this.#layout);
      case COMPRESSION.lzw:
        if (data[0] === 0 && data[1] & 1) throw unsupported("a TIFF with old-style LZW compression");
        return expandLzw(data, length);
      case COMPRESSION.deflate:
      case COMPRESSION.oldDeflate:
        // geotiff's Deflate sets no bound on what it makes.
        return await inflate(data, length, length) ?? new Uint8Array();
      default:
        return new Uint8Array(
          await (await getDecoder(this.#layout.compression, this.parameters)).decodeBlock(data.buffer),
        );
    }
  }
}

function reverseBits(byte: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed = reversed << 1 | byte >> bit & 1;
  return reversed;
}

/** A block is a JPEG without its shared tables, and without the Adobe marker that says whether it is YCbCr. */
async function expandJpeg(stored: Uint8Array, tables: Uint8Array | undefined, layout: Layout): Promise<Uint8Array> {
  const { stride, block } = layout;
  const transform = layout.photometric === PHOTOMETRIC.ycbcr ? 1 : 0;
  const { decode } = await import("./jpeg_decode.ts");
  const jpeg = await decode(
    concat(["\xff\xd8", ADOBE, [transform], tables?.subarray(2, -2) ?? [], stored.subarray(2)]),
  );
  if (jpeg.width !== block.width || jpeg.channels !== stride) throw damaged("TIFF", "a JPEG in it has the wrong shape");
  const data = new Uint8Array(jpeg.width * jpeg.height * stride);
  for (let from = 0, to = 0; to < data.length; from += jpeg.stride ?? stride) {
    for (let c = 0; c < stride; c++) data[to++] = jpeg.samples[from + c];
  }
  return data;
}
