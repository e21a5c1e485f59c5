/**
 * Where each pixel lies in a regular pattern's cell, as the phases of its waves. Patches that are matched in phase
 * keep courses straight across any distance, which patches alone cannot see.
 */
import type { Size, State } from "../../engine/plugin_api.ts";
import { type Contrasts, contrastsOf, findPattern, type Pattern, type Vector } from "./lattice.ts";
import type { Pyramid } from "./pyramid.ts";
import { type Phase, type UnitCell, unitCellOf } from "./unit_cell.ts";

/** A pattern at full size, and the phases of its waves in each reference, and on the canvas. */
export interface Rhythm extends Pattern {
  readonly references: readonly (readonly Phase[])[];
  readonly canvas: readonly Phase[];
  /** The longest wave's length. */
  readonly period: number;
  /** Where there are two waves. */
  readonly unitCell?: UnitCell;
}

/** A pattern is looked for in the finest level that has no more pixels than this. */
const MOST_STUDIED = 400 * 400;

/** It is also looked for in coarser levels, down to this side. */
const LEAST_STUDIED_SIDE = 48;

/** A wave's drift is measured in at most this many blocks along a side. */
const MOST_BLOCKS = 48;

/** A reference follows the first's rhythm if its waves have at least this share of their strength there. */
const LEAST_STRENGTH = 0.5;

/** What shear costs against stretch, when a lattice is fitted to the canvas. A leaning joint shows; a longer brick does not. */
const SHEAR_COST = 16;

/** A lattice that must be strained more than this to fit the canvas is let go. */
const MOST_STRAIN = 0.35;

function studiedResolution({ width, height }: Size): number {
  return 2 ** -Math.max(0, Math.ceil(Math.log2(width * height / MOST_STUDIED) / 2));
}

/** Weights that rise over `reach` samples from each end. A sudden end would let the pattern's other waves leak in. */
function taper(length: number, reach: number): Float64Array {
  return Float64Array.from({ length }, (_, i) => {
    const along = Math.min(1, Math.min(i + 0.5, length - i - 0.5) / Math.min(reach, length / 2));
    return Math.sin(along * Math.PI / 2) ** 2;
  });
}

/** Smooths a grid along one axis, with a window whose tails are long enough to bridge any hole. */
function smoothed(values: Float64Array, length: number, step: number, reach: number): Float64Array {
  const window = Float64Array.from({ length }, (_, distance) => 1 / (1 + (distance / reach) ** 2) ** 2);
  return values.map((_, at) => {
    const place = Math.floor(at / step) % length;
    let sum = 0;
    for (let other = 0; other < length; other++) {
      sum += window[Math.abs(other - place)] * values[at + (other - place) * step];
    }
    return sum;
  });
}

/**
 * A wave as it runs through one picture, which perspective or a mason's hand makes drift. `wave` is in cycles per pixel
 * of the full size, and the drift is smooth over `period` of those pixels.
 */
function follow(
  contrasts: Contrasts,
  resolution: number,
  wave: Vector,
  period: number,
): { phase: Phase; strength: number } {
  const { width, height, values, known } = contrasts;
  const side = Math.ceil(Math.max(width, height) / MOST_BLOCKS);
  const columns = Math.ceil(width / side);
  const rows = Math.ceil(height / side);
  const sums = [0, 1, 2].map(() => new Float64Array(columns * rows));
  const [across, down] = [width, height].map((length) => taper(length, 2 * period * resolution));
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const angle = 2 * Math.PI * (wave.x * x + wave.y * y) / resolution;
      const block = Math.floor(y / side) * columns + Math.floor(x / side);
      const weight = across[x] * down[y];
      sums[0][block] += weight * values[at] * Math.cos(angle);
      sums[1][block] -= weight * values[at] * Math.sin(angle);
      sums[2][block] += weight * known[at];
    }
  }
  const reach = 1.5 * Math.max(1, period * resolution / side);
  const [re, im, counts] = sums.map((grid) => smoothed(smoothed(grid, columns, 1, reach), rows, columns, reach));
  const drift = re.map((_, block) => Math.atan2(im[block], re[block]) / (2 * Math.PI));
  const strength = re.reduce((sum, _, block) => sum + Math.hypot(re[block], im[block]) / counts[block], 0) / re.length;
  const blockAt = (place: number, count: number): number =>
    Math.max(0, Math.min(count - 1, Math.floor(place * resolution / side)));
  const phase: Phase = (x, y) => wave.x * x + wave.y * y + drift[blockAt(y, rows) * columns + blockAt(x, columns)];
  return { phase, strength };
}

