import { dump, parse } from "npm:npyjs@1.2.0";
import { InputError } from "../../errors.ts";
import type { Image } from "../image.ts";
import { Fields, latin1, swapBytes } from "./bytes.ts";
import { checkSize, cutShort, damaged } from "./faults.ts";
import type { Raster } from "./raster.ts";

const FORMAT = "NumPy";
const MOST_CHANNELS = 4;

type Values = ArrayLike<number | bigint | boolean>;

/** Reads an array of rows, with up to four channels last or first. Bytes and booleans are pictures; the rest is real data. */
export function decode(bytes: Uint8Array): Raster {
  const { data, shape, fortranOrder, dtype } = parseArray(bytes);
  const { rows, columns, channels } = axesOf(shape, fortranOrder);
  const width = columns.length;
  const height = rows.length;
  checkSize(FORMAT, width, height);
  if (data.length < width * height * channels.length) throw cutShort(FORMAT);

  const max = { u1: 255, b1: 1 }[dtype];
  const samples = new (max ? Uint8Array : Float32Array)(width * height * channels.length);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const pixel = y * rows.step + x * columns.step;
      for (let c = 0; c < channels.length; c++) samples[to++] = Number(data[pixel + c * channels.step]);
    }
  }
  return { width, height, samples, channels: channels.length, max: max ?? 1 };
}

/** npyjs reads little-endian arrays only, so a big-endian one, as FITS files give, is turned first. */
function parseArray(bytes: Uint8Array): { data: Values; shape: number[]; fortranOrder: boolean; dtype: string } {
  const file = new Fields(bytes, FORMAT, true);
  const dataStart = file.u8(6) > 1 ? 12 + file.u32(8) : 10 + file.u16(8);
  const header = latin1(file.range(0, dataStart).subarray(0, 4096));
  const type = /'([<>|])(b1|[iu][1248]|f[248])'\s*,\s*'fortran_order'/.exec(header);
  if (!type) {
    throw new InputError(
      'this NumPy file holds no plain real numbers. Save it after astype("float32"), or take its .real.',
    );
  }
  const size = Number(type[2][1]);
  const copy = new Uint8Array(bytes.subarray(0, bytes.length - (bytes.length - dataStart) % size));
  if (type[1] === ">") swapBytes(copy.subarray(dataStart), size);
  copy[type.index + 1] = "<".charCodeAt(0);
  try {
    const { data, ...rest } = parse(copy.buffer);
    return { ...rest, data: data as unknown as Values };
  } catch {
    throw damaged(FORMAT, "its header cannot be read");
  }
}

interface Axis {
  readonly length: number;
  readonly step: number;
}

function axesOf(shape: readonly number[], fortranOrder: boolean): Record<"rows" | "columns" | "channels", Axis> {
  const axes = shape.map((length, i) => {
    const faster = fortranOrder ? shape.slice(0, i) : shape.slice(i + 1);
    return { length, step: faster.reduce((product, other) => product * other, 1) };
  });
  // A batch of one, as PyTorch gives, is its picture.
  while (axes.length > 3 && axes[0].length === 1) axes.shift();
  const isChannels = ({ length }: Axis): boolean => length >= 1 && length <= MOST_CHANNELS;
  if (shape.every(Number.isInteger)) {
    if (axes.length === 2) return { rows: axes[0], columns: axes[1], channels: { length: 1, step: 0 } };
    if (axes.length === 3 && isChannels(axes[2])) return { rows: axes[0], columns: axes[1], channels: axes[2] };
    if (axes.length === 3 && isChannels(axes[0])) return { channels: axes[0], rows: axes[1], columns: axes[2] };
  }
  throw new InputError(
    `this array's shape is (${shape.join(", ")}), which is no picture's. ` +
      `Save one of (rows, columns), or of (rows, columns, channels) with up to ${MOST_CHANNELS} channels.`,
  );
}

/** Writes float32, as (rows, columns) for grey and otherwise as (rows, columns, channels). */
export function encode({ width, height, planes }: Image): Uint8Array {
  if (planes.length === 1) return new Uint8Array(dump(planes[0], [height, width]));
  const samples = new Float32Array(width * height * planes.length);
  planes.forEach((plane, channel) => plane.forEach((value, at) => samples[at * planes.length + channel] = value));
  return new Uint8Array(dump(samples, [height, width, planes.length]));
}
