/** From strokes to the masks and guides that Weft takes. */
import type { Image, Size } from "../../core.ts";
import { drawStrokes, GUIDE_COLOURS, type Stroke } from "../model/strokes.ts";
import type { Box } from "../model/work.ts";

/** A pixel is painted where the strokes are at least half opaque. */
const HALF_OPAQUE = 128;

const LABELS = Object.values(GUIDE_COLOURS).map((colour) => colour.match(/\w\w/g)!.map((pair) => parseInt(pair, 16)));

function rasterOf(strokes: readonly Stroke[], sheet: Size, box: Box): Uint8ClampedArray {
  // That setting keeps the drawing off the graphics card, whose edges would differ from one to another.
  const context = new OffscreenCanvas(box.width, box.height).getContext("2d", { willReadFrequently: true })!;
  context.translate(-box.x, -box.y);
  drawStrokes(context, strokes, sheet);
  return context.getImageData(0, 0, box.width, box.height).data;
}

/** The part of a sheet that lies in a box, white where it is painted. It is missing if nothing is. */
export function maskOf(strokes: readonly Stroke[], sheet: Size, box: Box): Image | undefined {
  if (!strokes.length) return undefined;
  const { width, height } = box;
  const raster = rasterOf(strokes, sheet, box);
  const plane = new Float32Array(width * height).map((_, at) => Number(raster[4 * at + 3] >= HALF_OPAQUE));
  return plane.includes(1) ? { width, height, planes: [plane] } : undefined;
}

/** The label nearest a pixel's colour. Where two strokes meet, a browser mixes theirs. */
function labelAt(raster: Uint8ClampedArray, at: number): number[] {
  const gap = ([red, green, blue]: number[]): number =>
    Math.abs(red - raster[4 * at]) + Math.abs(green - raster[4 * at + 1]) + Math.abs(blue - raster[4 * at + 2]);
  return LABELS.reduce((nearest, label) => gap(label) < gap(nearest) ? label : nearest);
}

/** The same in flat colours, on black. */
export function guideOf(strokes: readonly Stroke[], sheet: Size, box: Box): Image | undefined {
  if (!strokes.length) return undefined;
  const { width, height } = box;
  const raster = rasterOf(strokes, sheet, box);
  const planes = [0, 1, 2].map(() => new Float32Array(width * height));
  let isPainted = false;
  for (let at = 0; at < width * height; at++) {
    if (raster[4 * at + 3] < HALF_OPAQUE) continue;
    labelAt(raster, at).forEach((level, channel) => planes[channel][at] = level / 255);
    isPainted = true;
  }
  return isPainted ? { width, height, planes } : undefined;
}
