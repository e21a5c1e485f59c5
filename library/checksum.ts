import { crc32 } from "../image/codecs/zlib.ts";

/** The CRC-32 of some arrays and texts, one after another, going on from an earlier one. */
export function checksum(parts: readonly (ArrayBufferView | string | undefined)[], earlier = 0): number {
  let sum = earlier;
  for (const part of parts) {
    const view = typeof part === "string" ? new TextEncoder().encode(part) : part;
    // zlib answers 0 for an empty array that has no memory, whatever came before.
    if (view?.byteLength) sum = crc32(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), sum);
  }
  return sum;
}
