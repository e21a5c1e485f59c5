import type { Image } from "../image.ts";
import { concat, Fields, type Piece, spells } from "./bytes.ts";
import { checkSize, cutShort, damaged, unsupported } from "./faults.ts";
import { readExif } from "./ifd.ts";

/** What a JPEG's markers say. */
export interface JpegFile extends Pick<Image, "profile" | "resolution"> {
  readonly width: number;
  readonly height: number;
  readonly components: number;
  readonly orientation?: number;
  /** Whether the file has its end marker. Some cameras leave it out, and so does a copy that was cut short. */
  readonly hasEnd: boolean;
  /** The file without metadata, stray bytes or trailing data, so that a decoder's warnings can only be about pixels. */
  readonly stream: Uint8Array;
}

/** The start of each APP2 segment that holds a part of the colour profile. */
export const ICC_LABEL = "ICC_PROFILE\0";

const SOF0 = 0xc0;
const SOF2 = 0xc2;
const DHT = 0xc4;
const SOF15 = 0xcf;
const RST0 = 0xd0;
const SOI = 0xd8;
const EOI = 0xd9;
const SOS = 0xda;
const DQT = 0xdb;
const DRI = 0xdd;
const APP0 = 0xe0;
const APP1 = 0xe1;
const APP2 = 0xe2;
const APP14 = 0xee;
const SOF55 = 0xf7;
const ALL_COEFFICIENTS = [0, 63, 0];

/** Each scan is a pass over the whole picture. Encoders write about ten. */
const MAX_SCANS = 256;

/** The start of an Adobe segment. One more byte says whether the colours are transformed, as to YCbCr. */
export const ADOBE = "\xff\xee\0\x0eAdobe\0\x64\0\0\0\0";

/** Walks a JPEG from marker to marker, and refuses what is cut short, too large or of a kind that is not read. */
export function readMarkers(bytes: Uint8Array): JpegFile {
  const file = new Fields(bytes, "JPEG");
  const kept: Piece[] = [];
  const profileParts: Uint8Array[] = [];
  const scans: Uint8Array[] = [];
  let frame: Frame | undefined;
  let exif: Uint8Array | undefined;
  let jfif: Uint8Array | undefined;
  let hasAdobe = false;
  let scanBytes = 0;
  let progressive = false;
  let at = nextMarker(bytes, 2);
  for (; at < bytes.length && bytes[at + 1] !== EOI; at = nextMarker(bytes, at)) {
    const start = at;
    const marker = bytes[at + 1];
    const data = file.range(at + 4, file.u16(at + 2) - 2);
    at += 4 + data.length;
    const isFrame = marker >= SOF0 && marker <= SOF15 && marker !== DHT || marker === SOF55;
    const isJfif = marker === APP0 && spells(data, "JFIF\0\x01");
    const isAdobe = marker === APP14 && spells(data, "Adobe");
    if (isFrame) {
      if (frame) throw damaged("JPEG", "it has two headers");
      frame = readFrame(marker, data);
      progressive = marker === SOF2;
    } else if (marker === SOS) {
      if (scans.length === MAX_SCANS) throw damaged("JPEG", `it has over ${MAX_SCANS} scans`);
      const end = nextMarker(bytes, at);
      // Only a progressive scan has a choice of coefficients, but some phones write zeros there, and libjpeg warns.
      const coefficients = progressive ? bytes.subarray(at - 3, at) : ALL_COEFFICIENTS;
      kept.push(bytes.subarray(start, at - 3), coefficients, bytes.subarray(at, end));
      scans.push(concat([data.subarray(0, -3), coefficients]));
      scanBytes += end - at;
      at = end;
    } else if (marker === APP1 && spells(data, "Exif\0")) exif ??= data;
    else if (marker === APP2 && spells(data, ICC_LABEL)) profileParts.push(data.subarray(ICC_LABEL.length));

    if (isJfif) jfif = data;
    hasAdobe ||= isAdobe;
    if (isFrame || isJfif || isAdobe || [DHT, DQT, DRI].includes(marker)) kept.push(bytes.subarray(start, at));
  }
  const hasEnd = at < bytes.length;
  if (!hasEnd && (!frame || finishedCoefficients(scans) < 64 * frame.components)) throw cutShort("JPEG");
  if (!frame || scans.length === 0) throw damaged("JPEG", "it holds no picture");
  // Every 8×8 block costs at least one bit.
  if (8 * scanBytes < frame.width * frame.height / 64) {
    throw hasEnd ? damaged("JPEG", `its data does not fill ${frame.width}×${frame.height} pixels`) : cutShort("JPEG");
  }
  // Four channels with nothing to name them are CMYK, as libjpeg takes them.
  if (frame.components === 4 && !hasAdobe) kept.unshift(ADOBE, [0]);
  const stream = concat([[0xff, SOI], ...kept, [0xff, EOI]]);
  const { orientation, resolution } = readExif(exif);
  const metadata = { orientation, resolution: densityOf(jfif) ?? resolution, profile: joinProfile(profileParts) };
  return { ...frame, ...metadata, stream, hasEnd };
}

/** The next marker, past stuffed zeros, fill bytes and restarts, or else the end of the file. */
function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(0xff, at + 1)) {
    const code = bytes[at + 1];
    if (code !== 0 && code !== 0xff && (code & 0xf8) !== RST0) return at;
  }
  return bytes.length;
}

/** How many coefficients the scans give to the last bit. A scan's header lists its channels and ends in its range. */
function finishedCoefficients(scans: readonly Uint8Array[]): number {
  return scans.reduce((sum, header) => {
    const [first, last, bitPositions] = header.subarray(-3);
    return (bitPositions & 15) === 0 ? sum + header[0] * (last - first + 1) : sum;
  }, 0);
}

/** A JFIF segment counts pixels to an inch (1) or a centimetre (2), or gives only their shape. */
function densityOf(jfif: Uint8Array | undefined): Image["resolution"] {
  if (!jfif || jfif.length < 12) return undefined;
  const [x, y] = [8, 10].map((at) => new Fields(jfif, "JPEG").u16(at) * [0, 1, 2.54][jfif[7]]);
  return x > 0 && y > 0 ? { x, y } : undefined;
}

type Frame = Pick<JpegFile, "width" | "height" | "components">;

function readFrame(marker: number, data: Uint8Array): Frame {
  if (marker === SOF55 || marker % 4 === 3) throw unsupported("a lossless JPEG");
  if (marker >= SOF0 + 8) throw unsupported("an arithmetic-coded JPEG");
  if (marker > SOF2) throw unsupported("a hierarchical JPEG");
  const fields = new Fields(data, "JPEG");
  const height = fields.u16(1);
  const width = fields.u16(3);
  const components = fields.u8(5);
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
