import { damaged, unsupported } from "./faults.ts";
import { Directory } from "./ifd.ts";
import { applyPalette } from "./palette.ts";
import type { Raster } from "./raster.ts";
import { readSamples, samplesFor, type TiffSamples } from "./tiff_blocks.ts";
import { EXTRA, type Layout, PHOTOMETRIC, readLayout } from "./tiff_layout.ts";

type Pixels = Pick<Raster, "samples" | "channels" | "stride" | "max">;

/** Reads the first picture of a TIFF. Signed and float samples keep their own units. */
export async function decode(bytes: Uint8Array): Promise<Raster> {
  const tags = new Directory(bytes);
  const layout = readLayout(tags);
  const { width, height } = layout;
  const metadata = { orientation: tags.orientation(), profile: tags.bytes("profile"), resolution: tags.resolution() };
  const channelPages = Number(/^ImageJ=.*^channels=(\d+)$/ms.exec(tags.text("description"))?.[1]);
  const isComposite = channelPages > 1 && layout.stride === 1;
  const pixels = isComposite ? await readComposite(tags, layout, channelPages) : await readPage(tags, layout);
  return { width, height, ...metadata, ...pixels };
}

function whiteOf({ kind, bits }: Layout): number {
  return kind === "unsigned" ? 2 ** bits - 1 : 1;
}

async function readPage(tags: Directory, layout: Layout): Promise<Pixels> {
  const { stride, colours, photometric } = layout;
  const samples = await readSamples(tags, layout);
  const max = whiteOf(layout);
  if (photometric === PHOTOMETRIC.palette) return lookUp(samples, tags, max + 1);

  if (samples instanceof Float32Array) markUnknown(samples, tags.text("noData"));
  const hasAlpha = stride > colours;
  if (hasAlpha && tags.value("extraSamples", EXTRA.unspecified) === EXTRA.premultipliedAlpha) {
    unpremultiply(samples, colours, stride, max);
  }
  if (photometric === PHOTOMETRIC.whiteIsZero) {
    for (let i = 0; i < samples.length; i += stride) samples[i] = max - samples[i];
  }
  if (photometric === PHOTOMETRIC.cmyk) inksToRgb(samples, stride, max);
  return { samples, stride, max, channels: Math.min(colours, 3) + (hasAlpha ? 1 : 0) };
}

/** ImageJ stores each channel as a page. Two are red and green, as it shows them, and so leave blue empty. */
async function readComposite(first: Directory, layout: Layout, pages: number): Promise<Pixels> {
  if (pages > 4) throw unsupported(`an ImageJ picture of ${pages} channels`);
  const channels = Math.max(3, pages);
  const samples = samplesFor(layout, layout.width * layout.height * channels);
  const keys = ["width", "height", "bits", "kind", "stride"] as const;
  let tags: Directory | undefined = first;
  for (let channel = 0; channel < pages; channel++) {
    if (channel > 0) tags = tags?.next();
    const own = tags && readLayout(tags);
    if (!tags || !own || keys.some((key) => own[key] !== layout[key])) {
      throw damaged("TIFF", `it lacks a page for channel ${channel + 1}`);
    }
    (await readSamples(tags, own)).forEach((value, at) => samples[at * channels + channel] = value);
  }
  return { samples, channels, max: whiteOf(layout) };
}

/** GDAL names a value, such as −9999, that stands for no data. */
function markUnknown(samples: Float32Array, noData: string): void {
  const marker = Math.fround(parseFloat(noData));
  if (Number.isNaN(marker)) return;
  for (let i = 0; i < samples.length; i++) if (samples[i] === marker) samples[i] = NaN;
}

/** The map holds all reds, then all greens, then all blues, in 16 bits. Some programs put 8-bit values there. */
function lookUp(indices: TiffSamples, tags: Directory, count: number): Pixels {
  const map = tags.list("colourMap");
  if (map.length !== 3 * count) throw damaged("TIFF", "its palette has the wrong length");
  const shift = map.some((value) => value > 255) ? 8 : 0;
  const rgba: number[] = [];
  for (let i = 0; i < count; i++) rgba.push(map[i] >> shift, map[count + i] >> shift, map[2 * count + i] >> shift, 255);
  return applyPalette("TIFF", indices, rgba, tags.bytes("profile"));
}

/** What to add so that storing into the array rounds, where it would truncate. */
function roundingOf(samples: TiffSamples): number {
  return samples instanceof Float32Array ? 0 : 0.5;
}

function unpremultiply(samples: TiffSamples, colours: number, stride: number, max: number): void {
  const rounding = roundingOf(samples);
  const most = samples instanceof Float32Array ? Infinity : max;
  for (let at = 0; at < samples.length; at += stride) {
    const alpha = samples[at + colours];
    if (alpha === 0) continue;
    for (let i = at; i < at + colours; i++) samples[i] = Math.min(samples[i] * max / alpha, most) + rounding;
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
