import { inflateSync } from "node:zlib";

/** Expands a zlib stream. Undefined if it is broken, or holds more than `limit` bytes. */
export function inflate(bytes: Uint8Array, limit: number): Uint8Array | undefined {
  try {
    const expanded = inflateSync(bytes, { maxOutputLength: limit });
    return new Uint8Array(expanded.buffer, expanded.byteOffset, expanded.length);
  } catch {
    return undefined;
  }
}
