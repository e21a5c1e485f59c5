import type { Image } from "../../image/image.ts";
import { gaussian, seededRandom } from "../../image/random.ts";

/** The side of a sample. All lengths in these scripts are in its pixels. */
const SIZE = 256;
/** The scene is drawn this far past each edge, so that shadows fall in from outside and the sample does not tile. */
const MARGIN = 24;
/** The side of the scene. */
export const EXTENT = SIZE + 2 * MARGIN;
/** Points drawn along one pixel. */
export const FINE = 3;
/** Points along the side of the scene. */
export const SIDE = EXTENT * FINE;

/** Red, green and blue, in linear light. */
export type Colour = readonly [number, number, number];

/** A colour written as 0xRRGGBB, in linear light. */
export function colour(hex: number): Colour {
  const linear = (shift: number): number => ((hex >> shift & 255) / 255) ** 2.2;
  return [linear(16), linear(8), linear(0)];
}

/** A value for every point of the scene. */
export function field(valueAt: (x: number, y: number, index: number) => number): Float32Array {
  return new Float32Array(SIDE * SIDE).map((_, i) => valueAt(i % SIDE / FINE, Math.floor(i / SIDE) / FINE, i));
}

/** Visits the points of the scene in the square that reaches `reach` from a centre, with their offsets from it. */
export function around(x: number, y: number, reach: number, visit: (i: number, dx: number, dy: number) => void): void {
  const from = (centre: number): number => Math.max(0, Math.ceil((centre - reach) * FINE));
  const to = (centre: number): number => Math.min(SIDE - 1, (centre + reach) * FINE);
  for (let row = from(y); row <= to(y); row++) {
    for (let column = from(x); column <= to(x); column++) visit(row * SIDE + column, column / FINE - x, row / FINE - y);
  }
}

/** Rises smoothly from 0 at `from` to 1 at `to`. */
export function smoothstep(from: number, to: number, value: number): number {
  const t = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return t * t * (3 - 2 * t);
}

const lattice = new Float32Array(256 * 256).map(((random) => () => 2 * random() - 1)(seededRandom(0)));

/** Smooth noise between −1 and 1, with features one unit apart. Each octave adds finer and fainter detail. */
export function noise(x: number, y: number, octaves = 1): number {
  const left = Math.floor(x), top = Math.floor(y), u = smoothstep(0, 1, x - left), v = smoothstep(0, 1, y - top);
  const x0 = left & 255, x1 = left + 1 & 255, y0 = (top & 255) << 8, y1 = (top + 1 & 255) << 8;
  const value = (1 - v) * ((1 - u) * lattice[y0 + x0] + u * lattice[y0 + x1]) +
    v * ((1 - u) * lattice[y1 + x0] + u * lattice[y1 + x1]);
  // Turning each octave hides the lattice.
  return octaves > 1 ? 0.7 * value + 0.5 * noise(1.6 * x - 1.2 * y + 17, 1.2 * x + 1.6 * y + 5, octaves - 1) : value;
}

/** A nearly Gaussian blur, as three box filters each way. */
export function blur(values: Float32Array, radius: number): Float32Array {
  const reach = Math.max(1, Math.round(radius * FINE));
  for (let pass = 0; pass < 6; pass++) {
    const turned = new Float32Array(values.length);
    for (let y = 0; y < SIDE; y++) {
      const at = (x: number): number => values[y * SIDE + Math.min(SIDE - 1, Math.max(0, x))];
      let sum = 0;
      for (let x = -reach - 1; x < reach; x++) sum += at(x);
      for (let x = 0; x < SIDE; x++) {
        turned[x * SIDE + y] = (sum += at(x + reach) - at(x - reach - 1)) / (2 * reach + 1);
      }
    }
    values = turned;
  }
  return values;
}

/** The camera: averages the light on each pixel, adds sensor noise, rolls highlights off and applies gamma. */
export function photograph(light: Float32Array[], exposure: number): Image {
  const random = seededRandom(1);
  const planes = light.map((plane) =>
    new Float32Array(SIZE * SIZE).map((_, i) => {
      const corner = ((Math.floor(i / SIZE) + MARGIN) * SIDE + i % SIZE + MARGIN) * FINE;
      let sum = 0;
      for (let y = 0; y < FINE; y++) for (let x = 0; x < FINE; x++) sum += plane[corner + y * SIDE + x];
      const level = Math.tanh(Math.max(0, exposure * sum / FINE ** 2)) ** (1 / 2.2);
      return Math.min(1, Math.max(0, level + 0.003 * gaussian(random)));
    })
  );
  return { width: SIZE, height: SIZE, planes };
}
