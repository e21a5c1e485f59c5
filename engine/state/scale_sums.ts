/** The link between two layers: sums of rectified bands over their scales, and the way back. */
import type { Kernels, Plane } from "../../kernels/kernels.ts";
import { type FeatureMap, groupMaps, type Label, nameOf, stored, StoredMap } from "./feature_map.ts";
import type { KeptHalves } from "./kept.ts";

const SAME_WAVELET: readonly (keyof Label)[] = ["parent", "channel", "family", "angle"];

/** The bands of each wavelet, finest first. */
function byWavelet(bands: readonly FeatureMap[]): Map<string, StoredMap[]> {
  const groups = [...groupMaps(bands, "", SAME_WAVELET)];
  return new Map(groups.map(([name, maps]) => [name, maps.map(stored).sort((a, b) => a.level - b.level)]));
}

/** What to sum: the kept V₊ and V₋ if every band has them, else the bands, which the kernel then rectifies. */
function termsOf(bands: readonly StoredMap[], kept: KeptHalves): { bands: Plane[]; opposites?: Plane[] } {
  const halves = bands.map((band) => kept.of(band)).filter((pair) => pair !== undefined);
  if (halves.length < bands.length) return { bands: bands.map(({ plane }) => plane) };
  return { bands: halves.map(([plus]) => plus.plane), opposites: halves.map(([_, minus]) => minus.plane) };
}

/** See `State.sumScales`. */
export function sumScales(
  kernels: Kernels,
  bands: readonly FeatureMap[],
  halvings: number,
  kept: KeptHalves,
): FeatureMap[] {
  const coarsest = bands.reduce((level, band) => Math.max(level, stored(band).level), 0);
  const level = Math.min(halvings, coarsest);
  const sums: StoredMap[] = [];
  const jobs = [...byWavelet(bands).values()].map((maps) => {
    const { parent, channel, family, angle, direction } = maps[0].label;
    const [plus, minus] = [1, -1].map((sign) =>
      new StoredMap({ parent, channel, family, angle, direction, sign }, maps[0].domain, level)
    );
    sums.push(plus, minus);
    return { ...termsOf(maps, kept), plus: plus.plane, minus: minus.plane };
  });
  kernels.sumScales(jobs);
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
  const changesByWavelet = groupMaps(changes, "", SAME_WAVELET);
  const gatesByWavelet = byWavelet(gates);
  const jobs = [...byWavelet(bands)].map(([name, maps]) => {
    const [plus, minus] = [1, -1].map((sign) => changesByWavelet.get(name)?.find(({ label }) => label.sign === sign));
    if (!plus || !minus) throw new Error(`it has no change for the sums of "${nameOf(maps[0].label, SAME_WAVELET)}"`);
    return {
      bands: maps.map((map) => map.planeToChange()),
      gates: gatesByWavelet.get(name)!.map(({ plane }) => plane),
      plus: stored(plus).plane,
      minus: stored(minus).plane,
    };
  });
  kernels.spreadScales(jobs, weight);
}
