import type { Size } from "../image.ts";
import { damaged } from "./faults.ts";
import type { Raster } from "./raster.ts";

/** An animation's 8-bit first frame, on its canvas. What the frame does not cover is transparent. */
export function onCanvas(format: string, frame: Raster, left: number, top: number, { width, height }: Size): Raster {
  if (left + frame.width > width || top + frame.height > height) throw damaged(format, "a frame is off its canvas");
  if (frame.width === width && frame.height === height) return frame;
  const hasAlpha = frame.channels % 2 === 0;
  const channels = hasAlpha ? frame.channels : frame.channels + 1;
  const samples = new Uint8Array(width * height * channels);
  for (let y = 0, from = 0; y < frame.height; y++) {
    for (let x = 0, to = ((top + y) * width + left) * channels; x < frame.width; x++) {
      for (let c = 0; c < frame.channels; c++) samples[to++] = frame.samples[from++];
      if (!hasAlpha) samples[to++] = 255;
    }
  }
  return { ...frame, width, height, samples, channels };
}
