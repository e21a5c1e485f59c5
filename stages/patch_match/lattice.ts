/** Finds the plane waves that a regular pattern repeats with: two for bricks or tiles, and one for mere courses. */
import type { Size, State } from "../../engine/plugin_api.ts";
import type { Level } from "./pyramid.ts";

/** A step in pixels, or a plane wave in cycles per pixel. */
export interface Vector {
  readonly x: number;
  readonly y: number;
}

/** A picture's contrasts, which are 0 where it is not known. */
export interface Contrasts extends Size {
  readonly values: Float32Array;
  readonly known: Float32Array;
}

/** How a picture repeats. */
export interface Pattern {
  /** In cycles per pixel. It has none if it is not regular. */
  readonly waves: readonly Vector[];
  /** Its repeats are so alike that a line runs true through all of them. */
  readonly isStrict: boolean;
}

/** A shift, and the correlation of the picture with itself under it. */
interface Peak extends Vector {
  readonly height: number;
}

/** Tones that change more slowly than over this share of the short side are light, not pattern. */
const LIGHT_SHARE = 1 / 10;

/** A lattice's steps correlate at least this well. In a picture of few pixels chance does, so there it takes more. */
const LEAST_CORRELATION = 0.3;
const LEAST_CORRELATION_IF_SMALL = 0.35;
const SMALL_SIDE = 100;

/** The steps of a strict pattern correlate at least this well. */
const STRICT_CORRELATION = 0.75;

/** A wave with less than this share of the contrast is not there: the steps were along stripes. */
const LEAST_WAVE_SHARE = 5e-4;

/** A step is at least this share of the best peak's height: a lower one is a lesser likeness inside the cell. */
const NEARLY_THE_BEST = 0.7;

/** The correlation falls by this share of a peak's height on the way to it. It does not along a stripe. */
const LEAST_DIP = 0.15;

/** Two steps span a cell if the sine of their angle is over this. */
const LEAST_SINE = 0.2;

/** Shifts are tried up to this share of each side, so that enough of the picture overlaps. */
const LONGEST_SHIFT = 0.55;

/** A correlation over less of the picture than this counts for less. */
const LEAST_OVERLAP = 1 / 8;

/** Courses are a wave of at least this many cycles that holds this share of the contrast. */
const LEAST_COURSES = 6;
const LEAST_COURSE_SHARE = 0.1;

/** The sum over a square of side 2·radius + 1 around each pixel, as far as it lies in the picture. */
function boxSums(plane: Float32Array, { width, height }: Size, radius: number): Float32Array {
  let sums = plane;
  for (const [length, step, lines, jump] of [[width, 1, height, width], [height, width, width, 1]]) {
    const from = sums;
    sums = new Float32Array(from.length);
    for (let start = 0; start < lines * jump; start += jump) {
      let sum = 0;
      for (let i = -radius; i < length; i++) {
        if (i + radius < length) sum += from[start + (i + radius) * step];
        if (i >= 0) sums[start + i * step] = sum;
        if (i >= radius) sum -= from[start + (i - radius) * step];
      }
    }
  }
  return sums;
}

/** A level's strongest component less its light, and softly limited so that a few strong marks do not decide. */
export function contrastsOf(level: Level, component: Float64Array): Contrasts {
  const { width, height, channels } = level;
  const known = level.known?.map((share) => Number(share > 0.99)) ?? new Float32Array(width * height).fill(1);
  const values = new Float32Array(known.length);
  channels.forEach((plane, c) => {
    for (let at = 0; at < values.length; at++) values[at] += known[at] * component[c] * plane[at];
  });
  const radius = Math.ceil(LIGHT_SHARE * Math.min(width, height));
  const sums = boxSums(values, level, radius);
  const counts = boxSums(known, level, radius);
  let energy = 0;
  let pixels = 0;
  for (let at = 0; at < values.length; at++) {
    values[at] = known[at] && values[at] - sums[at] / counts[at];
    energy += values[at] * values[at];
    pixels += known[at];
  }
  for (let at = 0; energy > 0 && at < values.length; at++) {
    values[at] /= Math.sqrt(values[at] * values[at] + 2 * energy / pixels);
  }
  return { width, height, values, known };
}

