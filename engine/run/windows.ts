/** The overlapping windows of a pipeline's `pooling`. They sum to one, and scale with the picture. */
import type { Size } from "../../image/image.ts";
import type { Windows } from "../pipeline/plan.ts";
import type { RegionShape } from "../state/region.ts";

/** The pixels around a window that its stages see. Its own weights have faded by then. */
const MARGIN = 1;

/** The windows of a picture, and the disc at their centre if they have one. */
export interface WindowShapes {
  readonly regions: RegionShape[];
  readonly fovea?: RegionShape;
}

/**
 * Freeman and Simoncelli's mother window, at a distance from its centre in units of the spacing. It is flat in the
 * middle, and crosses its neighbours at ½ along a raised cosine that is `overlap` wide.
 */
export function motherWindow(distance: number, overlap: number): number {
  const along = (Math.abs(distance) - 0.5) / overlap + 0.5;
  if (along <= 0) return 1;
  return along >= 1 ? 0 : Math.cos(Math.PI / 2 * along) ** 2;
}

/** One of `count` windows along an axis that ends: the first and the last stay flat beyond their centres. */
function alongAxis(place: number, index: number, count: number, overlap: number): number {
  return motherWindow(Math.min(count - 1, Math.max(0, place)) - index, overlap);
}

function gridWindows(
  { columns, rows, overlap }: Windows & { windows: "grid" },
  { width, height }: Size,
): RegionShape[] {
  const profile = (side: number, index: number, count: number): Float32Array =>
    Float32Array.from({ length: side }, (_, at) => alongAxis((at + 0.5) / side * count - 0.5, index, count, overlap));
  return Array.from({ length: columns * rows }, (_, cell) => {
    const [column, row] = [cell % columns, Math.floor(cell / columns)];
    const shares = (): Float32Array => {
      const across = profile(width, column, columns);
      const all = new Float32Array(width * height);
      profile(height, row, rows).forEach((share, y) => all.set(across.map((own) => own * share), y * width));
      return all;
    };
    return { name: `row ${row + 1} column ${column + 1}`, margin: MARGIN, shares };
  });
}

/**
 * Rings of equal width in log eccentricity. A window at the eccentricity e is scaling · e deep at half height, and
 * `aspect` times less wide. Ring 0 is the fovea.
 */
function logPolarWindows(pooling: Windows & { windows: "log-polar" }, { width, height }: Size): WindowShapes {
  const { scaling, aspect, fixation, fovea, overlap } = pooling;
  const depth = 2 * Math.asinh(scaling / 2);
  const sectors = Math.max(2, Math.round(2 * Math.PI * aspect / depth));
  const radius = fovea * Math.min(width, height);
  // Each pixel's place, in rings and in sectors.
  const outwards = new Float32Array(width * height);
  const around = new Float32Array(outwards.length);
  for (let at = 0; at < outwards.length; at++) {
    const x = at % width + 0.5 - fixation[0] * width;
    const y = Math.floor(at / width) + 0.5 - fixation[1] * height;
    outwards[at] = Math.max(0, Math.log(Math.hypot(x, y) / radius) / depth + 0.5);
    around[at] = (Math.atan2(y, x) / (2 * Math.PI) + 1) % 1 * sectors;
  }
  const rings = Math.round(outwards.reduce((a, b) => Math.max(a, b))) + 1;

  const regions: RegionShape[] = [];
  const ringShares = (ring: number): Float32Array => outwards.map((place) => alongAxis(place, ring, rings, overlap));
  for (let ring = 1; ring < rings; ring++) {
    const radial = ringShares(ring);
    const inRing = Int32Array.from(radial.keys().filter((at) => radial[at] > 0));
    for (let sector = 0; sector < sectors; sector++) {
      const shares = (): Float32Array => {
        const all = new Float32Array(radial.length);
        for (const at of inRing) {
          const apart = Math.abs(around[at] - sector);
          all[at] = radial[at] * motherWindow(Math.min(apart, sectors - apart), overlap);
        }
        return all;
      };
      regions.push({ name: `ring ${ring} sector ${sector + 1}`, margin: MARGIN, shares });
    }
  }
  return { regions, fovea: { name: "the fovea", margin: 0, shares: () => ringShares(0) } };
}

/** The windows for a picture of some size. Some may lie outside it. */
export function windowsOf(pooling: Windows, size: Size): WindowShapes {
  return pooling.windows === "grid" ? { regions: gridWindows(pooling, size) } : logPolarWindows(pooling, size);
}
