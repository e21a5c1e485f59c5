/** What the patch stage works out once for a whole run. */
import type { Sample, State, Statistic } from "../../engine/plugin_api.ts";
import { type Palette, paletteOf } from "./palette.ts";
import { Pyramid } from "./pyramid.ts";
import { type Rhythm, rhythmOf } from "./rhythm.ts";
import { type Allowed, symmetriesOf } from "./symmetry.ts";

/** The pictures that patches come from, and those that say where they go. */
export interface Sources {
  /** Each reference, under each symmetry that is allowed, and the share of the canvas that it should have. */
  readonly pyramids: readonly Pyramid[];
  readonly shares: readonly number[];
  /** See `State`. */
  readonly given?: Pyramid;
  readonly regions?: Pyramid;
  readonly layout?: Pyramid;
  readonly rhythm?: Rhythm;
  readonly palette?: Palette;
}

function pyramidOf(sample: Sample | undefined): Pyramid | undefined {
  return sample && new Pyramid(sample);
}

/** The sources in a statistic of samples. */
export function sourcesOf(
  state: State,
  { values, samples = [] }: Statistic,
  options: Allowed & { lattice: boolean },
): Sources {
  const turned = samples.map((sample) => symmetriesOf(sample, options, state.normals));
  const pyramids = turned.flat().map((sample) => new Pyramid(sample, state.basis));
  const total = values.reduce((sum, share) => sum + share);
  const shares = turned.flatMap((all, i) => all.map(() => values[i] / total / all.length));
  const given = pyramidOf(state.given);
  const regions = pyramidOf(state.regions && { ...state.size, planes: [], regions: state.regions });
  const layout = pyramidOf(state.layout);
  const rhythm = options.lattice ? rhythmOf(state, pyramids, pyramidOf(state.firstTile) ?? given ?? layout) : undefined;
  return { pyramids, shares, given, regions, layout, rhythm, palette: paletteOf(samples) };
}
