/** NumPy's archive of named arrays. npyjs is not used for it, since it garbles text past U+FFFF, as in a file's name. */
import { zipSync } from "npm:fflate@0.8.4";
import { concat } from "../image/codecs/bytes.ts";

/** Rows of numbers, one list of them, or a list of texts. */
export type NumpyArray = readonly Float64Array[] | Float64Array | readonly string[];

/** The magic word and version 1.0, the two bytes of the header's length, and what NumPy aligns the data to. */
const MAGIC = Uint8Array.of(0x93, ...new TextEncoder().encode("NUMPY"), 1, 0);
const LENGTH_BYTES = 2;
const ALIGNMENT = 64;

/** A fixed date, so that the same arrays give the same bytes. */
const DATE = new Date(2000, 0, 1);

function npy(type: string, shape: readonly number[], parts: readonly ArrayBufferView[]): Uint8Array {
  const description = `{'descr': '<${type}', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`;
  const before = MAGIC.length + LENGTH_BYTES;
  const length = Math.ceil((before + description.length + 1) / ALIGNMENT) * ALIGNMENT - before;
  const header = new TextEncoder().encode(`${description.padEnd(length - 1)}\n`);
  const data = parts.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
  return concat([MAGIC, new Uint8Array(Uint16Array.of(length).buffer), header, ...data]);
}

/** NumPy pads each text with zeros to the longest's number of code points. */
function textArray(texts: readonly string[]): Uint8Array {
  const width = texts.reduce((most, text) => Math.max(most, [...text].length), 1);
  const points = new Uint32Array(texts.length * width);
  for (const [row, text] of texts.entries()) {
    points.set([...text].map((character) => character.codePointAt(0)!), row * width);
  }
  return npy(`U${width}`, [texts.length], [points]);
}

function fileOf(array: NumpyArray): Uint8Array {
  if (array instanceof Float64Array) return npy("f8", [array.length], [array]);
  if (array.every((item) => typeof item === "string")) return textArray(array);
  return npy("f8", [array.length, array[0].length], array);
}

/** A file for `numpy.load`, which needs no pickle. */
export function npz(arrays: Readonly<Record<string, NumpyArray>>): Uint8Array {
  const files = Object.entries(arrays).map(([name, array]) => [`${name}.npy`, fileOf(array)]);
  return zipSync(Object.fromEntries(files), { level: 1, mtime: DATE });
}
