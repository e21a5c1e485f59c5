/** A view picks columns and rows of a picture, so that a window may wrap around a border or have a gap. */
import type { Size } from "./image.ts";

/** The picture's column for each of the view's, and likewise its rows. A negative one is none. */
export interface View {
  readonly columns: Int32Array;
  readonly rows: Int32Array;
}

/** The size of what a view shows. */
export function sizeOf({ columns, rows }: View): Size {
  return { width: columns.length, height: rows.length };
}

/** `count` places from `start` on, around a circle of `length`. */
export function placesFrom(start: number, count: number, length: number): Int32Array {
  return new Int32Array(count).map((_, i) => ((start + i) % length + length) % length);
}

/** What a view shows of a plane that is `width` wide, with `outside` where it shows nothing. */
export function gather(plane: Float32Array, width: number, { columns, rows }: View, outside: number = 0): Float32Array {
  const part = new Float32Array(columns.length * rows.length).fill(outside);
  for (let y = 0; y < rows.length; y++) {
    if (rows[y] < 0) continue;
    const from = rows[y] * width;
    const to = y * columns.length;
    for (let x = 0; x < columns.length; x++) if (columns[x] >= 0) part[to + x] = plane[from + columns[x]];
  }
  return part;
}

/** The way back: puts the `marked` pixels of a part where its view shows them in a plane. */
export function scatter(
  part: Float32Array,
  marked: Float32Array,
  view: View,
  plane: Float32Array,
  width: number,
): void {
  const { columns, rows } = view;
  for (let y = 0; y < rows.length; y++) {
    if (rows[y] < 0) continue;
    for (let x = 0, at = y * columns.length; x < columns.length; x++, at++) {
      if (marked[at] && columns[x] >= 0) plane[rows[y] * width + columns[x]] = part[at];
    }
  }
}

/** A view of the same pixels in what another view shows. */
export function within(view: View, other: View): View {
  const along = (places: Int32Array, others: Int32Array): Int32Array => {
    const indices = new Map(Array.from(others, (place, index) => [place, index]));
    return places.map((place) => place < 0 ? -1 : indices.get(place) ?? -1);
  };
  return { columns: along(view.columns, other.columns), rows: along(view.rows, other.rows) };
}
