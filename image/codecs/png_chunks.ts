import { bigEndian, concat, Fields, latin1, type Piece, spells } from "./bytes.ts";
import { damaged, unsupported } from "./faults.ts";
import { crc32 } from "./zlib.ts";

/** The first bytes of every PNG. */
export const SIGNATURE = "\x89PNG\r\n\x1a\n";

/** A PNG counts its resolution in pixels to a metre. */
export const INCHES_IN_A_METRE = 1 / 0.0254;

/** One chunk of a PNG, without its length and checksum. */
export interface Chunk {
  readonly type: string;
  readonly data: Uint8Array;
}

/** The chunks of a PNG before its IEND, with their checksums verified. */
export function readChunks(bytes: Uint8Array): Chunk[] {
  const file = new Fields(bytes, "PNG");
  const chunks: Chunk[] = [];
  if (latin1(file.range(0, 8)) !== SIGNATURE) throw damaged("PNG", "its signature was changed, as by a copy as text");
  for (let at = SIGNATURE.length;;) {
    const length = file.u32(at);
    const body = file.range(at + 4, length + 4);
    const type = latin1(body.subarray(0, 4));
    if (!/^[a-z]{4}$/i.test(type)) throw damaged("PNG", "a chunk has no name");
    if (crc32(body) !== file.u32(at + 8 + length)) throw damaged("PNG", `the checksum of its ${type} chunk is wrong`);
    if (type === "IEND") return chunks;
    if (type === "CgBI") throw unsupported("Apple's variant of PNG (CgBI)");
    chunks.push({ type, data: body.subarray(4) });
    at += length + 12;
  }
}

/** A chunk as it is stored. */
export function writeChunk(type: string, ...data: Piece[]): Uint8Array {
  const body = concat([type, ...data]);
  return concat([bigEndian(body.length - 4, 4), body, bigEndian(crc32(body), 4)]);
}

/** A PNG's uncompressed text chunks by keyword, or undefined if it is not a PNG. A damaged one is an `InputError`. */
export function readPngText(bytes: Uint8Array): Record<string, string> | undefined {
  if (!spells(bytes, SIGNATURE)) return undefined;
  const entries: [string, string][] = [];
  for (const { type, data } of readChunks(bytes)) {
    if (type !== "tEXt" && type !== "iTXt") continue;
    const end = data.indexOf(0);
    if (end < 1) continue;
    const keyword = latin1(data.subarray(0, end));
    if (type === "tEXt") entries.push([keyword, latin1(data.subarray(end + 1))]);
    else if (data[end + 1] === 0) {
      // Two bytes on compression, a language and a translated keyword come before the text.
      const start = data.indexOf(0, data.indexOf(0, end + 3) + 1) + 1;
      entries.push([keyword, new TextDecoder("utf-8", { ignoreBOM: true }).decode(data.subarray(start))]);
    }
  }
  return Object.fromEntries(entries);
}
