import type { Image } from "../image.ts";
import { concat, littleEndian } from "./bytes.ts";
import { SAMPLE_TYPE, writeChannels, writeHeader } from "./exr_header.ts";

/** The names of one to four planes. */
const NAMES = ["Y", "YA", "RGB", "RGBA"];

/** Writes an OpenEXR file of 32-bit floats, in rows and uncompressed. */
export function encode({ width, height, planes }: Image): Uint8Array {
  const channels = planes
    .map((plane, c) => ({ plane, name: NAMES[planes.length - 1][c], type: SAMPLE_TYPE.float }))
    .sort((a, b) => a.name < b.name ? -1 : 1);
  const window = concat([0, 0, width - 1, height - 1].map((bound) => littleEndian(bound, 4)));
  const floatOne = concat([[0, 0, 0x80, 0x3f]]);
  const header = writeHeader({
    channels: writeChannels(channels),
    compression: new Uint8Array(1),
    dataWindow: window,
    displayWindow: window,
    lineOrder: new Uint8Array(1),
    pixelAspectRatio: floatOne,
    screenWindowCenter: new Uint8Array(8),
    screenWindowWidth: floatOne,
  });

  // A table of where each row starts. Then each row: its number, its length, and one channel after another.
  const rowBytes = 4 * width * planes.length;
  const file = new Uint8Array(header.length + height * (8 + 8 + rowBytes));
  const view = new DataView(file.buffer);
  file.set(header);
  for (let y = 0, at = header.length + 8 * height; y < height; y++) {
    view.setBigUint64(header.length + 8 * y, BigInt(at), true);
    view.setInt32(at, y, true);
    view.setInt32(at + 4, rowBytes, true);
    at += 8;
    for (const { plane } of channels) {
      file.set(new Uint8Array(plane.buffer, plane.byteOffset + 4 * y * width, 4 * width), at);
      at += 4 * width;
    }
  }
  return file;
}
