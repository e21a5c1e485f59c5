/** From a field of matches back to a picture. */
import type { Grid } from "../kernels.ts";
import { cornerOf, type PatchField, type PatchVote, type VotedPlane, voteWindow } from "../patches.ts";
import { PATCH_SIDE, SNAP_FLOOR } from "../wasm/protocol.ts";
import { valuesOf } from "./handles.ts";

/** Told of one sample of the canvas, a sample of the source that a match puts there, and the weight of that. */
type Offer = (sample: number, place: number, weight: number) => void;

function forOffers(field: PatchField, canvas: Grid, sourceWidth: number, deviation: number, offer: Offer): void {
  const window = voteWindow(PATCH_SIDE, deviation);
  field.matches.forEach((match, patch) => {
    const left = cornerOf(patch % field.columns, field.columns, canvas.width);
    const top = cornerOf(Math.floor(patch / field.columns), field.rows, canvas.height);
    const weight = field.weights?.[patch] ?? 1;
    for (let y = 0; y < PATCH_SIDE; y++) {
      for (let x = 0; x < PATCH_SIDE; x++) {
        const sample = (top + y) % canvas.height * canvas.width + (left + x) % canvas.width;
        offer(sample, match + y * sourceWidth + x, weight * window[x] * window[y]);
      }
    }
  });
}

/** See `Kernels.votePatches`. */
export function votePatches(
  planes: readonly VotedPlane[],
  field: PatchField,
  { deviation, gain, snap }: PatchVote,
): void {
  const [{ from: source, to: canvas }] = planes;
  const pairs = planes.map(({ from, to }) => ({ from: valuesOf(from), to: valuesOf(to) }));
  const samples = canvas.width * canvas.height;
  const each = (offer: Offer): void => forOffers(field, canvas, source.width, deviation, offer);
  const totals = new Float64Array(samples);
  each((sample, _place, weight) => totals[sample] += weight);
  for (const { from, to } of pairs) {
    const sums = new Float64Array(samples);
    each((sample, place, weight) => sums[sample] += weight * from[place]);
    totals.forEach((total, sample) => {
      if (total > 0) to[sample] = gain * sums[sample] / total + (gain === 1 ? 0 : (1 - gain) * to[sample]);
    });
  }
  if (!snap) return;

  // The winner has the most weight for its squared distance from the mean.
  const scores = new Float64Array(samples);
  const winners = new Int32Array(samples);
  each((sample, place, weight) => {
    const gap = pairs.reduce((sum, { from, to }) => sum + (from[place] - to[sample]) ** 2, 0);
    const score = weight / (gap + SNAP_FLOOR);
    if (score <= scores[sample]) return;
    scores[sample] = score;
    winners[sample] = place;
  });
  for (const { from, to } of pairs) {
    winners.forEach((place, sample) => {
      if (scores[sample] > 0) to[sample] = from[place];
    });
  }
}
