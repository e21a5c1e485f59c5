import { concat, Fields, latin1, littleEndian, type Piece } from "./bytes.ts";

/** One chunk of a WebP file. */
export interface Chunk {
  readonly type: string;
  readonly data: Uint8Array;
}

/** The flags of an extended header. */
export const HAS_ALPHA = 0x10;
export const HAS_PROFILE = 0x20;

/** Splits a run of chunks, each a type, a length, and data padded to an even length. */
export function splitChunks(bytes: Uint8Array): Chunk[] {
  const fields = new Fields(bytes, "WebP", true);
  const chunks: Chunk[] = [];
  for (let at = 0; at + 8 <= bytes.length;) {
    const length = fields.u32(at + 4);
    chunks.push({ type: latin1(fields.range(at, 4)), data: fields.range(at + 8, length) });
    at += 8 + length + length % 2;
  }
  return chunks;
}

/** The chunks of a WebP file. */
export function readWebp(bytes: Uint8Array): Chunk[] {
  const file = new Fields(bytes, "WebP", true);
  return splitChunks(file.range(12, file.u32(4) - 4));
}

/** A WebP file with an extended header and these chunks. */
export function writeWebp(width: number, height: number, flags: number, chunks: readonly Chunk[]): Uint8Array {
  const header = concat([littleEndian(flags, 4), littleEndian(width - 1, 3), littleEndian(height - 1, 3)]);
  const body = concat([{ type: "VP8X", data: header }, ...chunks].flatMap(({ type, data }): Piece[] => {
    return [type, littleEndian(data.length, 4), data, new Uint8Array(data.length % 2)];
  }));
  return concat(["RIFF", littleEndian(body.length + 4, 4), "WEBP", body]);
}
