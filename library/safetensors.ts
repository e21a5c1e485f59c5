/** The safetensors container: the length of a JSON header in 8 bytes, the header, then the arrays, little-endian. */
import { z } from "../engine/zod.ts";

/** A named array's contents. */
export interface Tensor {
  readonly values: Float32Array | Float64Array;
  readonly shape: readonly number[];
}

/** A whole file. */
export interface Container {
  readonly tensors: ReadonlyMap<string, Tensor>;
  readonly metadata: Readonly<Record<string, string>>;
}

const TYPES = { F32: Float32Array, F64: Float64Array };
const count = z.int().min(0);
const entrySchema = z.object({
  dtype: z.enum(["F32", "F64"]),
  shape: z.array(count),
  data_offsets: z.tuple([count, count]),
});

/** A container as bytes. */
export function packTensors({ tensors, metadata }: Container): Uint8Array {
  let end = 0;
  const entries = [...tensors].map(([name, { values, shape }]) => {
    return [name, {
      dtype: values instanceof Float32Array ? "F32" : "F64",
      shape,
      data_offsets: [end, end += values.byteLength],
    }];
  });
  const header = new TextEncoder().encode(JSON.stringify({ __metadata__: metadata, ...Object.fromEntries(entries) }));
  let at = 8 + Math.ceil(header.length / 8) * 8;
  const bytes = new Uint8Array(at + end).fill(0x20, 8, at);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(at - 8), true);
  bytes.set(header, 8);
  for (const { values } of tensors.values()) {
    bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), at);
    at += values.byteLength;
  }
  return bytes;
}

/** Reads a container, or returns what is wrong with it. */
export function unpackTensors(bytes: Uint8Array): Container | string {
  if (bytes.length < 10 || bytes[8] !== 0x7b) return "it is not a safetensors file";
  const start = 8 + Number(new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, true));
  if (start > bytes.length) return "it is cut short";
  let header: Record<string, unknown>;
  try {
    header = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes.subarray(8, start)));
  } catch {
    return "its header is not JSON";
  }
  const { __metadata__ = {}, ...entries } = header, tensors = new Map<string, Tensor>();
  const metadata = z.record(z.string(), z.string()).safeParse(__metadata__).data;
  if (!metadata) return "its metadata is not text";
  let room = bytes.length - start;
  for (const [name, entry] of Object.entries(entries)) {
    const { data } = entrySchema.safeParse(entry);
    if (!data) return `"${name}" is not an array of floats`;
    const { dtype, shape, data_offsets: [from, to] } = data, Type = TYPES[dtype];
    if (to - from !== shape.reduce((size, side) => size * side, Type.BYTES_PER_ELEMENT)) {
      return `"${name}" does not fill its shape`;
    }
    if (start + to > bytes.length || (room -= to - from) < 0) return "it is cut short";
    tensors.set(name, { values: new Type(new Uint8Array(bytes.subarray(start + from, start + to)).buffer), shape });
  }
  return room ? "it has bytes after its end" : { tensors, metadata };
}
