import { concat, Fields, type Piece, spells } from "./bytes.ts";
import { checkSize, cutShort, damaged, unsupported } from "./faults.ts";
import { exifOrientation } from "./ifd.ts";

/** What a JPEG's markers say. */
export interface JpegFile {
  readonly width: number;
  readonly height: number;
  readonly components: number;
  readonly orientation: number;
  readonly profile?: Uint8Array;
  /** The file without metadata, stray bytes or trailing data, so that a decoder's warnings can only be about pixels. */
  readonly stream: Uint8Array;
}

/** The start of each APP2 segment that holds a part of the colour profile. */
export const ICC_LABEL = "ICC_PROFILE\0";

const SOF0 = 0xc0, SOF2 = 0xc2, DHT = 0xc4, SOF15 = 0xcf, RST0 = 0xd0, SOI = 0xd8, EOI = 0xd9, SOS = 0xda, DQT = 0xdb;
const DRI = 0xdd, APP0 = 0xe0, APP1 = 0xe1, APP2 = 0xe2, APP14 = 0xee, SOF55 = 0xf7;
const ALL_COEFFICIENTS = [0, 63, 0];

/** Each scan is a pass over the whole picture. Encoders write about ten. */
const MAX_SCANS = 256;

/** Walks a JPEG from marker to marker, and refuses what is cut short, too large or of a kind that is not read. */
export function readMarkers(bytes: Uint8Array): JpegFile {
  const file = new Fields(bytes, "JPEG"), kept: Piece[] = [], profileParts: Uint8Array[] = [];
  let frame: Frame | undefined, exif: Uint8Array | undefined, scans = 0, scanBytes = 0, progressive = false;
  for (let at = nextMarker(bytes, 2); bytes[at + 1] !== EOI; at = nextMarker(bytes, at)) {
    const start = at, marker = bytes[at + 1], data = file.range(at + 4, file.u16(at + 2) - 2);
    at += 4 + data.length;
    const isFrame = marker >= SOF0 && marker <= SOF15 && marker !== DHT || marker === SOF55;
    if (isFrame) {
      if (frame) throw damaged("JPEG", "it has two headers");
      frame = readFrame(marker, data);
      progressive = marker === SOF2;
    } else if (marker === SOS) {
      if (++scans > MAX_SCANS) throw damaged("JPEG", `it has over ${MAX_SCANS} scans`);
      const end = nextMarker(bytes, at);
      // Only a progressive scan has a choice of coefficients, but some phones write zeros there, and libjpeg warns.
      const coefficients = progressive ? bytes.subarray(at - 3, at) : ALL_COEFFICIENTS;
      kept.push(bytes.subarray(start, at - 3), coefficients, bytes.subarray(at, end));
      scanBytes += end - at;
      at = end;
    } else if (marker === APP1 && spells(data, "Exif\0")) exif ??= data;
    else if (marker === APP2 && spells(data, ICC_LABEL)) profileParts.push(data.subarray(ICC_LABEL.length));

    const namesColourSpace = marker === APP0 && spells(data, "JFIF\0\x01") || marker === APP14 && spells(data, "Adobe");
    if (isFrame || namesColourSpace || [DHT, DQT, DRI].includes(marker)) kept.push(bytes.subarray(start, at));
  }
  if (!frame || scans === 0) throw damaged("JPEG", "it holds no picture");
  // Every 8×8 block costs at least one bit.
  if (8 * scanBytes < frame.width * frame.height / 64) {
    throw damaged("JPEG", `its data does not fill ${frame.width}×${frame.height} pixels`);
  }
  const stream = concat([[0xff, SOI], ...kept, [0xff, EOI]]);
  return { ...frame, orientation: exifOrientation(exif), profile: joinProfile(profileParts), stream };
}

/** The next marker, past stuffed zeros, fill bytes and restarts. */
function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(0xff, at + 1)) {
    const code = bytes[at + 1];
    if (code !== 0 && code !== 0xff && (code & 0xf8) !== RST0) return at;
  }
  throw cutShort("JPEG");
}

type Frame = Pick<JpegFile, "width" | "height" | "components">;

function readFrame(marker: number, data: Uint8Array): Frame {
  if (marker === SOF55 || marker % 4 === 3) throw unsupported("a lossless JPEG");
  if (marker >= SOF0 + 8) throw unsupported("an arithmetic-coded JPEG");
  if (marker > SOF2) throw unsupported("a hierarchical JPEG");
  const fields = new Fields(data, "JPEG"), height = fields.u16(1), width = fields.u16(3), components = fields.u8(5);
  if (data[0] !== 8) throw unsupported(`a ${data[0]}-bit JPEG`);
  if (![1, 3, 4].includes(components)) throw unsupported(`a JPEG with ${components} channels`);
  checkSize("JPEG", width, height);
  return { width, height, components };
}

/** Each part starts with its number, from 1, and the number of parts. */
function joinProfile(parts: Uint8Array[]): Uint8Array | undefined {
  parts.sort((a, b) => a[0] - b[0]);
  const whole = parts.length > 0 && parts.every((part, i) => part[0] === i + 1 && part[1] === parts.length);
  return whole ? concat(parts.map((part) => part.subarray(2))) : undefined;
}
