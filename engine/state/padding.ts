/**
 * A pyramid needs sides that can be halved. A picture with other sides is continued periodically onto a larger grid,
 * where only its own pixels have weight, so its statistics mean what they mean at any size and it still tiles.
 */
import type { Grid, Kernels, Plane } from "../../kernels/kernels.ts";
import { fastLength } from "../../kernels/sizes.ts";
import { Domain } from "./domain.ts";

/** The grid that holds a picture's pyramid: its own if it can, else one that is larger by at least `gap`. */
export function paddedGrid({ width, height }: Grid, halvings: number, gap: number): Grid {
  const pad = (side: number): number =>
    !halvings || fastLength(side, 1 << halvings) === side ? side : fastLength(side + gap, 1 << halvings);
  return { width: pad(width), height: pad(height) };
}

/** A domain on a larger grid, with no weight outside the original. */
export function paddedDomain(domain: Domain, grid: Grid): Domain {
  if (sameGrid(grid, domain.grid)) return domain;
  const { width, height } = domain.grid;
  const own = domain.weightsAt(0)?.read();
  const weights = new Float32Array(grid.width * grid.height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) weights[y * grid.width + x] = own ? own[y * width + x] : 1;
  }
  return new Domain(domain.kernels, grid, weights);
}

function sameGrid(a: Grid, b: Grid): boolean {
  return a.width === b.width && a.height === b.height;
}

/** Copies a plane onto its pyramid's grid. */
export function copyPadded(kernels: Kernels, from: Plane, to: Plane): void {
  if (sameGrid(from, to)) kernels.combine(to, 1, from, 0, from);
  else kernels.pad(from, to);
}

/** The way back from `copyPadded`: adds a change, which it may spoil, to a plane that is no larger. */
export function addUnpadded(kernels: Kernels, from: Plane, to: Plane): void {
  if (sameGrid(from, to)) kernels.combine(to, 1, to, 1, from);
  else kernels.addFolded(from, to);
}
