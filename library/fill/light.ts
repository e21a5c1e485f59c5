/** A fill follows the light around it: the shading is taken off before a window is worked, and put back after. */
import { type Shading, shadingOf } from "../../image/shading.ts";
import type { View } from "../../image/view.ts";
import type { Prepared } from "../references.ts";
import type { Frame } from "./frame.ts";
import { roughnessOf } from "./roughness.ts";
import { sampled, type Sources } from "./sources.ts";

/** Fine shading changes over this share of the picture's short side, within these bounds in pixels, and broad over so many times that. */
const SCALE_SHARE = 1 / 10;
const LEAST_SCALE = 8;
const MOST_SCALE = 64;
const BROAD = 2.5;

/**
 * Taking light off makes a picture's values more alike. Taking off what only looks like it, such as where the paint has
 * peeled, smears them. So a shading counts as light if it lowers their entropy by this much, in nats, and a fine one
 * must lower it by this much more than a broad one. An extension would draw a mistake out into streaks, so it asks more.
 */
const LEAST_GAIN = 0.1;
const LEAST_GAIN_TO_EXTEND = 0.25;

/** Light is taken to be this much brighter than it is, so that the noise in a black ground is not amplified. */
const FLARE = 0.1;

/** The entropy is taken of about this many pixels, in bins of which this many make a deviation. */
const SAMPLES = 10_000;
const BINS_IN_DEVIATION = 12;

/** The shading of one plane in one window, and its mean there. */
export interface Shade {
  readonly at: Shading;
  readonly mean: number;
  /** It is light, which scales the contrast too. In a map or a field it is only a slope. */
  readonly scalesContrast: boolean;
}

function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function entropyOf(values: readonly number[], bin: number): number {
  const counts = new Map<number, number>();
  for (const value of values) {
    // The offset keeps the levels of an 8-bit picture off the edges of the bins.
    const index = Math.floor(value / bin + 0.01);
    counts.set(index, (counts.get(index) ?? 0) + 1);
  }
  return [...counts.values()].reduce((sum, count) => sum - count / values.length * Math.log(count / values.length), 0);
}

/** How much lower the entropy of some values is without their shades. `step` is the one between their levels. */
function gainOf(values: readonly number[], shades: readonly number[], step: number): number {
  const mean = meanOf(values);
  const deviation = Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)));
  const bin = step * Math.max(1, Math.round(deviation / BINS_IN_DEVIATION / step));
  const meanShade = meanOf(shades);
  return entropyOf(values, bin) - entropyOf(values.map((value, i) => value - shades[i] + meanShade + step / 2), bin);
}

/** What changes slowly over the first reference. Each part of it is worked out when it is first needed. */
export class Light {
  readonly #scale: number;
  readonly #leastGain: number;
  readonly #shadings = new Map<string, Shading>();
  #roughness?: Shading;

  constructor(private readonly prepared: Prepared, { x, y }: Frame) {
    const side = Math.min(x.pictureLength, y.pictureLength);
    this.#scale = Math.max(LEAST_SCALE, Math.min(MOST_SCALE, SCALE_SHARE * side));
    const isExtended = x.length > x.pictureLength || y.length > y.pictureLength;
    this.#leastGain = isExtended ? LEAST_GAIN_TO_EXTEND : LEAST_GAIN;
  }

  get roughness(): Shading {
    this.#roughness ??= roughnessOf(this.prepared.references[0], this.#scale);
    return this.#roughness;
  }

  /** For each plane, its shade in the part that a window studies, if it has one. Alpha and normals have none. */
  shadesIn(studied: View): (Shade | undefined)[] {
    const pixels = this.#somePixelsOf(studied);
    let next = 0;
    return this.prepared.formats.flatMap(({ planes, normal, depth }, i) => {
      const colours = (planes < 3 ? [0] : [0, 1, 2]).map((c) => next + c);
      next += planes;
      const shades = normal ? [] : this.#shadesOf(colours, pixels, depth === 8 ? 1 / 255 : 1 / 65535);
      const scalesContrast = i === 0 && depth !== 32;
      return Array.from({ length: planes }, (_, c) => shades[c] && { ...shades[c], scalesContrast });
    });
  }

  #somePixelsOf({ columns, rows }: View): number[] {
    const [{ image, hole }] = this.prepared.references;
    const pixels: number[] = [];
    for (const y of rows) for (const x of columns) if (!hole?.[y * image.width + x]) pixels.push(y * image.width + x);
    // An odd stride does not fall in step with the rows of most pictures.
    const stride = Math.floor(pixels.length / SAMPLES) | 1;
    return pixels.filter((_, i) => i % stride === 0);
  }

  /** The shades of one picture's colours: none, or all at the scale that suits them best. */
  #shadesOf(colours: readonly number[], pixels: readonly number[], step: number): Omit<Shade, "scalesContrast">[] {
    const [{ image }] = this.prepared.references;
    let best = { shades: new Array<Omit<Shade, "scalesContrast">>(), gain: 0 };
    for (const scale of [BROAD * this.#scale, this.#scale]) {
      const tried = colours.map((c) => {
        const at = this.#shadingOf(c, scale);
        const shades = pixels.map((pixel) => at(pixel % image.width, Math.floor(pixel / image.width)));
        return { at, mean: meanOf(shades), gain: gainOf(pixels.map((pixel) => image.planes[c][pixel]), shades, step) };
      });
      const gain = meanOf(tried.map(({ gain }) => gain));
      if (gain >= best.gain + this.#leastGain) best = { shades: tried, gain };
    }
    return best.shades;
  }

  #shadingOf(plane: number, scale: number): Shading {
    const [{ image, hole }] = this.prepared.references;
    const key = `${plane} ${scale}`;
    if (!this.#shadings.has(key)) this.#shadings.set(key, shadingOf(image.planes[plane], hole, image, scale));
    return this.#shadings.get(key)!;
  }
}

function contrastUnder(value: number, { mean, scalesContrast }: Shade): number {
  return scalesContrast ? (Math.max(0, value) + FLARE) / (Math.max(0, mean) + FLARE) : 1;
}

/** Evens some planes, in place. `unread` pixels get the mean. */
export function takeShadesOff(
  planes: readonly Float32Array[],
  shades: readonly (Shade | undefined)[],
  sources: Sources,
  unread?: Float32Array,
): void {
  shades.forEach((shade, c) => {
    if (!shade) return;
    sampled(shade.at, sources).forEach((value, at) => {
      planes[c][at] = shade.mean + (unread?.[at] ? 0 : (planes[c][at] - value) / contrastUnder(value, shade));
    });
  });
}

/** The reverse. */
export function putShadesBack(
  planes: readonly Float32Array[],
  shades: readonly (Shade | undefined)[],
  sources: Sources,
): void {
  shades.forEach((shade, c) => {
    if (!shade) return;
    sampled(shade.at, sources).forEach((value, at) => {
      planes[c][at] = value + (planes[c][at] - shade.mean) * contrastUnder(value, shade);
    });
  });
}
