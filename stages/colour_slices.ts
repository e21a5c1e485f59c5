/**
 * The joint distribution of a picture's channels, by slices: after Pitié, Kokaram and Dahyot (2005), two clouds of
 * colours are the same if their histograms agree along every direction.
 */
import { randomRotation, seededRandom, type State, type Statistics } from "../engine/plugin_api.ts";

/** Components after the first are mostly weak. Stretched this much, they count in every slice. */
const CHROMA_STRETCH = 3;

/** No later iteration mends the final picture, so it gets several rotations. Many in a row would amplify rounding. */
const FINAL_ROTATIONS = 4;

/** What the slices take from their stage's options. */
export interface SliceOptions {
  readonly rotations: number;
  readonly quantiles: number;
  readonly weight: number;
}

function stretchOf(component: number): number {
  return component ? CHROMA_STRETCH : 1;
}

/**
 * Rotation · diag(scale) · basis, which takes the channels to their slices. Stored statistics depend on the rotation,
 * which its number alone fixes.
 */
function slicingMatrix({ basis, pixels }: State, rotation: number, scale: (component: number) => number): Float64Array {
  const order = pixels.length;
  const turn = randomRotation(order, seededRandom(rotation));
  return turn.map((_, at) => {
    const slice = Math.floor(at / order);
    const channel = at % order;
    let sum = 0;
    for (let k = 0; k < order; k++) sum += turn[slice * order + k] * scale(k) * basis[k * order + channel];
    return sum;
  });
}

/** The quantiles of the slices under each rotation. */
export function measureSlices(state: State, { rotations, quantiles }: SliceOptions): Statistics {
  const slices = state.pixels.map((map) => state.createMap({ ...map.label, family: "slice" }, map));
  return Object.fromEntries(Array.from({ length: rotations }, (_, rotation) => {
    slices.forEach((slice, c) => slice.write(state.pixels[c]));
    state.recombine(slices, slicingMatrix(state, rotation, stretchOf));
    return [`rotation ${rotation}`, state.histograms(slices, quantiles)];
  }));
}

/** Matches the slices of one rotation, drawn at random, and on the final picture those of the next few too. */
export function matchSlices(state: State, target: Statistics, { rotations, weight }: SliceOptions): void {
  const first = Math.floor(state.random() * rotations);
  const count = state.progress === 1 ? Math.min(rotations, FINAL_ROTATIONS) : 1;
  for (let done = 0; done < count; done++) {
    const rotation = (first + done) % rotations;
    state.recombine(state.pixels, slicingMatrix(state, rotation, stretchOf));
    state.matchQuantiles(state.pixels, target[`rotation ${rotation}`].values, weight);
    // Both other factors are orthogonal, so the inverse is the transpose with the stretch undone.
    state.recombine(state.pixels, slicingMatrix(state, rotation, (component) => 1 / stretchOf(component)), true);
  }
}
