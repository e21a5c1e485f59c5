import { damaged } from "./faults.ts";
import type { Raster } from "./raster.ts";

/** Looks indices up in a table of RGBA entries. A table of greys gives a grey picture. */
export function applyPalette(
  format: string,
  indices: ArrayLike<number>,
  rgba: readonly number[],
  max: number = 255,
): Pick<Raster, "samples" | "channels" | "max"> {
  const grey = rgba.every((value, i) => i % 4 === 3 || value === rgba[i - i % 4]);
  const kept = grey ? [0] : [0, 1, 2];
  if (rgba.some((value, i) => i % 4 === 3 && value !== max)) kept.push(3);
  const samples = new (max > 255 ? Uint16Array : Uint8Array)(indices.length * kept.length);
  for (let i = 0, at = 0; i < indices.length; i++) {
    const entry = 4 * indices[i];
    if (entry >= rgba.length) throw damaged(format, "a pixel's colour is not in the palette");
    for (let c = 0; c < kept.length; c++) samples[at++] = rgba[entry + kept[c]];
  }
  return { samples, channels: kept.length, max };
}
