/**
 * A guide's regions, as the stages that filter take them. Each is cut into its core and its rim. The edges between two
 * materials are then statistics of the rims alone, so a canvas may have more or less border than its reference.
 */
import type { Size } from "../../image/image.ts";
import { boxBlur } from "../../image/masks.ts";
import type { RegionShape } from "../state/region.ts";

/** Borders are blurred over 2^scales pixels divided by this, each way and twice. Within that they take their own shape. */
const BLUR_DIVISOR = 8;

/** A pixel is all rim where the shares around it have this variance. Across a sharp border it reaches ½. */
const RIM_VARIANCE = 1 / 8;

/** The least share of the core, and of the rim, so that a reference has statistics for both wherever it has the region. */
const LEAST_PART = 0.005;

/** The names of a region's core and rim. */
export function guideRegionNames(index: number): string[] {
  return [`region ${index + 1}`, `the rim of region ${index + 1}`];
}

/** The core and the rim of each region, for a phase that has some scales. They sum to one. */
export function guideShapes(regions: readonly Float32Array[], size: Size, scales: number): RegionShape[] {
  const radius = Math.ceil(2 ** scales / BLUR_DIVISOR);
  const blur = (plane: Float32Array): Float32Array => boxBlur(boxBlur(plane, size, radius), size, radius);
  const smooth = regions.map((region) => blur(region).map((share) => Math.max(0, share)));
  const squares = blur(regions[0].map((_, at) => regions.reduce((sum, region) => sum + region[at] ** 2, 0)));
  const rim = squares.map((square, at) => {
    const variance = smooth.reduce((left, region) => left - region[at] ** 2, square);
    return Math.min(1 - LEAST_PART, Math.max(LEAST_PART, variance / RIM_VARIANCE));
  });
  // The coarsest filters reach about this far.
  const margin = 2 ** (scales - 1);
  return smooth.flatMap((region, index) => {
    const parts = [region.map((share, at) => share * (1 - rim[at])), region.map((share, at) => share * rim[at])];
    return guideRegionNames(index).map((name, part) => ({ name, margin, shares: () => parts[part] }));
  });
}
