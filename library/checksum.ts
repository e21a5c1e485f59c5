import CRC32 from "npm:crc-32@1.2.2";

/** The CRC-32 of some arrays and texts, one after another, going on from an earlier one. */
export function checksum(parts: readonly (ArrayBufferView | string | undefined)[], earlier = 0): number {
  let sum = earlier;
  for (const part of parts) {
    if (part === undefined) continue;
    const view = typeof part === "string" ? new TextEncoder().encode(part) : part;
    sum = CRC32.buf(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), sum);
  }
  return sum >>> 0;
}
