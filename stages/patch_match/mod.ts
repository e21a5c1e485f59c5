/** Texture optimisation (Kwatra et al. 2005): match each patch of the canvas with one of the reference's, then vote. */
import { defineStage, type OptionsOf, type Stage, type State, type Statistics, z } from "../../engine/plugin_api.ts";
import { PATCH_SIDE } from "./atlas.ts";
import { layoutAt, Matcher } from "./matcher.ts";
import { type Sources, sourcesOf } from "./sources.ts";

const options = {
  weight: z.number().min(0).max(1).default(1).describe("The share of the move to its matches that the stage makes."),
  balance: z.number().min(0).max(2).default(0.3)
    .describe("How quickly a part of the reference that is used too much becomes dear. At 0 bland parts take over."),
  piece: z.number().min(0.001).max(1).default(0.15)
    .describe("The share of the reference that may come back in one piece before it has to pay."),
  lattice: z.boolean().default(true).describe("Find a regular pattern's lattice, and keep its courses straight."),
  flips: z.enum(["none", "x", "y", "xy"]).default("none")
    .describe("Also use the reference mirrored: x swaps left and right, and y top and bottom."),
  turns: z.enum(["none", "half", "quarter"]).default("none").describe("Also use the reference turned in these steps."),
};
type Options = OptionsOf<typeof options>;

/** Matches that start at random get this many sweeps before they first vote. */
const FIRST_SWEEPS = 4;

function sourcesFor(state: State, target: Statistics, options: Options): Sources {
  return state.remember("sources", "run", () => sourcesOf(state, target.samples, options));
}

function matcherFor(state: State, target: Statistics, options: Options): Matcher {
  return state.remember("matcher", "phase", () => new Matcher(state, sourcesFor(state, target, options)));
}

/** A coarse phase of other stages may have no room for a patch. */
function hasRoom({ pixels: [{ width, height }] }: State): boolean {
  return Math.min(width, height) >= PATCH_SIDE;
}

/** The matches and prices so far, brought to this phase's size if they were kept at another. */
function recall(state: State, sources: Sources, matcher: Matcher): { matches?: Int32Array; prices: Float32Array } {
  const matches = state.kept<Int32Array>("matches");
  const noPrices = new Float32Array(matcher.cells.shares.length);
  if (!matches) return { prices: noPrices };
  const [resolution, width, height, columns, rows] = state.kept("spread")!;
  if (resolution === state.resolution) return { matches, prices: state.kept<Float32Array>("prices")!.slice() };
  const from = { resolution, width, height, columns, rows, layout: layoutAt(sources, resolution) };
  return { matches: matcher.carry(state, matches, from), prices: noPrices };
}

function keep(state: State, { spread }: Matcher, matches: Int32Array, prices: Float32Array): void {
  state.keep("matches", matches);
  state.keep("prices", prices);
  state.keep("spread", Float64Array.of(spread.resolution, spread.width, spread.height, spread.columns, spread.rows));
}

/** The projection onto the distribution of the reference's patches. */
export const patchMatch: Stage = defineStage({
  name: "patch-match",
  description: "Rebuilds the picture from the reference's own patches, and uses all parts of the reference alike.",
  options,
  reads: ["pixels"],
  writes: ["pixels"],
  fullSize: true,
  keeps: ["matches", "prices", "spread", "distance"],

  measure({ pixels }) {
    const [{ width, height }] = pixels;
    const known = pixels[0].weights()?.map((weight) => Number(weight > 0));
    const sample = { width, height, planes: pixels.map((map) => map.read()), known };
    return { samples: { kind: "samples", values: Float64Array.of(1), samples: [sample] } };
  },

  begin(state, target, options) {
    if (!hasRoom(state)) return;
    const matcher = matcherFor(state, target, options);
    const { matches = matcher.scatter(state), prices } = recall(state, sourcesFor(state, target, options), matcher);
    matcher.vote(state, matches, 1);
    keep(state, matcher, matches, prices);
  },

  project(state, target, options) {
    if (!hasRoom(state)) return;
    const matcher = matcherFor(state, target, options);
    const { matches = matcher.scatter(state), prices } = recall(state, sourcesFor(state, target, options), matcher);
    const maps = matcher.mapsToMatch(state, matches);
    let found = { matches, distance: 0 };
    for (let sweeps = state.kept("distance") ? 1 : FIRST_SWEEPS; sweeps > 0; sweeps--) {
      found = matcher.sweep(state, maps, found.matches, prices, options.piece);
      matcher.reprice(prices, found, options.balance);
    }
    matcher.vote(state, found.matches, options.weight);
    keep(state, matcher, found.matches, prices);
    state.keep("distance", Float64Array.of(Math.sqrt(found.distance / matcher.unrelatedDistance)));
  },

  loss: (state) => state.kept("distance")?.[0],
});
