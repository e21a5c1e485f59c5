import { InputError } from "../../errors.ts";
import { Fields, spells } from "./bytes.ts";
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
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planarConfiguration: 284,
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
  dngVersion: 50706,
} as const;

type Tag = keyof typeof TAG;

/** The bytes of a value, for the field types that hold whole numbers. */
const TYPE_SIZES: Record<number, number | undefined> = { 1: 1, 3: 2, 4: 4, 6: 1, 7: 1, 8: 2, 9: 4, 13: 4 };

/** The most values that a list may have: far more than a picture has strips or tiles. */
const MAX_VALUES = 1 << 22;

/** The first directory of tags in a TIFF file, which is also how EXIF is stored. */
export class Directory {
  readonly file: Fields;
  readonly #entries = new Map<number, number>();

  constructor(bytes: Uint8Array) {
    this.file = new Fields(bytes, "TIFF", spells(bytes, "II"));
    const start = this.file.u32(4), count = this.file.u16(start);
    for (let i = 0, at = start + 2; i < count; i++, at += 12) this.#entries.set(this.file.u16(at), at);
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
    const length = this.file.u32(this.#entries.get(TAG[tag])! + 4), size = bytes.length / length;
    if (length > MAX_VALUES) throw damaged("TIFF", `tag ${TAG[tag]} has ${length} values`);
    const values = new Fields(bytes, "TIFF", this.file.littleEndian);
    return Array.from({ length }, (_, i) => size === 1 ? bytes[i] : size === 2 ? values.u16(2 * i) : values.u32(4 * i));
  }

  /** A tag's first value. */
  value(tag: Tag, fallback: number): number {
    return this.list(tag)[0] ?? fallback;
  }

  /** How the picture is turned, 1 to 8. */
  orientation(): number {
    const orientation = this.value("orientation", 1);
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
  }
}

/** The orientation in an EXIF block. One that cannot be read means no turn, as it does to a viewer. */
export function exifOrientation(exif: Uint8Array | undefined): number {
  if (!exif) return 1;
  try {
    return new Directory(spells(exif, "Exif\0") ? exif.subarray(6) : exif).orientation();
  } catch (thrown) {
    if (thrown instanceof InputError) return 1;
    throw thrown;
  }
}
