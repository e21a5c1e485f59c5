/** What the patch stage works out once for a whole run. */
import type { State, Statistic } from "../../engine/plugin_api.ts";
import { type Cue, rhythmCue } from "./guide.ts";
import { hasPalette } from "./palette.ts";
import { Pyramid } from "./pyramid.ts";
import { rhythmOf } from "./rhythm.ts";
import { type Allowed, symmetriesOf } from "./symmetry.ts";

/** The pictures that patches come from. */
export interface Sources {
  /** Each reference, under each symmetry that is allowed, and the share of the canvas that it should have. */
  readonly pyramids: readonly Pyramid[];
  readonly shares: readonly number[];
  /** The pixels of the canvas that stay, in a fill. */
  readonly given?: Pyramid;
  readonly cues: readonly Cue[];
  /** The references have so few colours that no other may appear. */
  readonly hasPalette: boolean;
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
  const given = state.given && new Pyramid(state.given, state.basis);
  const rhythm = options.lattice ? rhythmOf(state, pyramids, given) : undefined;
  return { pyramids, shares, given, cues: rhythm ? [rhythmCue(rhythm)] : [], hasPalette: hasPalette(samples) };
}