/** The power at each frequency of a plane that lies in the corner of a larger grid. */
function powerOn(state: State, plane: Float32Array, size: Size, grid: Size): Float32Array {
  const re = new Float32Array(grid.width * grid.height);
  const im = new Float32Array(re.length);
  for (let y = 0; y < size.height; y++) re.set(plane.subarray(y * size.width, (y + 1) * size.width), y * grid.width);
  state.fft(re, im, grid);
  for (let at = 0; at < re.length; at++) re[at] = re[at] * re[at] + im[at] * im[at];
  return re;
}

/** A picture's power at any frequency, and its correlation with itself under any shift. */
class Likeness {
  readonly grid: Size;
  readonly power: Float32Array;
  readonly totalPower: number;
  readonly #correlations: Float32Array;

  constructor(state: State, readonly contrasts: Contrasts) {
    // Room for the longest shift, so that nothing wraps around, in steps that suit the FFT.
    const padded = (side: number): number => 64 * Math.ceil((side * (1 + LONGEST_SHIFT) + 2) / 64);
    this.grid = { width: padded(contrasts.width), height: padded(contrasts.height) };
    this.power = powerOn(state, contrasts.values, contrasts, this.grid);
    this.totalPower = this.power.reduce((sum, power) => sum + power);
    const products = this.power.slice();
    const overlaps = powerOn(state, contrasts.known, contrasts, this.grid);
    // Both are real and even, so one transform gives the autocorrelation of each.
    state.fft(products, overlaps, this.grid, true);
    const variance = products[0] / overlaps[0];
    const leastOverlap = LEAST_OVERLAP * overlaps[0];
    for (let at = 0; at < products.length; at++) products[at] /= variance * Math.max(overlaps[at], leastOverlap);
    this.#correlations = products;
  }

  indexOf(x: number, y: number): number {
    const { width, height } = this.grid;
    const column = Math.round(x) | 0;
    const row = Math.round(y) | 0;
    return (row + height) % height * width + (column + width) % width;
  }

  reaches({ x, y }: Vector): boolean {
    return Math.abs(x) <= LONGEST_SHIFT * this.contrasts.width && Math.abs(y) <= LONGEST_SHIFT * this.contrasts.height;
  }

  correlation(x: number, y: number): number {
    return this.#correlations[this.indexOf(x, y)];
  }
}

/** Where a parabola through three values, one step apart, has its top. */
function summit(before: number, top: number, after: number): number {
  return (after - before) / (2 * (2 * top - before - after)) || 0;
}

/** The shifts of one half plane under which the picture is most like itself, the shortest first. */
function peaksOf(likeness: Likeness): Peak[] {
  const { width, height } = likeness.contrasts;
  const least = Math.min(width, height) < SMALL_SIDE ? LEAST_CORRELATION_IF_SMALL : LEAST_CORRELATION;
  const peaks: Peak[] = [];
  const across = Math.floor(LONGEST_SHIFT * width);
  for (let y = 0; y <= LONGEST_SHIFT * height; y++) {
    for (let x = y ? -across : 1; x <= across; x++) {
      const top = likeness.correlation(x, y);
      if (!(top >= least)) continue;
      if (likeness.correlation(x - 1, y) > top || likeness.correlation(x + 1, y) > top) continue;
      const around = [-1, 0, 1].flatMap((dy) => [-1, 0, 1].map((dx) => likeness.correlation(x + dx, y + dy)));
      if (around.some((value) => value > top)) continue;
      const onTheWay = [1 / 3, 1 / 2].map((share) => likeness.correlation(share * x, share * y));
      if (Math.min(...onTheWay) > (1 - LEAST_DIP) * top) continue;
      peaks.push({ x: x + summit(around[3], top, around[5]), y: y + summit(around[1], top, around[7]), height: top });
    }
  }
  return peaks.sort((a, b) => Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y));
}

function cross(a: Vector, b: Vector): number {
  return a.x * b.y - a.y * b.x;
}

/** m·a + n·b. */
function combination(m: number, a: Vector, n: number, b: Vector): Vector {
  return { x: m * a.x + n * b.x, y: m * a.y + n * b.y };
}

