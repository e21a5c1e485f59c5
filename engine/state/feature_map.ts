import type { Plane } from "../../kernels/kernels.ts";
import { allFinite } from "../../kernels/arrays.ts";
import type { Domain } from "./domain.ts";

/** What a map is. */
export interface Label {
  /** A channel of the picture, or a principal component once a transform has turned the channels into those. */
  readonly channel: number;
  /** The id of its filter's family, or "lowpass", "highpass" or "residual". */
  readonly family?: string;
  /** Its wavelet's scale, from 0 for the finest. */
  readonly scale?: number;
  /** Its wavelet's place in the family. */
  readonly angle?: number;
  /** The angle in radians along which its wavelet oscillates, if there is one. */
  readonly direction?: number;
  /** For a sum of rectified bands: 1 for their positive parts, −1 for their negative ones. */
  readonly sign?: number;
  /** For a map below the first layer: the name of the map that it was filtered from, less the channel. */
  readonly parent?: string;
}

/** A handle to one map. It is valid for the iteration in which it was made. */
export interface FeatureMap {
  /** What it is. */
  readonly label: Label;
  /** The width of its own grid, which may be coarser than the picture's, or larger. */
  readonly width: number;
  /** The height of that grid. */
  readonly height: number;
  /** Waits for the work on it, and returns a copy of its values, row by row. */
  read(): Float32Array;
  /** Replaces its values with some numbers, or with those of a map of its size, which needs no wait. */
  write(values: ArrayLike<number> | FeatureMap): void;
  /** How much each sample counts in a reduction, with mean 1; undefined if all count the same. Do not change it. */
  weights(): Float32Array | undefined;
}

/** The engine's side of a `FeatureMap`. */
export class StoredMap implements FeatureMap {
  /** How often it has been changed. */
  revision = 0;

  /** By default it has a new plane, whose contents are arbitrary. */
  constructor(
    readonly label: Label,
    readonly domain: Domain,
    readonly level: number,
    readonly plane: Plane = domain.kernels.plane(domain.gridAt(level)),
  ) {}

  get width(): number {
    return this.plane.width;
  }

  get height(): number {
    return this.plane.height;
  }

  read(): Float32Array {
    return this.plane.read();
  }

  write(values: ArrayLike<number> | FeatureMap): void {
    if (values instanceof StoredMap) this.#copy(values);
    else this.#fill(values as ArrayLike<number>);
  }

  #copy({ width, height, plane }: StoredMap): void {
    if (width !== this.width || height !== this.height) {
      throw new Error(`it wrote a map of ${width}×${height} to one of ${this.width}×${this.height}`);
    }
    this.domain.kernels.combine(this.planeToChange(), 1, plane, 0, plane);
  }

  #fill(values: ArrayLike<number>): void {
    if (values?.length !== this.width * this.height) {
      throw new Error(`it wrote ${values?.length} values to a map of ${this.width}×${this.height}`);
    }
    const floats = values instanceof Float32Array ? values : new Float32Array(values);
    if (!allFinite(floats)) throw new Error(`it wrote a NaN or an infinity to the map "${nameOf(this.label)}"`);
    this.planeToChange().write(floats);
  }

  /** Its plane, for a kernel that changes it. */
  planeToChange(): Plane {
    this.revision++;
    return this.plane;
  }

  weights(): Float32Array | undefined {
    return this.domain.readWeights(this.level);
  }

  weightPlane(): Plane | undefined {
    return this.domain.weightsAt(this.level);
  }
}

/** Every handle that a stage holds came from the engine. */
export function stored(map: FeatureMap): StoredMap {
  return map as StoredMap;
}

/** A new map on the grid of another, with arbitrary contents. */
export function mapLike({ label: own, domain, level }: StoredMap, label: Label = own): StoredMap {
  return new StoredMap(label, domain, level);
}

/** Whether some maps all lie on one grid of one domain. */
export function onOneGrid(maps: readonly StoredMap[]): boolean {
  return maps.every(({ domain, level }) => domain === maps[0].domain && level === maps[0].level);
}

/** How each key of a label is written. */
const SPELLINGS: Record<keyof Label, (value: string | number) => string> = {
  parent: (name) => `(${name})`,
  channel: (channel) => `c${channel}`,
  family: (id) => `${id}`,
  scale: (scale) => `s${scale}`,
  angle: (angle) => `a${angle}`,
  direction: (radians) => `d${Math.round(Number(radians) * 180 / Math.PI)}`,
  sign: (sign) => sign === 1 ? "+" : "-",
};

/** A label as text, such as "c0 even s2 a1", from some of its keys. */
export function nameOf(
  label: Label,
  keys: readonly (keyof Label)[] = ["parent", "channel", "family", "scale", "angle", "sign"],
): string {
  let name = "";
  for (const key of keys) {
    const value = label[key];
    if (value === undefined) continue;
    if (name) name += " ";
    name += SPELLINGS[key](value);
  }
  return name;
}

/** Sets of maps by name. Each name becomes the name of a statistic. */
export type MapGroups = ReadonlyMap<string, readonly FeatureMap[]>;

/** Splits maps into the groups that agree on some keys of their labels. A group's name starts with `prefix`. */
export function groupMaps(maps: readonly FeatureMap[], prefix: string, keys: readonly (keyof Label)[] = []): MapGroups {
  const groups = new Map<string, FeatureMap[]>();
  let last: Label | undefined;
  let group: FeatureMap[] = [];
  for (const map of maps) {
    // Neighbours mostly share a group, and making a name costs more than the comparison.
    if (!last || keys.some((key) => map.label[key] !== last![key])) {
      const name = `${prefix} ${nameOf(map.label, keys)}`.trim();
      group = groups.get(name) ?? [];
      groups.set(name, group);
    }
    group.push(map);
    last = map.label;
  }
  return groups;
}
