import { concat } from "./bytes.ts";

/** Compresses into a zlib stream. Web streams are used because `node:zlib` is slow to load. */
export async function deflate(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for await (const piece of through(new CompressionStream("deflate"), [bytes])) pieces.push(piece);
  return concat(pieces);
}

/** The first `limit` bytes of a zlib stream, or all if there are fewer. Undefined if it breaks before that. */
export async function inflate(bytes: Uint8Array, limit: number): Promise<Uint8Array | undefined> {
  // A byte can grow a thousandfold, so small bites keep a hostile stream from running far past the limit.
  const BITE = 1 << 16;
  const bites = Array.from(
    { length: Math.ceil(bytes.length / BITE) },
    (_, i) => bytes.subarray(i * BITE, (i + 1) * BITE),
  );
  const pieces: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const piece of through(new DecompressionStream("deflate"), bites)) {
      pieces.push(piece);
      length += piece.length;
      if (length >= limit) break;
    }
  } catch {
    return undefined;
  }
  return concat(pieces).subarray(0, limit);
}

function through(transform: CompressionStream | DecompressionStream, input: Uint8Array[]): ReadableStream<Uint8Array> {
  return ReadableStream.from(input as BufferSource[]).pipeThrough(transform);
}
