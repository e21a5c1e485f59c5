import type { Image } from "../image/image.ts";
import { colourPlanes } from "../image/grey.ts";
import { viewable } from "../image/real.ts";

/** A picture's red, green and blue, clipped to 0…1. A chequerboard shows through where it is transparent. */
export function flatten(given: Image): Float32Array[] {
  const image = viewable(given);
  const [red, green = red, blue = red] = colourPlanes(image);
  const alpha = image.planes.length % 2 === 0 ? image.planes.at(-1) : undefined;
  const clip = (value: number): number => value > 0 ? Math.min(1, value) : 0;
  return [red, green, blue].map((plane) =>
    plane.map((value, i) => {
      if (!alpha) return clip(value);
      const behind = (i % image.width ^ Math.floor(i / image.width)) & 8 ? 0.75 : 0.9;
      return behind + clip(alpha[i]) * (clip(value) - behind);
    })
  );
}
