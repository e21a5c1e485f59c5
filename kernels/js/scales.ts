import type { Grid, Plane, ScaleSum } from "../kernels.ts";

/** Visits the nine fine samples around each coarse one, with the weights of bilinear interpolation. */
function forTent(coarse: Grid, visit: (coarseAt: number, fineAt: number, weight: number) => void): void {
  const width = 2 * coarse.width, height = 2 * coarse.height;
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

/** A plane on another grid of its pyramid: interpolated going up, and the transpose, of sum 1, going down. */
function regrid(from: Plane, to: Grid): Float32Array {
  if (from.width === to.width) return from.values;
  const factor = from.width < to.width ? 2 : 0.5, values = new Float32Array(from.values.length * factor ** 2);
  const next = { width: from.width * factor, height: from.height * factor, values };
  if (factor > 1) forTent(from, (coarse, fine, weight) => values[fine] += weight * from.values[coarse]);
  else forTent(next, (coarse, fine, weight) => values[coarse] += weight / 4 * from.values[fine]);
  return regrid(next, to);
}

/** See `Kernels.sumScales`. */
export function sumScales({ bands, opposites, plus, minus }: ScaleSum & { opposites?: readonly Plane[] }): void {
  const rectified = (sign: number): Plane[] =>
    bands.map((band) => ({ ...band, values: band.values.map((value) => Math.max(sign * value, 0)) }));
  const sum = (terms: readonly Plane[], out: Plane): void => {
    out.values.fill(0);
    for (const term of terms) regrid(term, out).forEach((value, at) => out.values[at] += value);
  };
  sum(opposites ? bands : rectified(1), plus);
  sum(opposites ?? rectified(-1), minus);
}

/** See `Kernels.spreadScales`. */
export function spreadScales(
  { bands, gates, plus, minus }: ScaleSum & { gates: readonly Plane[] },
  gain: number,
): void {
  bands.forEach((band, i) => {
    const up = regrid(plus, band), down = regrid(minus, band);
    gates[i].values.forEach((gate, at) => band.values[at] += gain * (gate > 0 ? up[at] : -down[at]));
  });
}
