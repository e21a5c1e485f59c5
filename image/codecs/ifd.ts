import { InputError } from "../../errors.ts";
import type { Image } from "../image.ts";
import { Fields, latin1, spells } from "./bytes.ts";
import { damaged } from "./faults.ts";

/** The TIFF tags that are read or written. */
export const TAG = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  resolutionUnit: 296,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  inkSet: 332,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  profile: 34675,
  noData: 42113,
  dngVersion: 50706,
} as const;

type Tag = keyof typeof TAG;

/** The bytes of a value, for the field types that hold whole numbers, text (2) or a fraction (5). */
const TYPE_SIZES: Record<number, number | undefined> = { 1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 13: 4 };

/** The most values that a list may have: far more than a picture has strips or tiles. */
const MAX_VALUES = 1 << 22;

/** Inches in each unit of resolution that is a length: the inch and the centimetre. */
const INCHES: Record<number, number | undefined> = { 2: 1, 3: 1 / 2.54 };

/** A directory of tags in a TIFF file, by default the first. That is also how EXIF is stored. */
export class Directory {
  readonly file: Fields;
  readonly #end: number;
  readonly #entries = new Map<number, number>();

  constructor(bytes: Uint8Array, offset?: number) {
    this.file = new Fields(bytes, "TIFF", spells(bytes, "II"));
    const start = offset ?? this.file.u32(4);
    const count = this.file.u16(start);
    this.#end = start + 2 + 12 * count;
    for (let i = 0, at = start + 2; i < count; i++, at += 12) this.#entries.set(this.file.u16(at), at);
  }

  /** The next page's directory. */
  next(): Directory | undefined {
    const offset = this.file.u32(this.#end);
    return offset ? new Directory(this.file.bytes, offset) : undefined;
  }

  has(tag: Tag): boolean {
    return this.#entries.has(TAG[tag]);
  }

  /** A tag's values as they are stored. */
  bytes(tag: Tag): Uint8Array | undefined {
    const at = this.#entries.get(TAG[tag]);
    if (at === undefined) return undefined;
    const size = TYPE_SIZES[this.file.u16(at + 2)];
    if (!size) throw damaged("TIFF", `tag ${TAG[tag]} holds no whole numbers`);
    const length = size * this.file.u32(at + 4);
    return this.file.range(length <= 4 ? at + 8 : this.file.u32(at + 8), length);
  }

  /** A tag's values: none if it is absent. */
  list(tag: Tag): number[] {
    const bytes = this.bytes(tag);
    if (!bytes) return [];
    const length = this.file.u32(this.#entries.get(TAG[tag])! + 4);
    const size = bytes.length / length;
    if (length > MAX_VALUES) throw damaged("TIFF", `tag ${TAG[tag]} has ${length} values`);
    const values = new Fields(bytes, "TIFF", this.file.littleEndian);
    return Array.from({ length }, (_, i) => size === 1 ? bytes[i] : size === 2 ? values.u16(2 * i) : values.u32(4 * i));
  }

  /** A tag's first value. */
  value(tag: Tag, fallback: number): number {
    return this.list(tag)[0] ?? fallback;
  }

  /** The start of a tag's text: empty if it is absent. */
  text(tag: Tag): string {
    return latin1(this.#optional(tag)?.subarray(0, 4096) ?? new Uint8Array()).replaceAll("\0", "");
  }

  /** Pixels to an inch. */
  resolution(): Image["resolution"] {
    const inches = INCHES[this.#optional("resolutionUnit") ? this.value("resolutionUnit", 2) : 2] ?? NaN;
    const [x, y] = [this.#optional("xResolution"), this.#optional("yResolution")].map((bytes) => {
      if (bytes?.length !== 8) return NaN;
      const fraction = new Fields(bytes, "TIFF", this.file.littleEndian);
      return fraction.u32(0) / fraction.u32(4) / inches;
    });
    return x * y > 0 && x * y < Infinity ? { x, y } : undefined;
  }

  /** The bytes of a tag that the picture can do without, so that a fault in it is no reason to refuse. */
  #optional(tag: Tag): Uint8Array | undefined {
    return unlessDamaged(() => this.bytes(tag));
  }

  /** How the picture is turned, 1 to 8. */
  orientation(): number {
    const orientation = this.value("orientation", 1);
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
  }
}

function unlessDamaged<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  }
}

/** What an EXIF block says. One that cannot be read says nothing, as it does to a viewer. */
export function readExif(exif: Uint8Array | undefined): Pick<Image, "resolution"> & { orientation?: number } {
  if (!exif) return {};
  return unlessDamaged(() => {
    const tags = new Directory(spells(exif, "Exif\0") ? exif.subarray(6) : exif);
    return { orientation: tags.orientation(), resolution: tags.resolution() };
  }) ?? {};
}
