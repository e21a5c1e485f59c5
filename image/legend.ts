/** The colours that stand for the regions of a guide, and how much of each region a pixel is. */
import type { Image } from "./image.ts";

/** Red, green and blue, each times alpha, and then alpha. So all that is transparent is one colour. */
export type Colour = readonly number[];

/** What the colours of a guide mean. */
export interface Legend {
  /** One for each region. */
  readonly colours: readonly Colour[];
  /** They are labels, each painted flat, and not steps along a soft range. */
  readonly isPainted: boolean;
}

/** About how many pixels of each guide its colours are found from. */
const SAMPLES = 1 << 14;

/** Colours this near are the same paint, and those within the second distance are no other paint. */
const SAME_PAINT = 0.04;
const NEAR_PAINT = 0.1;

/** A label covers at least this share of a guide. */
const LEAST_LABEL = 0.003;

/** A guide is painted if this share of it is flat, and this share of that lies in labels. */
const LEAST_FLAT = 0.3;
const LEAST_LABELLED = 0.85;

/** A label holds at least this share of all that is near it. A stretch of a ramp holds under half. */
const LEAST_PEAK = 0.6;

/** The regions that soft greys and soft colours are cut into, and the least share of one. */
const SOFT_GREYS = 4;
const SOFT_COLOURS = 6;
const LEAST_STEP = 0.01;
const CLUSTER_ROUNDS = 8;

/** A pixel that is this share of the way from one label to another is still all the first: JPEG's ringing. */
const RINGING = 0.12;

/** Colours that agree to this many steps on each channel are weighed once. */
const COLOUR_STEPS = 127;

/** The colour of a pixel. */
export function colourAt({ planes }: Image, at: number): Colour {
  const alpha = planes.length % 2 ? 1 : planes[planes.length - 1][at];
  const step = planes.length < 3 ? 0 : 1;
  return [alpha * planes[0][at], alpha * planes[step][at], alpha * planes[2 * step][at], alpha];
}

function distance(a: Colour, b: Colour): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 + (a[3] - b[3]) ** 2);
}

function meanOf(colours: readonly Colour[]): Colour {
  return colours[0].map((_, c) => colours.reduce((sum, colour) => sum + colour[c], 0) / colours.length);
}

function keyOf(colour: Colour, steps: number): number {
  return colour.reduce((key, value) => key * (steps + 1) + Math.round(steps * value), 0);
}

/** Pixels from all over a guide, and those of them that are like their neighbours. */
function samplesOf(guide: Image): { all: Colour[]; flat: Colour[] } {
  const { width, height } = guide;
  const stride = Math.ceil(Math.sqrt(width * height / SAMPLES));
  const all: Colour[] = [];
  const flat: Colour[] = [];
  for (let y = 0; y < height; y += stride) {
    for (let x = 0; x < width; x += stride) {
      const colour = colourAt(guide, y * width + x);
      const neighbours = [y * width + Math.min(x + 1, width - 1), Math.min(y + 1, height - 1) * width + x];
      all.push(colour);
      // In a guide of a few pixels, each is a patch of paint.
      const isTiny = width * height <= 1 / LEAST_LABEL;
      if (isTiny || neighbours.every((at) => distance(colourAt(guide, at), colour) < SAME_PAINT)) flat.push(colour);
    }
  }
  return { all, flat };
}

/** The colours that many flat pixels have, the commonest first, and how many have any of them. */
function labelsOf(flat: readonly Colour[], least: number): { labels: Colour[]; labelled: number } {
  const labels: Colour[] = [];
  let labelled = 0;
  let left = flat;
  while (left.length) {
    const bins = [...Map.groupBy(left, (colour) => keyOf(colour, 1 / SAME_PAINT)).values()];
    const fullest = bins.reduce((a, b) => b.length > a.length ? b : a);
    if (fullest.length < least / 2) break;
    const label = meanOf(fullest);
    const same = left.filter((colour) => distance(colour, label) < SAME_PAINT).length;
    const others = left.filter((colour) => distance(colour, label) >= NEAR_PAINT);
    if (same >= least && same >= LEAST_PEAK * (left.length - others.length)) {
      labels.push(label);
      labelled += same;
    }
    left = others;
  }
  return { labels, labelled };
}

function nearestOf(colours: readonly Colour[], colour: Colour): number {
  const distances = colours.map((other) => distance(other, colour));
  return distances.indexOf(Math.min(...distances));
}

