const MAX_CODE_BITS = 12;
const MAX_CODES = 1 << MAX_CODE_BITS;

/**
 * Expands LZW until `length` bytes are made. The result is shorter if the data ends or breaks before that.
 * GIF packs codes low bit first. TIFF packs them high bit first, and widens them one code early.
 */
export function expandLzw(data: Uint8Array, length: number, dialect: "gif" | "tiff", rootBits: number = 8): Uint8Array {
  const output = new Uint8Array(length), clear = 1 << rootBits, end = clear + 1, tiff = dialect === "tiff";
  // A code's string has always been written before, so the table holds only where, and how long it is.
  const starts = new Int32Array(MAX_CODES), lengths = new Int32Array(MAX_CODES);
  let next = end + 1, bits = rootBits + 1, written = 0, previous = -1;
  let read = 0, buffer = 0, buffered = 0;
  while (written < length) {
    for (; buffered < bits && read < data.length; buffered += 8) {
      buffer = tiff ? buffer << 8 | data[read++] : buffer | data[read++] << buffered;
    }
    if (buffered < bits) break;
    buffered -= bits;
    const code = (tiff ? buffer >> buffered : buffer) & (1 << bits) - 1;
    if (!tiff) buffer >>= bits;

    if (code === clear) {
      [next, bits, previous] = [end + 1, rootBits + 1, -1];
      continue;
    }
    if (previous >= 0 && next < MAX_CODES) {
      starts[next] = previous;
      lengths[next++] = written - previous + 1;
    }
    if (code === end || code >= next) break;
    previous = written;
    if (code < clear) output[written++] = code;
    else {
      const stop = Math.min(written + lengths[code], length);
      for (let from = starts[code]; written < stop;) output[written++] = output[from++];
    }
    if (next + (tiff ? 1 : 0) >= 1 << bits && bits < MAX_CODE_BITS) bits++;
  }
  return output.subarray(0, written);
}
