/**
 * A guide's regions, as the stages that filter take them. Each is cut into its core and its rim. The edges between two
 * materials are then statistics of the rims alone, so a canvas may have more or less border than its reference.
 */
import type { Size } from "../../image/image.ts";
import { boxBlur, shrink } from "../../image/masks.ts";
import { total } from "../../kernels/arrays.ts";
import type { RegionShape } from "../state/region.ts";

/** Borders are blurred over 2^scales pixels divided by this, each way and twice. Within that they take their own shape. */
const BLUR_DIVISOR = 8;

/** A pixel is all rim where the shares around it have this variance. Across a sharp border it reaches ½. */
const RIM_VARIANCE = 1 / 8;

/** On a reference, core and rim each have this much of a pixel at least, so that both have statistics. */
const LEAST_PART = 0.005;

/** On a canvas, a core or a rim that has less of its region than this joins the other, which saves its time. */
const LEAST_WORTHWHILE = 0.1;

/** Regions at a size that is no finer. */
export function regionsAt(regions: readonly Float32Array[], from: Size, to: Size): readonly Float32Array[] {
  return from.width === to.width ? regions : regions.map((region) => shrink(region, from, to));
}

/** Regions with their borders blurred, for a phase that has some scales. */
export function smoothRegions(regions: readonly Float32Array[], size: Size, scales: number): Float32Array[] {
  const radius = Math.ceil(2 ** scales / BLUR_DIVISOR);
  return regions.map((region) =>
    boxBlur(boxBlur(region, size, radius), size, radius).map((share) => Math.max(0, share))
  );
}

/** The names of a region's core and rim. */
export function guideRegionNames(index: number): string[] {
  return [`region ${index + 1}`, `the rim of region ${index + 1}`];
}

/** The core and the rim of each region, for a phase that has some scales. They sum to one. */
export function guideShapes(
  regions: readonly Float32Array[],
  size: Size,
  scales: number,
  on: "reference" | "canvas",
): RegionShape[] {
  const squares = regions[0].map((_, at) => regions.reduce((sum, region) => sum + region[at] ** 2, 0));
  const [meanSquares, ...smooth] = smoothRegions([squares, ...regions], size, scales);
  const least = on === "reference" ? LEAST_PART : 0;
  const rim = meanSquares.map((square, at) => {
    const variance = smooth.reduce((left, region) => left - region[at] ** 2, square);
    return Math.min(1 - least, Math.max(least, variance / RIM_VARIANCE));
  });
  // The coarsest filters reach about this far.
  const margin = 2 ** (scales - 1);
  return smooth.flatMap((region, index) => {
    const parts = [region.map((share, at) => share * (1 - rim[at])), region.map((share, at) => share * rim[at])];
    const shapes = guideRegionNames(index).map((name, part) => ({ name, margin, shares: () => parts[part] }));
    const worthwhile = shapes.filter(({ shares }) => total(shares()) >= LEAST_WORTHWHILE * total(region));
    return on === "canvas" && worthwhile.length === 1 ? [{ ...worthwhile[0], shares: () => region }] : shapes;
  });
}
