import { type FeatureMap, stored, type StoredMap } from "./feature_map.ts";
import type { KeptRectified } from "./parts.ts";

/** V₊ and V₋. */
export type Halves = readonly [plus: StoredMap, minus: StoredMap];

/** The engine's side of `KeptRectified`. */
export class KeptHalves implements KeptRectified {
  #kept = new Map<FeatureMap, { readonly halves: Halves; readonly revision: number }>();

  /** Records the halves of a band as it now is. */
  keep(band: StoredMap, halves: Halves): void {
    this.#kept.set(band, { halves, revision: band.revision });
  }

  of(band: FeatureMap): Halves | undefined {
    const kept = this.#kept.get(band);
    return kept?.revision === stored(band).revision ? kept.halves : undefined;
  }
}
