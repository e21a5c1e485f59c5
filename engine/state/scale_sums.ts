import type { Kernels } from "../../kernels/kernels.ts";
import { type FeatureMap, groupMaps, type Label, nameOf, stored, StoredMap } from "./feature_map.ts";

const SAME_WAVELET: readonly (keyof Label)[] = ["parent", "channel", "family", "angle"];

/** The bands of each wavelet, finest first. */
function byWavelet(bands: readonly FeatureMap[]): Map<string, StoredMap[]> {
  const groups = [...groupMaps(bands, "", SAME_WAVELET)];
  return new Map(groups.map(([name, maps]) => [name, maps.map(stored).sort((a, b) => a.level - b.level)]));
}

/** See `State.sumScales`. */
export function sumScales(kernels: Kernels, bands: readonly FeatureMap[], halvings: number): FeatureMap[] {
  const sums: StoredMap[] = [], all = bands.map(stored);
  const level = Math.min(halvings, all.reduce((deepest, band) => Math.max(deepest, band.level), 0));
  kernels.sumScales([...byWavelet(bands).values()].map((maps) => {
    const { label: { parent, channel, family, angle, direction }, domain } = maps[0];
    const [plus, minus] = [1, -1].map((sign) =>
      new StoredMap({ parent, channel, family, angle, direction, sign }, domain, level)
    );
    sums.push(plus, minus);
    const kept = maps.every(({ rectified }) => rectified);
    return {
      bands: maps.map((map) => kept ? map.rectified![0] : map.plane),
      opposites: kept ? maps.map((map) => map.rectified![1]) : undefined,
      plus: plus.plane,
      minus: minus.plane,
    };
  }));
  return sums;
}

/** See `State.spreadScales`. */
export function spreadScales(
  kernels: Kernels,
  changes: readonly FeatureMap[],
  bands: readonly FeatureMap[],
  weight: number,
  gates: readonly FeatureMap[],
): void {
  const pairs = groupMaps(changes, "", SAME_WAVELET), gatesOf = byWavelet(gates);
  const jobs = [...byWavelet(bands)].map(([name, maps]) => {
    const [plus, minus] = [1, -1].map((sign) => pairs.get(name)?.find(({ label }) => label.sign === sign));
    if (!plus || !minus) throw new Error(`it has no change for the sums of "${nameOf(maps[0].label, SAME_WAVELET)}"`);
    for (const map of maps) map.rectified = undefined;
    const [planes, signs] = [maps, gatesOf.get(name)!].map((list) => list.map(({ plane }) => plane));
    return { bands: planes, gates: signs, plus: stored(plus).plane, minus: stored(minus).plane };
  });
  kernels.spreadScales(jobs, weight);
}
