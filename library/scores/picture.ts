import type { Image } from "../../image/image.ts";
import { copyScore } from "../../image/copy_score.ts";
import { colourPlanes } from "../../image/grey.ts";
import { nearestPatchDistance, slicedDistance } from "./patch_distances.ts";
import { PATCH_SIDE, patchSets } from "./patch_set.ts";

/** Measures of a result that no pipeline optimises, so that they can rank any two. */
export interface Scores {
  /** The distance between 8×8 patches and their nearest twins, both ways, over three octaves. Lower is better. */
  patches: number;
  /** The sliced Wasserstein distance between the sets of patches: it sees lost contrast and colour. Lower is better. */
  spread: number;
  /** The peak correlation with the reference over all shifts. Above 0.6 the result is mostly a copy. */
  copy: number;
  /** The mean step across the wrap-around edges over the mean step inside. About 1 means that the result tiles. */
  seam: number;
}

const OCTAVES = 3;
const PATCHES = 16000;

/** Scores a result against its reference. Sizes may differ, and alpha is ignored. */
export function scorePicture(reference: Image, result: Image): Scores {
  const channels = colourPlanes(reference).length;
  let a = opponentColours(reference, channels);
  let b = opponentColours(result, channels);
  let patches = 0;
  let spread = 0;
  let octaves = 0;
  while (true) {
    const sets = patchSets(a, b, PATCHES);
    patches += nearestPatchDistance(...sets);
    spread += slicedDistance(...sets);
    // An octave with only a handful of patches would add noise and nothing else.
    if (++octaves === OCTAVES || Math.min(a.width, a.height, b.width, b.height) < 4 * PATCH_SIDE) break;
    [a, b] = [halved(a), halved(b)];
  }
  return {
    patches: patches / octaves,
    spread: spread / octaves,
    copy: copyScore(reference, result),
    seam: seam(result),
  };
}

/** Grey alone, or an orthonormal turn of RGB that puts brightness first. */
function opponentColours(image: Image, channels: number): Image {
  const [red, green = red, blue = red] = colourPlanes(image);
  const mixed = (r: number, g: number, b: number, divisor: number): Float32Array =>
    red.map((value, i) => (r * value + g * green[i] + b * blue[i]) / divisor);
  const planes = channels === 1
    ? [mixed(1, 1, 1, 3)]
    : [mixed(1, 1, 1, Math.sqrt(3)), mixed(1, 0, -1, Math.sqrt(2)), mixed(1, -2, 1, Math.sqrt(6))];
  return { width: image.width, height: image.height, planes };
}

function halved(image: Image): Image {
  const width = image.width >> 1;
  const height = image.height >> 1;
  const planes = image.planes.map((plane) =>
    new Float32Array(width * height).map((_, i) => {
      const top = 2 * (Math.floor(i / width) * image.width + i % width);
      const bottom = top + image.width;
      return (plane[top] + plane[top + 1] + plane[bottom] + plane[bottom + 1]) / 4;
    })
  );
  return { width, height, planes };
}

function seam(image: Image): number {
  const { width, height } = image;
  let border = 0;
  let inner = 0;
  for (const plane of colourPlanes(image)) {
    const step = (i: number, j: number): number => Math.abs(plane[i] - plane[j]);
    for (let y = 0; y < height; y++) border += step(y * width, (y + 1) * width - 1);
    for (let x = 0; x < width; x++) border += step(x, (height - 1) * width + x);
    for (let i = 1; i < plane.length; i++) if (i % width > 0) inner += step(i, i - 1);
    for (let i = width; i < plane.length; i++) inner += step(i, i - width);
  }
  const innerSteps = (width - 1) * height + width * (height - 1);
  return inner > 0 ? border / (width + height) / (inner / innerSteps) : 1;
}