/** The two shortest steps of the lattice, if there is one. */
function stepsOf(likeness: Likeness): [Peak, Peak] | undefined {
  const all = peaksOf(likeness);
  const best = Math.max(...all.map(({ height }) => height));
  const peaks = all.filter(({ height }) => height >= NEARLY_THE_BEST * best);
  const [first] = peaks;
  const second = peaks.find((peak) =>
    Math.abs(cross(first, peak)) > LEAST_SINE * Math.hypot(first.x, first.y) * Math.hypot(peak.x, peak.y)
  );
  if (!second) return undefined;
  const diagonals = [1, -1].map((sign) => combination(1, first, sign, second)).filter((step) => likeness.reaches(step));
  const isRepeated = ({ x, y }: Vector): boolean => likeness.correlation(x, y) >= NEARLY_THE_BEST * LEAST_CORRELATION;
  return diagonals.some(isRepeated) ? [first, second] : undefined;
}

/** The share of the picture's contrast that lies near one wave. */
function shareOf(likeness: Likeness, wave: Vector): number {
  const { grid, power } = likeness;
  let sum = 0;
  for (let dy = -1; dy <= 1; dy++) {
    for (let dx = -1; dx <= 1; dx++) {
      sum += power[likeness.indexOf(wave.x * grid.width + dx, wave.y * grid.height + dy)];
    }
  }
  // The wave's mirror image holds as much again.
  return 2 * sum / likeness.totalPower;
}

/** Two waves whose phases fix a place in the lattice's cell. A pattern's symmetry may cancel some, so it takes strong ones. */
function wavesOf(likeness: Likeness, [first, second]: [Vector, Vector]): Vector[] {
  const area = cross(first, second);
  const a = { x: second.y / area, y: -second.x / area };
  const b = { x: -first.y / area, y: first.x / area };
  const orders = [[1, 0], [0, 1], [1, 1], [1, -1], [2, 1], [2, -1], [1, 2], [1, -2]];
  const pairs = orders.flatMap(([m, n], i) =>
    orders.slice(0, i).filter(([p, q]) => Math.abs(m * q - n * p) === 1).map(([p, q]) => [
      combination(p, a, q, b),
      combination(m, a, n, b),
    ])
  );
  const weakest = (pair: Vector[]): number => Math.min(...pair.map((wave) => shareOf(likeness, wave)));
  const best = pairs.reduce((best, pair) => weakest(pair) > weakest(best) ? pair : best);
  return weakest(best) >= LEAST_WAVE_SHARE ? best : [];
}

/** The one wave of a pattern that lies in courses, if it does. */
function coursesOf(likeness: Likeness): Vector[] {
  const { grid, power, contrasts } = likeness;
  let top = { x: 0, y: 0, power: 0 };
  for (let y = 0; y < grid.height / 2; y++) {
    for (let x = 1 - grid.width / 2; x < grid.width / 2; x++) {
      const here = power[likeness.indexOf(x, y)];
      if (here <= top.power) continue;
      const cycles = Math.hypot(x * contrasts.width / grid.width, y * contrasts.height / grid.height);
      if (cycles >= LEAST_COURSES) top = { x, y, power: here };
    }
  }
  const near = (dx: number, dy: number): number => Math.sqrt(power[likeness.indexOf(top.x + dx, top.y + dy)]);
  const wave = {
    x: (top.x + summit(near(-1, 0), near(0, 0), near(1, 0))) / grid.width,
    y: (top.y + summit(near(0, -1), near(0, 0), near(0, 1))) / grid.height,
  };
  return top.power && shareOf(likeness, wave) >= LEAST_COURSE_SHARE ? [wave] : [];
}

/**
 * A picture's pattern. Grain and perspective hide a lattice at a fine size, so it is looked for in each of `halvings`:
 * the picture, then that halved, and so on.
 */
export function findPattern(state: State, halvings: readonly Contrasts[]): Pattern {
  let courses: Vector[] | undefined;
  for (const [times, contrasts] of halvings.entries()) {
    const likeness = new Likeness(state, contrasts);
    const steps = stepsOf(likeness);
    const waves = steps ? wavesOf(likeness, steps) : [];
    if (steps && waves.length) {
      const isStrict = steps.every(({ height }) => height >= STRICT_CORRELATION);
      return { waves: waves.map(({ x, y }) => ({ x: x / 2 ** times, y: y / 2 ** times })), isStrict };
    }
    courses ??= coursesOf(likeness);
  }
  return { waves: courses ?? [], isStrict: false };
}
