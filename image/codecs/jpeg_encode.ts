import mozjpeg from "npm:@jsquash/jpeg@1.6.0/codec/enc/mozjpeg_enc.js";
import { defaultOptions } from "npm:@jsquash/jpeg@1.6.0/meta.js";
import type { Image } from "../image.ts";
import { bigEndian, concat, Fields, type Piece } from "./bytes.ts";
import { ICC_LABEL } from "./jpeg_markers.ts";
import { profileFor } from "./profile.ts";
import { toRgba } from "./raster.ts";
import { startCodec } from "./wasm.ts";

const GREY = 1;
const YCBCR = 3;

/** Where the JFIF segment has its unit and its two densities, and the unit that is the inch. */
const DENSITY_AT = 13;
const PER_INCH = 1;

/** A texture is all fine detail, so the quality is high and colour keeps its full resolution. */
const SETTINGS = { quality: 95, auto_subsample: false, chroma_subsample: 1, progressive: false, baseline: true };

/** What a segment holds after its length, its label and two bytes that number it. */
const PROFILE_PART = 65_535 - 2 - ICC_LABEL.length - 2;

interface Encoder {
  encode(rgba: Uint8Array, width: number, height: number, options: object): Uint8Array;
}

/** Writes a baseline JPEG, grey or colour. */
export async function encode(image: Image): Promise<Uint8Array> {
  const { width, height, planes } = image;
  const encoder = await startCodec<Encoder>(mozjpeg, "mozjpeg_enc.wasm");
  const options = { ...defaultOptions, ...SETTINGS, color_space: planes.length === 1 ? GREY : YCBCR };
  const bytes = encoder.encode(toRgba(image), width, height, options);
  if (image.resolution) {
    const perInch = [image.resolution.x, image.resolution.y].map((value) => Math.min(65_535, Math.round(value) || 1));
    bytes.set([PER_INCH, ...bigEndian(perInch[0], 2), ...bigEndian(perInch[1], 2)], DENSITY_AT);
  }
  const afterJfif = 4 + new Fields(bytes, "JPEG").u16(4);
  const profile = profileFor(image, planes.length);
  return concat([bytes.subarray(0, afterJfif), ...profile ? profileSegments(profile) : [], bytes.subarray(afterJfif)]);
}

function profileSegments(profile: Uint8Array): Piece[] {
  const count = Math.ceil(profile.length / PROFILE_PART);
  return Array.from({ length: count }, (_, i) => {
    const body = concat([ICC_LABEL, [i + 1, count], profile.subarray(i * PROFILE_PART, (i + 1) * PROFILE_PART)]);
    return concat([[0xff, 0xe2], bigEndian(body.length + 2, 2), body]);
  });
}
