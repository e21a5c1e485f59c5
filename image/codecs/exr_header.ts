/** The header of an OpenEXR file: a list of attributes, each with a name, a type and a value. */
import { concat, type Fields, latin1, littleEndian, type Piece } from "./bytes.ts";
import { cutShort } from "./faults.ts";

/** The first bytes of every file, up to its flags. */
export const MAGIC = "v/1\x01\x02";

/** How a channel stores its samples. */
export const SAMPLE_TYPE = { whole: 0, half: 1, float: 2 } as const;

/** One channel. Files list them by name, in alphabetical order. */
export interface Channel {
  readonly name: string;
  readonly type: number;
}

/** The attributes that say where the pixels are, with their types. */
const TYPES = {
  channels: "chlist",
  compression: "compression",
  dataWindow: "box2i",
  displayWindow: "box2i",
  lineOrder: "lineOrder",
  pixelAspectRatio: "float",
  screenWindowCenter: "v2f",
  screenWindowWidth: "float",
  tiles: "tiledesc",
} as const;

/** The values of those attributes. */
export type Attributes = { -readonly [Name in keyof typeof TYPES]?: Uint8Array };

/** The text at an offset, up to a zero. */
export function textAt(bytes: Uint8Array, at: number): string {
  const end = bytes.indexOf(0, at);
  if (end < 0) throw cutShort("OpenEXR");
  return latin1(bytes.subarray(at, end));
}

/** A file's attributes, and where they end. */
export function readHeader(file: Fields): { attributes: Attributes; end: number } {
  const attributes: Attributes = {};
  let at = 8;
  while (file.u8(at) !== 0) {
    const name = textAt(file.bytes, at);
    at += name.length + 1;
    at += textAt(file.bytes, at).length + 1;
    const value = file.range(at + 4, file.u32(at));
    if (Object.hasOwn(TYPES, name)) attributes[name as keyof Attributes] = value;
    at += 4 + value.length;
  }
  return { attributes, end: at + 1 };
}

/** The start of a file with these attributes. */
export function writeHeader(attributes: Attributes): Uint8Array {
  const TILED = 2;
  const entries = Object.entries(attributes).flatMap(([name, value]): Piece[] => {
    return [`${name}\0${TYPES[name as keyof Attributes]}\0`, littleEndian(value.length, 4), value];
  });
  return concat([MAGIC, [attributes.tiles ? TILED : 0, 0, 0], ...entries, [0]]);
}

/** The value of the attribute "channels", with one sample in each pixel. */
export function writeChannels(channels: readonly Channel[]): Uint8Array {
  const entries = channels.map(({ name, type }) =>
    concat([`${name}\0`, ...[type, 0, 1, 1].map((field) => littleEndian(field, 4))])
  );
  return concat([...entries, [0]]);
}
