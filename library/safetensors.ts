/** The safetensors container: the length of a JSON header in 8 bytes, the header, then the arrays, little-endian. */
import { z } from "../engine/zod.ts";

/** A named array's contents. */
export interface Tensor {
  readonly values: Float32Array | Float64Array | Int32Array | Uint8Array;
  readonly shape: readonly number[];
}

/** A whole file. */
export interface Container {
  readonly tensors: ReadonlyMap<string, Tensor>;
  readonly metadata: Readonly<Record<string, string>>;
}

const TYPES = { F32: Float32Array, F64: Float64Array, I32: Int32Array, U8: Uint8Array };
const DTYPES = ["F32", "F64", "I32", "U8"] as const;

/** The bytes that give the header's length. The header is padded with spaces to a multiple of this too. */
const WORD = 8;
const SPACE = 0x20;
const OPENING_BRACE = 0x7b;

const count = z.int().min(0);
const entrySchema = z.object({ dtype: z.enum(DTYPES), shape: z.array(count), data_offsets: z.tuple([count, count]) });

/** A container as bytes. */
export function packTensors({ tensors, metadata }: Container): Uint8Array {
  const entries = new Map<string, z.output<typeof entrySchema>>();
  let length = 0;
  for (const [name, { values, shape }] of tensors) {
    const dtype = DTYPES.find((type) => values instanceof TYPES[type])!;
    entries.set(name, { dtype, shape: [...shape], data_offsets: [length, length + values.byteLength] });
    length += values.byteLength;
  }
  const header = new TextEncoder().encode(JSON.stringify({ __metadata__: metadata, ...Object.fromEntries(entries) }));
  const start = WORD + Math.ceil(header.length / WORD) * WORD;
  const bytes = new Uint8Array(start + length).fill(SPACE, WORD, start);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(start - WORD), true);
  bytes.set(header, WORD);
  for (const [name, { values }] of tensors) {
    const [from] = entries.get(name)!.data_offsets;
    bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), start + from);
  }
  return bytes;
}

/** Reads a container, or returns what is wrong with it. `wanted` picks some of its arrays, and the rest go unchecked. */
export function unpackTensors(bytes: Uint8Array, wanted?: (name: string) => boolean): Container | string {
  if (bytes.length < WORD + "{}".length || bytes[WORD] !== OPENING_BRACE) return "it is not a safetensors file";
  const start = WORD + Number(new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, true));
  if (start > bytes.length) return "it is cut short";
  let header: Record<string, unknown>;
  try {
    header = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes.subarray(WORD, start)));
  } catch {
    return "its header is not JSON";
  }
  const { __metadata__ = {}, ...entries } = header;
  const metadata = z.record(z.string(), z.string()).safeParse(__metadata__).data;
  if (!metadata) return "its metadata is not text";

  const tensors = new Map<string, Tensor>();
  // Counting the room that is left keeps arrays that overlap from taking more memory than the file does.
  let room = bytes.length - start;
  for (const [name, entry] of Object.entries(entries)) {
    if (wanted && !wanted(name)) continue;
    const { data } = entrySchema.safeParse(entry);
    if (!data) return `"${name}" is not an array of floats, 32-bit integers or bytes`;
    const { dtype, shape, data_offsets: [from, to] } = data;
    const Type = TYPES[dtype];
    if (to - from !== shape.reduce((size, side) => size * side, Type.BYTES_PER_ELEMENT)) {
      return `"${name}" does not fill its shape`;
    }
    room -= to - from;
    if (start + to > bytes.length || room < 0) return "it is cut short";
    tensors.set(name, { values: new Type(new Uint8Array(bytes.subarray(start + from, start + to)).buffer), shape });
  }
  return room && !wanted ? "it has bytes after its end" : { tensors, metadata };
}
