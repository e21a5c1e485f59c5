/**
 * The outline of one repeat of a regular pattern. Where two repeats from different places meet, a seam shows least if
 * it runs where all repeats look alike: along the mortar, and not across a joint that wanders or a brick of its own tone.
 */
import type { Contrasts } from "./lattice.ts";

/** A wave's phase, in cycles, at any point of the full-size picture. */
export type Phase = (x: number, y: number) => number;

/** For a point with two phases: the cycles of each wave from the middle of its repeat. */
export type UnitCell = (first: number, second: number) => [number, number];

/** The steps of each phase. */
const STEPS = 32;

function stepOf(phase: number): number {
  return Math.floor(phase * STEPS) & STEPS - 1;
}

/** The bin at some steps from another, around the ends of both phases. */
function binBeside(bin: number, [along, across]: readonly number[]): number {
  return (Math.floor(bin / STEPS) + across & STEPS - 1) * STEPS + (bin + along & STEPS - 1);
}

const NEIGHBOURS = [[1, 0], [-1, 0], [0, 1], [0, -1]];

/** For each pair of steps: how much the repeats differ there, and beside it. */
function variances(
  { width, values, known }: Contrasts,
  resolution: number,
  [first, second]: readonly Phase[],
): Float64Array {
  const [counts, sums, squares] = [0, 1, 2].map(() => new Float64Array(STEPS * STEPS));
  values.forEach((value, at) => {
    const x = at % width / resolution;
    const y = Math.floor(at / width) / resolution;
    const bin = stepOf(second(x, y)) * STEPS + stepOf(first(x, y));
    counts[bin] += known[at];
    sums[bin] += value;
    squares[bin] += value * value;
  });
  return counts.map((_, bin) => {
    const near = [bin, ...NEIGHBOURS.map((step) => binBeside(bin, step))].filter((other) => counts[other]);
    const spread = near.reduce((sum, other) => sum + squares[other] - sums[other] ** 2 / counts[other], 0);
    return spread / (near.reduce((sum, other) => sum + counts[other], 0) || 1);
  });
}

/**
 * Grows a repeat from where the repeats differ most, always into the bin that differs most. What is left to the last,
 * and so becomes its outline, is where they agree.
 */
export function unitCellOf(contrasts: Contrasts, resolution: number, phases: readonly Phase[]): UnitCell {
  const variance = variances(contrasts, resolution, phases);
  const middle = variance.indexOf(Math.max(...variance));
  const offsets = new Map<number, number[]>([[middle, [0, 0]]]);
  const frontier = [middle];
  while (frontier.length) {
    const next = frontier.reduce((best, bin, i) => variance[bin] > variance[frontier[best]] ? i : best, 0);
    const [bin] = frontier.splice(next, 1);
    const [along, across] = offsets.get(bin)!;
    for (const step of NEIGHBOURS) {
      const beside = binBeside(bin, step);
      if (offsets.has(beside)) continue;
      offsets.set(beside, [along + step[0], across + step[1]]);
      frontier.push(beside);
    }
  }
  return (first, second) => {
    const [along, across] = offsets.get(stepOf(second) * STEPS + stepOf(first))!;
    const within = (phase: number): number => phase * STEPS - Math.floor(phase * STEPS);
    return [(along + within(first)) / STEPS, (across + within(second)) / STEPS];
  };
}
