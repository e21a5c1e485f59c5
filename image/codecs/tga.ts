import tga from "npm:@lunapaint/tga-codec@0.2.0";
import { messageOf } from "../../errors.ts";
import type { Image } from "../image.ts";
import { Fields } from "./bytes.ts";
import { checkSize, cutShort, damaged } from "./faults.ts";
import { greyFromRgba, type Raster, toRgba } from "./raster.ts";

/** The kinds of picture. Run lengths add 8. */
const COLOUR = 2;
const GREY = 3;
const RUN_LENGTHS = 8;

/** Reads a Truevision TGA: paletted, grey or colour, with or without run lengths. */
export async function decode(bytes: Uint8Array): Promise<Raster> {
  const file = new Fields(bytes, "TGA", true);
  const width = file.u16(12);
  const height = file.u16(14);
  checkSize("TGA", width, height);
  // The library's views start at the start of the buffer, so it gets one of its own.
  const { image } = await tga.decodeTga(new Uint8Array(bytes), { detectAmbiguousAlphaChannel: true }).catch(
    (thrown) => {
      throw thrown instanceof RangeError ? cutShort("TGA") : damaged("TGA", messageOf(thrown));
    },
  );
  const isGrey = file.u8(2) % RUN_LENGTHS === GREY;
  return { width, height, ...isGrey ? greyFromRgba(image.data) : { samples: image.data, channels: 4, max: 255 } };
}

/** Writes a TGA with no run lengths, which texture has few of: 8 bits for grey, 24 for colour and 32 with alpha. */
export async function encode(image: Image): Promise<Uint8Array> {
  const { width, height, planes } = image;
  const bitDepth = ([8, 32, 24, 32] as const)[planes.length - 1];
  const imageType = planes.length === 1 ? GREY : COLOUR;
  return (await tga.encodeTga({ width, height, data: toRgba(image) }, { bitDepth, imageType })).data;
}
