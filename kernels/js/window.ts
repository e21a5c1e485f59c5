/** Kernels that work on a window of a plane. A window may wrap around the plane's edges. */
import type { Grid, Plane, WindowChange } from "../kernels.ts";
import { valuesOf } from "./handles.ts";

/** For each sample of a window, its index in the whole plane. */
function placesOf(whole: Grid, { width, height }: Grid, left: number, top: number): Int32Array {
  return new Int32Array(width * height).map((_, at) =>
    (top + Math.floor(at / width)) % whole.height * whole.width + (left + at % width) % whole.width
  );
}

/** See `Kernels.cutWindow`. */
export function cutWindow(whole: Plane, part: Plane, left: number, top: number): void {
  const values = valuesOf(whole);
  valuesOf(part).set(Float32Array.from(placesOf(whole, part, left, top), (place) => values[place]));
}

/** See `Kernels.addWindow`. */
export function addWindow(whole: Plane, change: WindowChange, left: number, top: number): void {
  const [values, before, moved, shares] = [whole, change.before, change.moved, change.shares].map(valuesOf);
  placesOf(whole, change.moved, left, top).forEach((place, at) => {
    values[place] += change.gain * shares[at] * (moved[at] - before[place]);
  });
}
