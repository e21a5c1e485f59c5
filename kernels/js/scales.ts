import type { Grid, Plane, ScaleSum } from "../kernels.ts";
import { valuesOf } from "./handles.ts";

/** Visits the nine fine samples around each coarse one, with the weights of bilinear interpolation. */
function forTent(coarse: Grid, visit: (coarseAt: number, fineAt: number, weight: number) => void): void {
  const width = 2 * coarse.width;
  const height = 2 * coarse.height;
  for (let y = 0; y < coarse.height; y++) {
    for (let x = 0; x < coarse.width; x++) {
      for (let dy = -1; dy <= 1; dy++) {
        for (let dx = -1; dx <= 1; dx++) {
          const fineAt = (2 * y + dy + height) % height * width + (2 * x + dx + width) % width;
          visit(y * coarse.width + x, fineAt, (dx ? 0.5 : 1) * (dy ? 0.5 : 1));
        }
      }
    }
  }
}

/** Values on another grid of their pyramid: interpolated going up, and the transpose, of sum 1, going down. */
function regrid(values: Float32Array, from: Grid, to: Grid): Float32Array {
  if (from.width === to.width) return values;
  const factor = from.width < to.width ? 2 : 0.5;
  const next = { width: from.width * factor, height: from.height * factor };
  const moved = new Float32Array(next.width * next.height);
  if (factor > 1) {
    forTent(from, (coarse, fine, weight) => {
      moved[fine] += weight * values[coarse];
    });
  } else {
    forTent(next, (coarse, fine, weight) => {
      moved[coarse] += weight / 4 * values[fine];
    });
  }
  return regrid(moved, next, to);
}

/** out = Σ map(term), on its own grid. */
function sumInto(out: Plane, terms: readonly Plane[], map: (value: number) => number): void {
  const sums = valuesOf(out).fill(0);
  for (const term of terms) {
    const values = regrid(valuesOf(term).map(map), term, out);
    for (let at = 0; at < sums.length; at++) sums[at] += values[at];
  }
}

/** See `Kernels.sumScales`. */
export function sumScales({ bands, opposites, plus, minus }: ScaleSum & { opposites?: readonly Plane[] }): void {
  if (opposites) {
    sumInto(plus, bands, (value) => value);
    sumInto(minus, opposites, (value) => value);
  } else {
    sumInto(plus, bands, (value) => Math.max(value, 0));
    sumInto(minus, bands, (value) => Math.max(-value, 0));
  }
}

/** See `Kernels.spreadScales`. */
export function spreadScales(
  { bands, gates, plus, minus }: ScaleSum & { gates: readonly Plane[] },
  gain: number,
): void {
  bands.forEach((band, i) => {
    const values = valuesOf(band);
    const gate = valuesOf(gates[i]);
    const up = regrid(valuesOf(plus), plus, band);
    const down = regrid(valuesOf(minus), minus, band);
    for (let at = 0; at < values.length; at++) values[at] += gain * (gate[at] > 0 ? up[at] : -down[at]);
  });
}
