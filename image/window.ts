import type { Size } from "./image.ts";

/** A rectangle, by its top left corner. It may reach outside the picture. */
export interface Window extends Size {
  readonly x: number;
  readonly y: number;
}

/** What a window shows of a plane, with `outside` where there is none. */
export function cut(plane: Float32Array, { width, height }: Size, window: Window, outside = 0): Float32Array {
  const part = new Float32Array(window.width * window.height).fill(outside);
  const left = Math.max(0, window.x);
  const right = Math.min(width, window.x + window.width);
  for (let y = Math.max(0, window.y); y < Math.min(height, window.y + window.height); y++) {
    part.set(plane.subarray(y * width + left, y * width + right), (y - window.y) * window.width + left - window.x);
  }
  return part;
}
