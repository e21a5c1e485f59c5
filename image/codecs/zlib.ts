/** zlib streams. Deno and Node lend their own zlib, which compresses three times as fast as a browser's streams do. */
import { concat } from "./bytes.ts";

const native = globalThis.process?.getBuiltinModule?.("node:zlib");

/** The least output buffer that zlib takes, and the one that it is given while compressing. */
const LEAST_BUFFER = 64;
const DEFLATE_BUFFER = 1 << 18;

/** Expands a zlib stream of about `expected` bytes. Undefined if it is broken, or holds more than `limit`. */
export async function inflate(bytes: Uint8Array, limit: number, expected?: number): Promise<Uint8Array | undefined> {
  try {
    if (!native) return await inflateInBrowser(bytes, limit);
    // With one buffer that has room to spare, zlib never copies its output.
    const buffer = expected ? { chunkSize: expected + LEAST_BUFFER } : {};
    const expanded = native.inflateSync(bytes, { maxOutputLength: limit, ...buffer });
    return new Uint8Array(expanded.buffer, expanded.byteOffset, expanded.length);
  } catch {
    return undefined;
  }
}

async function inflateInBrowser(bytes: Uint8Array, limit: number): Promise<Uint8Array | undefined> {
  const reader = new Blob([concat([bytes])]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const pieces: Uint8Array[] = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    pieces.push(next.value);
    length += next.value.length;
    if (length > limit) return undefined;
  }
  return concat(pieces);
}

/**
 * Compresses pieces into one zlib stream, and hands that on in pieces. It looks only for runs: filtered texture has
 * few longer repeats, and zlib's variants differ in which they find.
 */
export async function deflate(
  pieces: Iterable<Uint8Array<ArrayBuffer>>,
  onOutput: (piece: Uint8Array) => void,
): Promise<void> {
  if (!native) return await deflateInBrowser(pieces, onOutput);
  const stream = native.createDeflate({ strategy: native.constants.Z_RLE, chunkSize: DEFLATE_BUFFER });
  const ended = new Promise((resolve, reject) => stream.on("data", onOutput).on("end", resolve).on("error", reject));
  for (const piece of pieces) await new Promise((resolve) => stream.write(piece, resolve));
  stream.end();
  await ended;
}

async function deflateInBrowser(
  pieces: Iterable<Uint8Array<ArrayBuffer>>,
  onOutput: (piece: Uint8Array) => void,
): Promise<void> {
  const stream = new CompressionStream("deflate");
  const ended = stream.readable.pipeTo(new WritableStream({ write: onOutput }));
  const writer = stream.writable.getWriter();
  for (const piece of pieces) await writer.write(piece);
  await writer.close();
  await ended;
}

/** `deflate`, for bytes that are all at hand. */
export async function deflateWhole(bytes: Uint8Array): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  await deflate([concat([bytes])], (piece) => pieces.push(piece));
  return concat(pieces);
}

/** The CRC-32 polynomial, lowest power first. */
const POLYNOMIAL = 0xedb88320;

const CRC_OF_BYTE = new Int32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? POLYNOMIAL ^ crc >>> 1 : crc >>> 1;
  return crc;
});

/** The checksum of PNG and zip, going on from that of the bytes before. */
export function crc32(bytes: Uint8Array, earlier = 0): number {
  if (native) return native.crc32(bytes, earlier);
  let crc = ~earlier;
  for (let at = 0; at < bytes.length; at++) crc = CRC_OF_BYTE[(crc ^ bytes[at]) & 255] ^ crc >>> 8;
  return ~crc >>> 0;
}