/** The waves near one that fit a whole number of times each way into a canvas. */
function fitting(wave: Vector, { width, height }: Size): Vector[] {
  const near = (cycles: number): number[] => [-1, 0, 1].map((more) => Math.round(cycles) + more);
  return near(wave.x * width).flatMap((x) => near(wave.y * height).map((y) => ({ x: x / width, y: y / height })));
}

/** How far the map that turns some waves into others is from leaving the picture as it is. */
function strainOf([a, b]: readonly Vector[], [p, q]: readonly Vector[]): number {
  if (!b) {
    const square = a.x * a.x + a.y * a.y;
    const stretch = (a.x * p.x + a.y * p.y) / square - 1;
    const turn = (a.x * p.y - a.y * p.x) / square;
    return Math.sqrt(stretch ** 2 + SHEAR_COST * turn ** 2);
  }
  const area = a.x * b.y - a.y * b.x;
  const stretches = [(b.y * p.x - a.y * q.x) / area - 1, (a.x * q.y - b.x * p.y) / area - 1];
  const shears = [(b.y * p.y - a.y * q.y) / area, (a.x * q.x - b.x * p.x) / area];
  return Math.sqrt(Math.hypot(...stretches) ** 2 + SHEAR_COST * Math.hypot(...shears) ** 2);
}

/** The waves, strained as little as can be so that they repeat with the canvas. */
export function fitToCanvas(waves: readonly Vector[], canvas: Size): readonly Vector[] | undefined {
  const [firsts, seconds] = waves.map((wave) => fitting(wave, canvas));
  const choices = firsts.flatMap((first) => seconds ? seconds.map((second) => [first, second]) : [[first]]);
  const best = choices.reduce((best, choice) => strainOf(waves, choice) < strainOf(waves, best) ? choice : best);
  return strainOf(waves, best) <= MOST_STRAIN ? best : undefined;
}

/** The rhythm of some references, if they share one. A `given` picture on the canvas sets the phases there. */
export function rhythmOf(state: State, references: readonly Pyramid[], given?: Pyramid): Rhythm | undefined {
  const resolution = studiedResolution(references[0].sample);
  const contrasts = (pyramid: Pyramid): Contrasts => contrastsOf(pyramid.at(resolution), state.basis);
  const first = contrasts(references[0]);
  const coarser = [2, 4].map((by) => references[0].at(resolution / by))
    .filter(({ width, height }) => Math.min(width, height) >= LEAST_STUDIED_SIDE);
  const pattern = findPattern(state, [first, ...coarser.map((level) => contrastsOf(level, state.basis))]);
  const waves = pattern.waves.map(({ x, y }) => ({ x: x * resolution, y: y * resolution }));
  if (!waves.length) return undefined;

  const period = Math.max(...waves.map(({ x, y }) => 1 / Math.hypot(x, y)));
  const followAll = (picture: Contrasts): ReturnType<typeof follow>[] =>
    waves.map((wave) => follow(picture, resolution, wave, period));
  const followed = [first, ...references.slice(1).map(contrasts)].map(followAll);
  const shared = followed.every((own) =>
    own.every(({ strength }, i) => strength >= LEAST_STRENGTH * followed[0][i].strength)
  );
  const canvas = given
    ? followAll(contrasts(given)).map(({ phase }) => phase)
    : fitToCanvas(waves, state.size)?.map((wave): Phase => (x, y) => wave.x * x + wave.y * y);
  if (!shared || !canvas) return undefined;
  const phases = followed.map((own) => own.map(({ phase }) => phase));
  const unitCell = waves.length > 1 ? unitCellOf(first, resolution, phases[0]) : undefined;
  return { waves, isStrict: pattern.isStrict, references: phases, canvas, period, unitCell };
}
