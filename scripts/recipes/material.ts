import type { Image } from "../../image/image.ts";
import { boxBlur } from "../../image/masks.ts";

/** How steep the surface is: the height of white, in pixels. */
const RELIEF = 12;

/** Plausible material maps for a colour picture, in which what is bright is high and what is red is smooth. */
export function materialOf(albedo: Image): Record<"height" | "roughness" | "normal", Image> {
  const { width, height, planes: [red, green, blue] } = albedo;
  const size = { width, height };
  const heights = boxBlur(boxBlur(green.map((value, at) => (red[at] + value + blue[at]) / 3), size, 1), size, 1);
  const heightAt = (x: number, y: number): number => heights[(y + height) % height * width + (x + width) % width];
  const normal = [0, 1, 2].map((axis) =>
    heights.map((_, at) => {
      const x = at % width;
      const y = Math.floor(at / width);
      const vector = [heightAt(x - 1, y) - heightAt(x + 1, y), heightAt(x, y + 1) - heightAt(x, y - 1), 2 / RELIEF];
      return 0.5 + 0.5 * vector[axis] / Math.hypot(...vector);
    })
  );
  return {
    height: { ...size, planes: [heights], depth: 16 },
    roughness: { ...size, planes: [red.map((value) => 1 - value * value)] },
    normal: { ...size, planes: normal },
  };
}
