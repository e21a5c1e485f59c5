import type { Size } from "../image.ts";
import { checkSize, damaged, MAX_PIXELS, unsupported } from "./faults.ts";
import type { Directory } from "./ifd.ts";

/** What a TIFF's samples mean. */
export const PHOTOMETRIC = { whiteIsZero: 0, grey: 1, rgb: 2, palette: 3, cmyk: 5, ycbcr: 6 } as const;

/** The compressions that are read. */
export const COMPRESSION = {
  none: 1,
  lzw: 5,
  jpeg: 7,
  deflate: 8,
  packBits: 32773,
  oldDeflate: 32946,
  zstandard: 50000,
} as const;

/** What a sample beyond the colours means. */
export const EXTRA = { unspecified: 0, premultipliedAlpha: 1, alpha: 2 } as const;

/** How samples were differenced before compression. */
export const PREDICTOR = { none: 1, horizontal: 2, float: 3 } as const;

/** How a TIFF stores its samples. A block is a strip or a tile. */
export interface Layout extends Size {
  readonly bits: number;
  readonly kind: "unsigned" | "signed" | "float";
  readonly photometric: number;
  /** The samples of a pixel, and how many of them are colours. */
  readonly stride: number;
  readonly colours: number;
  /** Whether each block holds one channel only. */
  readonly planar: boolean;
  readonly compression: number;
  readonly predictor: number;
  readonly tiled: boolean;
  readonly block: Size;
}

type Names = Record<number, string | undefined>;

const COLOURS: Record<number, number | undefined> = { 0: 1, 1: 1, 2: 3, 3: 1, 5: 4, 6: 3 };
const OTHER_COLOURS: Names = { 4: "mask", 8: "Lab", 9: "Lab", 10: "Lab", 32844: "LogLuv", 32845: "LogLuv" };
const OTHER_COMPRESSIONS: Names = {
  2: "CCITT fax",
  3: "CCITT fax",
  4: "CCITT fax",
  6: "old-style JPEG",
  34712: "JPEG 2000",
  34925: "LZMA",
  34887: "LERC",
  50001: "WebP",
};
const KINDS: Record<number, Layout["kind"] | undefined> = { 1: "unsigned", 2: "signed", 3: "float" };

/** The depths that are read, besides unsigned ones of up to 16 bits. */
const DEPTHS = { unsigned: [32], signed: [8, 16, 32], float: [16, 32, 64] };

/** The most samples a pixel: CMYK and a few extra channels. */
const MAX_STRIDE = 8;

/** The most bytes that the samples may take once expanded. */
const MAX_SAMPLE_BYTES = 2 ** 31;

/** Reads the layout of a TIFF's first picture, and refuses by name each kind that is not read. */
export function readLayout(tags: Directory): Layout {
  // Such files start with a small preview, which must not pass for the picture.
  if (tags.has("dngVersion") || tags.value("subfileType", 0) & 1) {
    throw unsupported("a camera's raw file, or a TIFF that starts with a preview");
  }
  const width = tags.value("width", 0);
  const height = tags.value("height", 0);
  checkSize("TIFF", width, height);
  const layout = { width, height, ...readColours(tags), ...readSampleType(tags), ...readBlocks(tags, width, height) };
  const { bits, kind, block, stride, photometric, planar } = layout;
  if (Math.max(width * height, block.width * block.height) * stride * bits / 8 > MAX_SAMPLE_BYTES) {
    throw unsupported(`a TIFF with over ${MAX_SAMPLE_BYTES / 2 ** 30} GiB of samples`);
  }

  const compression = tags.value("compression", COMPRESSION.none);
  const jpeg = compression === COMPRESSION.jpeg;
  if (!Object.values<number>(COMPRESSION).includes(compression)) {
    throw unsupported(`a TIFF with ${OTHER_COMPRESSIONS[compression] ?? `type ${compression}`} compression`);
  }
  if (jpeg && (bits !== 8 || planar || stride !== 1 && stride !== 3)) {
    throw unsupported("a JPEG-compressed TIFF that is not plain 8-bit grey or colour");
  }
  if (photometric === PHOTOMETRIC.ycbcr && !jpeg) throw unsupported("a YCbCr TIFF");
  if (photometric === PHOTOMETRIC.palette && (bits > 8 || stride > 1 || kind !== "unsigned")) {
    throw unsupported("a paletted TIFF with alpha or over 256 colours");
  }

  const predicted = [COMPRESSION.lzw, COMPRESSION.deflate, COMPRESSION.oldDeflate, COMPRESSION.zstandard].some((c) =>
    c === compression
  );
  const predictor = predicted ? tags.value("predictor", PREDICTOR.none) : PREDICTOR.none;
  const fits = predictor === PREDICTOR.float
    ? kind === "float"
    : predictor === PREDICTOR.horizontal && [8, 16, 32].includes(bits);
  if (predictor !== PREDICTOR.none && !fits) throw unsupported(`a ${bits}-bit TIFF with predictor ${predictor}`);
  return { ...layout, compression, predictor };
}

function readColours(tags: Directory): Pick<Layout, "photometric" | "stride" | "colours" | "planar"> {
  if (!tags.has("photometric")) throw damaged("TIFF", "it does not say what its samples mean");
  const photometric = tags.value("photometric", 0);
  const colours = COLOURS[photometric];
  if (!colours) throw unsupported(`a TIFF in ${OTHER_COLOURS[photometric] ?? `type ${photometric}`} colour`);
  if (photometric === PHOTOMETRIC.cmyk && tags.value("inkSet", 1) !== 1) throw unsupported("a TIFF of spot inks");
  const stride = tags.value("samplesPerPixel", 1);
  if (stride < colours) throw damaged("TIFF", "it has too few channels for its colours");
  // Several bands beside a grey one may well be colours, and showing only the first would mislead.
  if (stride > MAX_STRIDE || colours === 1 && stride > 2) throw unsupported(`a TIFF of ${stride} bands`);
  return { photometric, stride, colours, planar: stride > 1 && tags.value("planarConfiguration", 1) === 2 };
}

function readSampleType(tags: Directory): Pick<Layout, "bits" | "kind"> {
  if ([tags.list("bitsPerSample"), tags.list("sampleFormat")].some((list) => new Set(list).size > 1)) {
    throw unsupported("a TIFF whose channels differ in depth");
  }
  const bits = tags.value("bitsPerSample", 1);
  const kind = KINDS[tags.value("sampleFormat", 1)];
  if (!kind) throw unsupported("a TIFF of complex or untyped samples");
  const isPacked = kind === "unsigned" && bits >= 1 && bits <= 16;
  if (!isPacked && !DEPTHS[kind].includes(bits)) throw unsupported(`a TIFF of ${bits}-bit ${kind} samples`);
  return { bits, kind };
}

function readBlocks(tags: Directory, width: number, height: number): Pick<Layout, "tiled" | "block"> {
  const tiled = tags.has("tileWidth");
  const block = tiled
    ? { width: tags.value("tileWidth", 0), height: tags.value("tileHeight", 0) }
    : { width, height: Math.min(tags.value("rowsPerStrip", height), height) };
  const covered = Math.ceil(width / block.width) * block.width * Math.ceil(height / block.height) * block.height;
  if (!(covered <= 2 * MAX_PIXELS)) throw damaged("TIFF", `it is stored in pieces of ${block.width}×${block.height}`);
  return { tiled, block };
}
