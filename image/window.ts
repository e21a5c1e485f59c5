import type { Size } from "./image.ts";

/** A rectangle, by its top left corner. It may reach outside the picture. */
export interface Window extends Size {
  readonly x: number;
  readonly y: number;
}

/** What a window shows of a plane, with `outside` where there is none. */
export function cut(plane: Float32Array, { width, height }: Size, window: Window, outside = 0): Float32Array {
  const part = new Float32Array(window.width * window.height).fill(outside);
  const left = Math.max(0, window.x), right = Math.min(width, window.x + window.width);
  for (let y = Math.max(0, window.y); y < Math.min(height, window.y + window.height); y++) {
    part.set(plane.subarray(y * width + left, y * width + right), (y - window.y) * window.width + left - window.x);
  }
  return part;
}

/** The least window around a mask's marked pixels, grown by `margin` as far as the picture goes. */
export function around(mask: Float32Array, { width, height }: Size, margin: number): Window {
  let left = width, right = 0, top = height, bottom = 0;
  mask.forEach((marked, at) => {
    if (!marked) return;
    const x = at % width, y = Math.floor(at / width);
    left = Math.min(left, x), right = Math.max(right, x + 1), top = Math.min(top, y), bottom = y + 1;
  });
  const x = Math.max(0, left - margin), y = Math.max(0, top - margin);
  return { x, y, width: Math.min(width, right + margin) - x, height: Math.min(height, bottom + margin) - y };
}
