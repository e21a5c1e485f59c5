import type { Plane } from "../../kernels/kernels.ts";

/** The same move around a circle of `length`, by the shorter way. */
function shortest(by: number, length: number): number {
  return by - length * Math.round(by / length);
}

/** Moves an array's values onwards, around its end. */
function rotate(values: Float32Array, by: number): void {
  const spilled = by > 0 ? values.slice(-by) : values.slice(0, -by);
  values.copyWithin(Math.max(0, by), Math.max(0, -by));
  values.set(spilled, by > 0 ? 0 : values.length + by);
}

/** Moves a plane's values by whole samples, around its edges. */
export function shift({ width, height, values }: Plane, right: number, down: number): void {
  const across = shortest(right, width), by = shortest(down * width + across, values.length);
  if (by) rotate(values, by);
  // The columns that crossed an edge have landed a row off.
  const step = across > 0 ? width : -width, top = across > 0 ? 0 : values.length + across;
  for (let start = top; start < top + Math.abs(across); start++) {
    const first = values[start], last = start + (height - 1) * step;
    for (let at = start; at !== last; at += step) values[at] = values[at + step];
    values[last] = first;
  }
}
