/** A reference at any share of its size. Pixel (x, y) of a level lies at (x, y) / resolution, as the canvas's do. */
import type { Sample, Size } from "../../engine/plugin_api.ts";

/** A reference at one size. */
export interface Level extends Size {
  readonly channels: readonly Float32Array[];
  /** How rough the full-size picture is around each pixel. At full size the channels show that, and it is absent. */
  readonly grain?: Float32Array;
  /** The share of each pixel that may be used. Default: all. */
  readonly known?: Float32Array;
  /** Under a guide: the share that each region has of each pixel. */
  readonly regions?: readonly Float32Array[];
}

/** An index, reflected at the ends of a line of `length` samples. */
export function reflected(index: number, length: number): number {
  if (index >= 0 && index < length) return index;
  const turn = (index % (2 * length) + 2 * length) % (2 * length);
  return turn < length ? turn : 2 * length - 1 - turn;
}

function halvedSize({ width, height }: Size): Size {
  return { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
}

/** Every other pixel, after a [1 2 1] filter. A wider one leaves too little detail to tell coarse patches apart. */
function halved(plane: Float32Array, size: Size): Float32Array {
  const { width, height } = halvedSize(size);
  const result = new Float32Array(width * height);
  const line = new Float32Array(size.width + 2);
  for (let y = 0; y < height; y++) {
    const [above, on, below] = [-1, 0, 1].map((dy) => reflected(2 * y + dy, size.height) * size.width);
    for (let x = 0; x < size.width; x++) line[x + 1] = plane[above + x] + 2 * plane[on + x] + plane[below + x];
    line[0] = line[1];
    line[size.width + 1] = line[size.width];
    for (let x = 0; x < width; x++) result[y * width + x] = (line[2 * x] + 2 * line[2 * x + 1] + line[2 * x + 2]) / 16;
  }
  return result;
}

/** A plane at `share` of its size, which is over a half, by bilinear interpolation. */
function shrunk(plane: Float32Array, from: Size, to: Size, share: number): Float32Array {
  const result = new Float32Array(to.width * to.height);
  for (let y = 0; y < to.height; y++) {
    const top = Math.min(from.height - 2, Math.floor(y / share));
    const down = Math.min(1, y / share - top);
    for (let x = 0; x < to.width; x++) {
      const left = Math.min(from.width - 2, Math.floor(x / share));
      const across = Math.min(1, x / share - left);
      const at = top * from.width + left;
      const upper = plane[at] + across * (plane[at + 1] - plane[at]);
      const lower = plane[at + from.width] + across * (plane[at + from.width + 1] - plane[at + from.width]);
      result[y * to.width + x] = upper + down * (lower - upper);
    }
  }
  return result;
}

/** The size of the steps from each pixel to the next, along the strongest principal component. */
function grainOf({ width, height, planes }: Sample, component: Float64Array): Float32Array {
  const tones = new Float32Array(width * height);
  planes.forEach((plane, c) => {
    const share = component[c];
    for (let at = 0; at < tones.length; at++) tones[at] += share * plane[at];
  });
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const across = x + 1 < width ? Math.abs(tones[at + 1] - tones[at]) : 0;
      const down = y + 1 < height ? Math.abs(tones[at + width] - tones[at]) : 0;
      tones[at] = across + down;
    }
  }
  return tones;
}

function resized(level: Level, size: Size, resize: (plane: Float32Array) => Float32Array): Level {
  const { channels, grain, known, regions } = level;
  return {
    ...size,
    channels: channels.map(resize),
    grain: grain && resize(grain),
    known: known && resize(known),
    regions: regions?.map(resize),
  };
}

/** The levels of one reference. Each halving is made once. */
export class Pyramid {
  readonly #halvings: Level[];

  /** With `component`, the channels' strongest principal component, its levels have a grain. */
  constructor(readonly sample: Sample, private readonly component?: Float64Array) {
    const { width, height, planes, known, regions } = sample;
    this.#halvings = [{ width, height, channels: planes, known, regions }];
  }

  /** The level at a share of the full size. */
  at(resolution: number): Level {
    if (resolution === 1) return this.#halvings[0];
    const halvings = Math.floor(-Math.log2(resolution));
    const finer = this.#halved(halvings);
    const share = resolution * 2 ** halvings;
    if (share === 1) return finer;
    const size = { width: Math.ceil(finer.width * share), height: Math.ceil(finer.height * share) };
    return resized(finer, size, (plane) => shrunk(plane, finer, size, share));
  }

  #halved(times: number): Level {
    if (times === 0) return { ...this.#halvings[0], grain: this.component && grainOf(this.sample, this.component) };
    if (!this.#halvings[times]) {
      const finer = this.#halved(times - 1);
      this.#halvings[times] = resized(finer, halvedSize(finer), (plane) => halved(plane, finer));
    }
    return this.#halvings[times];
  }
}
