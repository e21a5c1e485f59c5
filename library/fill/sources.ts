/** Carries something that changes slowly over the picture, such as its light, to the pixels of a window. */
import type { Shading } from "../../image/shading.ts";
import type { View } from "../../image/view.ts";
import type { Axis } from "./frame.ts";

/** Where along the picture a place gets its light: from `first`, and for `share` of it from `second`. */
interface Source {
  readonly first: number;
  readonly second: number;
  readonly share: number;
}

/** The sources of a view's columns and rows. */
export type Sources = Record<keyof View, readonly Source[]>;

/** The sources of places in the picture itself. */
export function ownSources(places: Int32Array): Source[] {
  return Array.from(places, (place) => ({ first: place, second: place, share: 0 }));
}

/** The sources of places in the result. Past the picture the light stays, and across a band it fades from end to end. */
export function sourcesAlong(axis: Axis, places: Int32Array): Source[] {
  const { keptFrom, keptTo, offset, length } = axis;
  return Array.from(places, (place) => {
    const nearest = Math.max(keptFrom, Math.min(keptTo - 1, place));
    if (!axis.wraps || nearest === place) return { first: nearest - offset, second: nearest - offset, share: 0 };
    const pastEnd = (place - keptTo + length) % length + 1;
    return { first: keptTo - 1 - offset, second: keptFrom - offset, share: pastEnd / (length - keptTo + keptFrom + 1) };
  });
}

/** A smooth function of the picture's pixels, at some columns and rows. */
export function sampled(at: Shading, sources: Sources): Float32Array {
  const { columns, rows } = sources;
  const values = new Float32Array(columns.length * rows.length);
  const inRow = ({ first, second, share }: Source, y: number): number =>
    share ? (1 - share) * at(first, y) + share * at(second, y) : at(first, y);
  rows.forEach(({ first, second, share }, y) => {
    columns.forEach((column, x) => {
      const near = inRow(column, first);
      values[y * columns.length + x] = share ? near + share * (inRow(column, second) - near) : near;
    });
  });
  return values;
}
