/** A part of a picture that has statistics of its own. The stages work on a window around it, so it costs what it covers. */
import type { Window } from "../../image/window.ts";
import { total } from "../../kernels/arrays.ts";
import type { Grid, Plane } from "../../kernels/kernels.ts";
import { fastLength } from "../../kernels/sizes.ts";
import { Domain } from "./domain.ts";
import { StoredMap } from "./feature_map.ts";
import { waveletsOf } from "./responses.ts";
import type { Workspace } from "./workspace.ts";

/** A share under this does not widen a window. */
const LEAST_SHARE = 0.01;

/** If a mask or a margin leaves less than this much of a region, the region is measured without them. */
const LEAST_LEFT = 0.05;

/** Where a window starts on one axis, and how long it is. It may wrap around. */
type Extent = [start: number, length: number];

/** The shortest stretch of a circular axis that holds all that is marked. */
function extentOf(marked: Uint8Array): Extent {
  const { length } = marked;
  let gap = 0;
  let widest: Extent = [0, 0];
  for (let at = 0; at < 2 * length; at++) {
    gap = marked[at % length] ? 0 : gap + 1;
    if (gap > widest[1]) widest = [at + 1, gap];
  }
  return [widest[0] % length, Math.max(0, length - widest[1])];
}

/** The values of a picture on a grid that is no smaller. Each half of the gap continues the border that it follows. */
function continued(values: Float32Array, from: Grid, grid: Grid, { x, y, width, height }: Window): Float32Array {
  const sourcesOn = (start: number, length: number, own: number, padded: number): Int32Array =>
    Int32Array.from({ length }, (_, i) => {
      const at = (start + i) % padded;
      return 2 * at < own + padded ? at % own : own - 1 - (padded - 1 - at) % own;
    });
  const columns = sourcesOn(x, width, from.width, grid.width);
  const part = new Float32Array(width * height);
  sourcesOn(y, height, from.height, grid.height).forEach((row, down) => {
    for (let across = 0; across < width; across++) {
      part[down * width + across] = values[row * from.width + columns[across]];
    }
  });
  return part;
}

/** A region's window on one domain. */
export class Frame {
  /** The window's own domain. Its weights are the region's shares times the weights of the whole. */
  readonly domain: Domain;
  /** The shares, scaled to a mean of 1, and the mean that they had. */
  readonly #shares: Domain;
  readonly #meanShare: number;

  constructor(whole: Domain, private readonly place: Window, shares: Float32Array) {
    const { kernels, grid } = whole;
    const size = { width: place.width, height: place.height };
    const wholeWeights = whole.readWeights(0);
    const weights = wholeWeights &&
      continued(wholeWeights, grid, grid, place).map((weight, at) => weight * shares[at]);
    this.#shares = new Domain(kernels, size, shares);
    this.#meanShare = total(shares) / shares.length;
    const isMasked = weights && total(weights) >= LEAST_LEFT * total(shares);
    this.domain = isMasked ? new Domain(kernels, size, weights) : this.#shares;
  }

  /** A new map of what the window shows of a map, or of other values on its grid. */
  cut({ label, level, plane }: StoredMap, values: Plane = plane): StoredMap {
    const part = new StoredMap(label, this.domain, level);
    this.domain.kernels.cutWindow(values, part.plane, this.place.x >> level, this.place.y >> level);
    return part;
  }

  /** Adds the region's share of the change to a map. `moved` was cut from `before`. */
  addChange(map: StoredMap, before: Plane, moved: StoredMap): void {
    const { level } = map;
    const change = { before, moved: moved.plane, shares: this.#shares.weightsAt(level)!, gain: this.#meanShare };
    this.domain.kernels.addWindow(map.planeToChange(), change, this.place.x >> level, this.place.y >> level);
  }
}

/** What a region is, at one size of the picture. */
export interface RegionShape {
  /** What its statistics are filed under. */
  readonly name: string;
  /** The pixels around it that its stages see. */
  readonly margin: number;
  /** Its share of each pixel, from 0 to 1. They are made on demand, since many regions would not fit in memory whole. */
  shares(): Float32Array;
}

/** A region of one picture, which lasts as its workspace does. */
export class Region {
  readonly name: string;
  readonly #frames = new Map<Domain, Frame>();
  #area = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly picture: Domain,
    private readonly shape: RegionShape,
  ) {
    this.name = shape.name;
  }

  /** The sum of its shares. */
  get area(): number {
    this.#area ||= total(this.shape.shares());
    return this.#area;
  }

  /** The size of its window on the picture. */
  get size(): Grid {
    return this.frameOn(this.picture).domain.grid;
  }

  /** Its window on the picture's domain, or on the padded one of a pyramid. */
  frameOn(domain: Domain): Frame {
    if (!this.#frames.has(domain)) {
      const { grid } = domain;
      const everywhere = { x: 0, y: 0, ...grid };
      const own = this.shape.shares();
      const shares = domain === this.picture ? own : continued(own, this.picture.grid, grid, everywhere);
      const window = this.#windowAround(shares, grid);
      this.#frames.set(domain, new Frame(domain, window, continued(shares, grid, grid, window)));
    }
    return this.#frames.get(domain)!;
  }

  /** A window that holds the shares and their margin, lies on the coarsest grid's samples, and has room for the scales. */
  #windowAround(shares: Float32Array, { width, height }: Grid): Window {
    const { filters, scales } = this.workspace;
    const block = 2 ** Math.max(0, ...waveletsOf(filters, scales).map(({ level }) => level));
    const columns = new Uint8Array(width);
    const rows = new Uint8Array(height);
    for (let at = 0; at < shares.length; at++) {
      if (shares[at] < LEAST_SHARE) continue;
      columns[at % width] = 1;
      rows[Math.floor(at / width)] = 1;
    }
    const [[x, wide], [y, high]] = [columns, rows].map((marked): Extent => {
      const [start, needed] = extentOf(marked);
      const first = Math.floor((start - this.shape.margin) / block) * block;
      const tight = start + needed + this.shape.margin - first;
      const length = fastLength(Math.max(2 << scales, tight), block);
      if (length >= marked.length) return [0, marked.length];
      const spare = Math.floor((length - tight) / 2 / block) * block;
      return [(first - spare + marked.length) % marked.length, length];
    });
    return { x, y, width: wide, height: high };
  }
}
