/** Flips and turns of a reference, which give the search more patches to choose from. */
import type { Sample, Size } from "../../engine/plugin_api.ts";

/** One of the eight symmetries of a square: first the flips, then the swap of the axes. */
interface Symmetry {
  readonly flipX: boolean;
  readonly flipY: boolean;
  readonly swap: boolean;
}

/** The channels that hold a normal map's X and Y. */
type Normals = readonly (readonly [x: number, y: number])[];

/** The symmetries that a user allows. */
export interface Allowed {
  readonly flips: "none" | "x" | "y" | "xy";
  readonly turns: "none" | "half" | "quarter";
}

function isAllowed({ flipX, flipY, swap }: Symmetry, { flips, turns }: Allowed): boolean {
  const mirrors = (Number(flipX) + Number(flipY) + Number(swap)) % 2 === 1;
  if (turns === "quarter") return !mirrors || flips !== "none";
  if (swap) return false;
  // A flip and a half turn together make the other flip.
  if (turns === "half") return !mirrors || flips !== "none";
  return (!flipX || flips.includes("x")) && (!flipY || flips.includes("y"));
}

function moved(plane: Float32Array, { width, height }: Size, { flipX, flipY, swap }: Symmetry): Float32Array {
  const result = new Float32Array(plane.length);
  for (let y = 0, at = 0; y < height; y++) {
    const row = flipY ? height - 1 - y : y;
    for (let x = 0; x < width; x++, at++) {
      const column = flipX ? width - 1 - x : x;
      result[swap ? column * height + row : row * width + column] = plane[at];
    }
  }
  return result;
}

/** Whether a normal map's Y points up, as OpenGL's does, and not down. A surface's slopes have ∂X/∂y = ∂Y/∂x. */
function pointsUp(xs: Float32Array, ys: Float32Array, width: number): boolean {
  let agreement = 0;
  for (let at = width + 1; at < xs.length - width - 1; at++) {
    agreement += (xs[at + width] - xs[at - width]) * (ys[at + 1] - ys[at - 1]);
  }
  return agreement < 0;
}

/** A normal's component, which is stored about ½, with the other sign. */
function negated(plane: Float32Array): Float32Array {
  return plane.map((value) => 1 - value);
}

function turned(sample: Sample, symmetry: Symmetry, normals: Normals): Sample {
  const { flipX, flipY, swap } = symmetry;
  if (!flipX && !flipY && !swap) return sample;
  const move = (plane: Float32Array): Float32Array => moved(plane, sample, symmetry);
  const planes = sample.planes.map(move);
  for (const [x, y] of normals) {
    if (flipX) planes[x] = negated(planes[x]);
    if (flipY) planes[y] = negated(planes[y]);
    if (!swap) continue;
    const swapped = [planes[y], planes[x]];
    [planes[x], planes[y]] = pointsUp(sample.planes[x], sample.planes[y], sample.width)
      ? swapped.map(negated)
      : swapped;
  }
  const [width, height] = swap ? [sample.height, sample.width] : [sample.width, sample.height];
  return { width, height, planes, known: sample.known && move(sample.known), regions: sample.regions?.map(move) };
}

/** A sample under each symmetry that is allowed, itself first. Its normals turn with it. */
export function symmetriesOf(sample: Sample, allowed: Allowed, normals: Normals): Sample[] {
  const all = Array.from(
    { length: 8 },
    (_, bits) => ({ flipX: !!(bits & 1), flipY: !!(bits & 2), swap: !!(bits & 4) }),
  );
  return all.filter((symmetry) => isAllowed(symmetry, allowed)).map((symmetry) => turned(sample, symmetry, normals));
}
