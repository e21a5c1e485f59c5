import { InputError } from "../../errors.ts";
import { damaged } from "./faults.ts";
import { Directory } from "./ifd.ts";
import { applyPalette } from "./palette.ts";
import type { Raster } from "./raster.ts";
import { readSamples, type TiffSamples } from "./tiff_blocks.ts";
import { EXTRA, PHOTOMETRIC, readLayout } from "./tiff_layout.ts";

/** How far past black or white a float sample may be and still count as a rounding error. */
const FLOAT_SLACK = 1 / 255;

/** Reads the first picture of a TIFF. */
export async function decode(bytes: Uint8Array): Promise<Raster> {
  const tags = new Directory(bytes), layout = readLayout(tags), { width, height, bits, stride, photometric } = layout;
  const samples = await readSamples(tags, layout), max = bits > 16 ? 1 : 2 ** bits - 1;
  const common = { width, height, orientation: tags.orientation(), profile: tags.bytes("profile") };
  if (photometric === PHOTOMETRIC.palette) return { ...common, ...lookUp(samples, tags.list("colourMap"), max + 1) };

  // An extra sample that is not declared to be anything else is alpha, as viewers take it.
  const extra = stride > layout.colours ? tags.value("extraSamples", EXTRA.alpha) : undefined;
  const hasAlpha = extra === EXTRA.alpha || extra === EXTRA.premultipliedAlpha;
  if (layout.float) clampFloats(samples);
  if (extra === EXTRA.premultipliedAlpha) unpremultiply(samples, layout.colours, stride, max);
  if (photometric === PHOTOMETRIC.whiteIsZero) {
    for (let i = 0; i < samples.length; i += stride) samples[i] = max - samples[i];
  }
  if (photometric === PHOTOMETRIC.cmyk) inksToRgb(samples, stride, max);
  return { ...common, samples, stride, max, channels: Math.min(layout.colours, 3) + (hasAlpha ? 1 : 0) };
}

/** The map holds all reds, then all greens, then all blues, in 16 bits. Some programs put 8-bit values there. */
function lookUp(indices: TiffSamples, map: number[], count: number): Pick<Raster, "samples" | "channels" | "max"> {
  if (map.length !== 3 * count) throw damaged("TIFF", "its palette has the wrong length");
  const shift = map.some((value) => value > 255) ? 8 : 0, rgba: number[] = [];
  for (let i = 0; i < count; i++) rgba.push(map[i] >> shift, map[count + i] >> shift, map[2 * count + i] >> shift, 255);
  return applyPalette("TIFF", indices, rgba);
}

/** Nothing in a float TIFF says where white is, so any range but the usual one would be a guess. */
function clampFloats(samples: TiffSamples): void {
  for (let i = 0; i < samples.length; i++) {
    if (!(samples[i] >= -FLOAT_SLACK && samples[i] <= 1 + FLOAT_SLACK)) {
      throw new InputError(
        `this float TIFF has samples outside 0 to 1, such as ${samples[i].toPrecision(4)}. ` +
          "Scale them to that range, or save it with 16 bits.",
      );
    }
    samples[i] = Math.min(Math.max(samples[i], 0), 1);
  }
}

/** What to add so that storing into the array rounds, where it would truncate. */
function roundingOf(samples: TiffSamples): number {
  return samples instanceof Float32Array ? 0 : 0.5;
}

function unpremultiply(samples: TiffSamples, colours: number, stride: number, max: number): void {
  const rounding = roundingOf(samples);
  for (let at = 0; at < samples.length; at += stride) {
    const alpha = samples[at + colours];
    if (alpha === 0) continue;
    for (let i = at; i < at + colours; i++) samples[i] = Math.min(samples[i] * max / alpha, max) + rounding;
  }
}

/** R = (1 − C)(1 − K), and so on, in place. Alpha moves up to follow blue. */
function inksToRgb(samples: TiffSamples, stride: number, max: number): void {
  const rounding = roundingOf(samples);
  for (let at = 0; at < samples.length; at += stride) {
    for (let i = at; i < at + 3; i++) samples[i] = (max - samples[i]) * (max - samples[at + 3]) / max + rounding;
    if (stride > 4) samples[at + 3] = samples[at + 4];
  }
}