/** Lloyd's k-means, from seeds that each lie farthest from those before. */
function stepsOf(all: readonly Colour[]): Colour[] {
  const isGrey = all.every(([red, green, blue]) => Math.abs(red - green) + Math.abs(green - blue) < NEAR_PAINT);
  let steps = [all[0]];
  while (steps.length < (isGrey ? SOFT_GREYS : SOFT_COLOURS)) {
    const gaps = all.map((colour) => distance(colour, steps[nearestOf(steps, colour)]));
    steps.push(all[gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)))]);
  }
  for (let round = 0; round < CLUSTER_ROUNDS; round++) {
    const clusters = [...Map.groupBy(all, (colour) => nearestOf(steps, colour)).values()];
    const least = round === CLUSTER_ROUNDS - 1 ? LEAST_STEP * all.length : 0;
    steps = clusters.filter(({ length }) => length >= least).map(meanOf);
  }
  return steps;
}

/** The legend that some guides share, from the darkest colour to the lightest. */
export function legendOf(guides: readonly Image[]): Legend {
  const samples = guides.map(samplesOf);
  const all = samples.flatMap(({ all }) => all);
  const flat = samples.flatMap(({ flat }) => flat);
  const { labels, labelled } = labelsOf(flat, LEAST_LABEL * all.length / guides.length);
  const isPainted = flat.length >= LEAST_FLAT * all.length && labelled >= LEAST_LABELLED * flat.length;
  const lightness = (colour: Colour): number => colour.reduce((sum, value) => sum + value);
  return { colours: (isPainted ? labels : stepsOf(all)).sort((a, b) => lightness(a) - lightness(b)), isPainted };
}

/** A colour as a mix of two of a legend's. */
export interface Mix {
  readonly first: number;
  readonly second: number;
  /** The share of the second. */
  readonly along: number;
  /** How far the colour lies from that mix. */
  readonly miss: number;
}

function mixOf(colours: readonly Colour[], first: number, second: number, colour: Colour): Mix {
  const [from, to] = [colours[first], colours[second]];
  const ahead = colour.reduce((sum, value, c) => sum + (value - from[c]) * (to[c] - from[c]), 0);
  const along = Math.min(1, Math.max(0, ahead / distance(from, to) ** 2));
  return { first, second, along, miss: distance(colour, from.map((value, c) => value + along * (to[c] - value))) };
}

/** The mix of two colours that comes nearest. Of mixes that do about as well, it takes that of the closest pair. */
export function nearestMix(colours: readonly Colour[], colour: Colour): Mix {
  const mixes = colours.flatMap((_, second) =>
    Array.from({ length: second }, (_, first) => mixOf(colours, first, second, colour))
  );
  const cost = ({ first, second, miss }: Mix): number =>
    Math.hypot(miss, SAME_PAINT) + SAME_PAINT / 4 * distance(colours[first], colours[second]);
  return mixes.reduce((best, mix) => cost(mix) < cost(best) ? mix : best);
}

/** What lies under a guide of strokes on a transparent layer: the first of the colours that it uses least. */
function groundOf(guide: Image, colours: readonly Colour[]): Colour {
  const strokes = samplesOf(guide).all.filter((colour) => colour[3] > 1 - SAME_PAINT);
  const nearest = strokes.map((colour) => nearestOf(colours, colour));
  const uses = colours.map((_, label) => nearest.filter((own) => own === label).length);
  return colours[uses.indexOf(Math.min(...uses))];
}

/** A guide's regions, which sum to one at each pixel, and how far each pixel lies from any mix of the legend's. */
export function weigh(guide: Image, { colours, isPainted }: Legend): { regions: Float32Array[]; misses: Float32Array } {
  const misses = new Float32Array(guide.width * guide.height);
  const regions = colours.map(() => new Float32Array(misses.length));
  const isOpaque = colours.every((colour) => colour[3] > 1 - SAME_PAINT);
  const ground = isOpaque && guide.planes.length % 2 === 0 ? groundOf(guide, colours) : undefined;
  const seen = (colour: Colour): Colour =>
    ground ? colour.map((value, c) => value + (1 - colour[3]) * ground[c]) : colour;
  const ringing = isPainted ? RINGING : 0;
  const mixes = new Map<number, Mix>();
  for (let at = 0; at < misses.length; at++) {
    const colour = colourAt(guide, at);
    const key = keyOf(colour, COLOUR_STEPS);
    if (!mixes.has(key)) mixes.set(key, nearestMix(colours, seen(colour)));
    const { first, second, along, miss } = mixes.get(key)!;
    const share = Math.min(1, Math.max(0, (along - ringing) / (1 - 2 * ringing)));
    regions[first][at] = 1 - share;
    regions[second][at] = share;
    misses[at] = miss;
  }
  return { regions, misses };
}
