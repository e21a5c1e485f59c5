/**
 * TIFF's LZW. It is our own because a damaged strip sends the libraries' round in a circle: geotiff's until memory runs
 * out, and lzw-tiff-decoder's for ever.
 */

const CLEAR = 256;
const END = 257;
const FIRST_BITS = 9;
const MOST_BITS = 12;
const MOST_CODES = 1 << MOST_BITS;

/** Expands LZW until `length` bytes are made. The result is shorter if the data ends or breaks before that. */
export function expandLzw(data: Uint8Array, length: number): Uint8Array {
  const output = new Uint8Array(length);
  // A code's string has always been written before, so the table holds only where, and how long it is.
  const starts = new Int32Array(MOST_CODES);
  const lengths = new Int32Array(MOST_CODES);
  let next = END + 1;
  let bits = FIRST_BITS;
  let written = 0;
  let previous = -1;
  for (let bit = 0; written < length && bit + bits <= 8 * data.length;) {
    const at = Math.floor(bit / 8);
    const window = data[at] << 16 | data[at + 1] << 8 | data[at + 2];
    const code = window >> 24 - bit % 8 - bits & (1 << bits) - 1;
    bit += bits;
    if (code === CLEAR) {
      [next, bits, previous] = [END + 1, FIRST_BITS, -1];
      continue;
    }
    if (previous >= 0 && next < MOST_CODES) {
      starts[next] = previous;
      lengths[next++] = written - previous + 1;
    }
    if (code === END || code >= next) break;
    previous = written;
    if (code < CLEAR) output[written++] = code;
    else {
      const stop = Math.min(written + lengths[code], length);
      for (let from = starts[code]; written < stop;) output[written++] = output[from++];
    }
    // Codes widen one early.
    if (next + 1 >= 1 << bits && bits < MOST_BITS) bits++;
  }
  return output.subarray(0, written);
}
