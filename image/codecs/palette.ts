import { damaged } from "./faults.ts";
import { describes } from "./profile.ts";
import type { Raster } from "./raster.ts";

/** Looks indices up in a table of RGBA entries. A table of greys gives a grey picture, unless its profile is RGB. */
export function applyPalette(
  format: string,
  indices: ArrayLike<number>,
  rgba: readonly number[],
  profile?: Uint8Array,
): Pick<Raster, "samples" | "channels" | "max"> {
  const grey = !describes(profile, 3) && rgba.every((value, i) => i % 4 === 3 || value === rgba[i - i % 4]);
  const kept = grey ? [0] : [0, 1, 2];
  if (rgba.some((value, i) => i % 4 === 3 && value !== 255)) kept.push(3);
  const samples = new Uint8Array(indices.length * kept.length);
  for (let i = 0, at = 0; i < indices.length; i++) {
    const entry = 4 * indices[i];
    if (entry >= rgba.length) throw damaged(format, "a pixel's colour is not in the palette");
    for (let c = 0; c < kept.length; c++) samples[at++] = rgba[entry + kept[c]];
  }
  return { samples, channels: kept.length, max: 255 };
}
