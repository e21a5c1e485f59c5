/** The parts of a state, as the stages of one region see them. */
import type { Plane } from "../../kernels/kernels.ts";
import { type FeatureMap, mapLike, stored, StoredMap } from "./feature_map.ts";
import type { Transform } from "./parts.ts";
import type { Region } from "./region.ts";
import { StoredTransform } from "./transform.ts";

/** What to put in the place of each map, and of each transform. */
interface Replacements {
  map(map: StoredMap): unknown;
  transform(transform: Transform): unknown;
}

/** A part with its maps and transforms replaced, however deep they lie in lists, Maps and plain objects. */
function replaced(part: unknown, by: Replacements): unknown {
  if (part instanceof StoredMap) return by.map(part);
  if (part instanceof StoredTransform) return by.transform(part);
  if (Array.isArray(part)) return part.map((item) => replaced(item, by));
  if (part instanceof Map) return new Map([...part].map(([key, item]) => [key, replaced(item, by)]));
  if (!part || Object.getPrototypeOf(part) !== Object.prototype) return part;
  return Object.fromEntries(Object.entries(part).map(([key, item]) => [key, replaced(item, by)]));
}

function mapsOf({ bands, lowpass, highpass, residual }: Transform): FeatureMap[] {
  return [...bands, ...lowpass, ...highpass, ...residual];
}

/** Maps as they were before any region moved them. Every region starts from these, so their order does not matter. */
export class Snapshot {
  readonly #copies = new Map<StoredMap, { readonly plane: Plane; readonly revision: number }>();

  /** It copies the maps of the parts that are to change. */
  constructor(parts: readonly unknown[]) {
    const copy = (map: StoredMap): void => {
      if (this.#copies.has(map)) return;
      const { plane } = mapLike(map);
      map.domain.kernels.combine(plane, 1, map.plane, 0, map.plane);
      this.#copies.set(map, { plane, revision: map.revision });
    };
    replaced(parts, { map: copy, transform: (transform) => mapsOf(transform).map(stored).forEach(copy) });
  }

  planeOf(map: StoredMap): Plane {
    return this.#copies.get(map)?.plane ?? map.plane;
  }

  /** Whether the map had not been changed since it was made. */
  isAsMade(map: StoredMap): boolean {
    return !(this.#copies.get(map) ?? map).revision;
  }
}

function refuseWayBack(): never {
  throw new Error(`it took a shared transform back within one region. List "pixels" under its "reads"`);
}

/** One region's window on some parts. Its maps last as planes do. */
export class RegionView {
  readonly #cuts = new Map<StoredMap, StoredMap>();

  constructor(private readonly region: Region, private readonly snapshot: Snapshot) {}

  /** A part, with each of its maps cut to the window. */
  of<Kind>(part: Kind): Kind {
    return replaced(part, { map: (map) => this.#cut(map), transform: (whole) => this.#transform(whole) }) as Kind;
  }

  /** Adds the region's share of every change to the whole maps. */
  addChanges(): void {
    for (const [map, cut] of this.#cuts) {
      if (cut.revision) this.region.frameOn(map.domain).addChange(map, this.snapshot.planeOf(map), cut);
    }
  }

  #cut(map: StoredMap): StoredMap {
    if (!this.#cuts.has(map)) this.#cuts.set(map, this.#freshCut(map));
    return this.#cuts.get(map)!;
  }

  #freshCut(map: StoredMap): StoredMap {
    return this.region.frameOn(map.domain).cut(map, this.snapshot.planeOf(map));
  }

  #transform(whole: Transform): Transform {
    const { bands, lowpass, highpass, residual } = whole;
    const cuts = this.of({ bands, lowpass, highpass, residual });
    const sources = new Map(cuts.bands.map((cut, i) => [cut, stored(bands[i])]));
    const original = (wanted: readonly FeatureMap[]): FeatureMap[] => {
      const maps = wanted.map((cut) => sources.get(cut)!);
      const isAsMade = maps.every((map) => this.snapshot.isAsMade(map));
      return (isAsMade ? maps : whole.original(maps).map(stored)).map((map) => this.#freshCut(map));
    };
    return { ...cuts, original, change: refuseWayBack, invert: refuseWayBack, invertSums: refuseWayBack };
  }
}
