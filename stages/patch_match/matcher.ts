/** What the patch stage works out once for each phase, and its steps there. */
import type { FeatureMap, Patches, PatchField, PatchSearch, State } from "../../engine/plugin_api.ts";
import { assemble, type Layout, layOut, PATCH_SIDE, usableIn } from "./atlas.ts";
import { type Cells, cellsOf, placeDrawer, shareByRegions } from "./cells.ts";
import { cuesAt } from "./cues.ts";
import { carriedMatches, fillWeights, type Spread } from "./field.ts";
import { guideOf } from "./guide.ts";
import { setOnLattice } from "./in_step.ts";
import { roundToGreys } from "./palette.ts";
import { movePrices, shiftPrices } from "./prices.ts";
import type { Level } from "./pyramid.ts";
import type { Sources } from "./sources.ts";
import { texelRule } from "./texels.ts";
import { tonesOf } from "./tones.ts";

/** While the reference's short side is under this, there is a patch at every pixel. Then there is one at every other. */
const DENSE_SIDE = 48;

/**
 * From this short side on, the layout is settled: patches lie four pixels apart, and look only nearby for a match. The
 * full size, which costs most, is settled sooner.
 */
const SETTLED_SIDE = 300;
const SETTLED_FULL_SIDE = 150;
const NEAR_RADIUS = 4;

/** How many places anywhere in the atlas a patch tries while the layout is still open. */
const LEAPS = 4;

/** The least side of a cell that shares a price, and the least number of patches that its share should come to. */
const CELL_SIDE = 4;
const LEAST_CELL_USES = 2;

/** Pieces are decided, and so priced, while the short side is under this. */
const PIECES_SIDE = 150;

/** What a piece pays each time that it outgrows what is free, as a share of the distance between unrelated patches. */
const PIECE_PRICE = 0.05;

/** The deviations of the vote's window: wide while matches still have to agree, and narrow for a sharp result. */
const WIDE_WINDOW = 2;
const NARROW_WINDOW = 1.2;

/** What a sweep found. */
export interface Sweep {
  readonly matches: Int32Array;
  /** The mean squared distance of a patch from its match. */
  readonly distance: number;
}

function levelsAt({ pyramids }: Sources, resolution: number): Level[] {
  return pyramids.map((pyramid) => pyramid.at(resolution));
}

/** The atlas's layout at a resolution. At full size no patch overhangs, so that the result has only real pixels. */
export function layoutAt(sources: Sources, resolution: number): Layout {
  return layOut(levelsAt(sources, resolution), resolution < 1);
}

/** The atlas's channels, and then its grain if it has one. */
function atlasPlanes(layout: Layout, levels: readonly Level[]): Float32Array[] {
  const own = levels.map(({ channels, grain }) => grain ? [...channels, grain] : channels);
  return own[0].map((_, i) => assemble(layout, levels, own.map((planes) => planes[i])));
}

/** The patches of the references and of the canvas at one size. */
export class Matcher {
  readonly spread: Spread;
  readonly cells: Cells;
  /** The mean squared distance between two patches that have nothing to do with each other. */
  readonly unrelatedDistance: number;
  readonly #patches: Patches;
  readonly #hasGrain: boolean;
  readonly #side: number;
  readonly #isSettled: boolean;
  readonly #weights?: Float32Array;
  readonly #guide: PatchSearch["guide"];
  readonly #tones?: Float64Array;
  /** The patches that are matched, those that a plain copy of the references would have, and the uses to share out. */
  readonly #count: number;
  readonly #countInCopy: number;
  readonly #uses: number;

  constructor(state: State, private readonly sources: Sources) {
    const { resolution, pixels: [{ width, height }] } = state;
    const { given, regions } = sources;
    const levels = levelsAt(sources, resolution);
    const layout = layoutAt(sources, resolution);
    const side = Math.min(levels[0].width, levels[0].height);
    this.#side = side;
    // A hole's matches may have to jump at any size, since those that worked at a coarse one can turn out to overlap it.
    this.#isSettled = side >= (resolution < 1 ? SETTLED_SIDE : SETTLED_FULL_SIDE) && !given;
    const stride = this.#isSettled ? 4 : 1 + Number(side >= DENSE_SIDE);
    this.spread = {
      width,
      height,
      resolution,
      columns: Math.ceil(width / stride),
      rows: Math.ceil(height / stride),
      layout,
    };

    const places = layout.tiles.reduce((sum, { across, down }) => sum + across * down, 0);
    this.#weights = given && fillWeights(this.spread, given.at(resolution));
    this.#count = this.#weights?.filter(Boolean).length ?? this.spread.columns * this.spread.rows;
    this.#countInCopy = places / stride ** 2;
    // A hole need not show everything: in a fill, a cell costs only when it is used more than a plain copy would.
    this.#uses = given ? Math.max(this.#count, this.#countInCopy) : this.#count;
    const cellSide = Math.max(CELL_SIDE, Math.ceil(Math.sqrt(LEAST_CELL_USES * places / this.#uses)));
    this.cells = cellsOf(layout, cellSide, sources.shares, usableIn(layout, levels));
    if (regions) shareByRegions(this.cells, layout, levels, regions.at(resolution));
    const isFree = !given && !regions && !sources.layout;
    this.#tones = isFree && !this.#isSettled && resolution < 1 ? tonesOf(levels, sources.shares) : undefined;

    const planes = atlasPlanes(layout, levels);
    const { projection, variance } = texelRule(
      planes,
      state.pixels.length,
      this.cells.places.filter((_, cell) => this.cells.shares[cell]),
    );
    this.#hasGrain = planes.length > state.pixels.length;
    this.unrelatedDistance = 2 * variance * PATCH_SIDE ** 2;
    const guide = guideOf(cuesAt(sources, resolution), this.spread, state.size, this.unrelatedDistance);
    this.#guide = guide && { bytes: guide.canvas, weight: guide.weight };
    const picture = { width: layout.width, height: layout.height, planes };
    this.#patches = state.patches({ ...picture, projection, cells: this.cells.of, guide: guide?.atlas });
  }

  /** Matches at random. */
  scatter(state: State): Int32Array {
    const { columns, rows } = this.spread;
    return new Int32Array(columns * rows).map(placeDrawer(this.cells, () => state.random()));
  }

  /** The matches of another size, here. One that now shows a hole is replaced at random. */
  carry(state: State, matches: Int32Array, from: Spread): Int32Array {
    const { rhythm } = this.sources;
    const doubled = carriedMatches(matches, from, this.spread);
    const carried = rhythm ? setOnLattice(this.#field(doubled), this.spread, state.size, rhythm) : doubled;
    const draw = placeDrawer(this.cells, () => state.random());
    for (let patch = 0; patch < carried.length; patch++) {
      if (!this.cells.of[carried[patch]]) carried[patch] = draw();
    }
    return carried;
  }

  /** The picture's channels, and then the grain that its matches have. */
  mapsToMatch(state: State, matches: Int32Array): readonly FeatureMap[] {
    const { pixels } = state;
    if (!this.#hasGrain) return pixels;
    const grain = state.createMap({ channel: 0, family: "grain" }, pixels[0]);
    const others = pixels.map(() => undefined);
    this.#patches.vote([...others, grain], this.#field(matches), { deviation: WIDE_WINDOW, gain: 1, snap: false });
    return [...pixels, grain];
  }

  /** One sweep of PatchMatch, for the least distance plus price. A `piece` of that share of the references is free. */
  sweep(state: State, maps: readonly FeatureMap[], matches: Int32Array, prices: Float32Array, piece: number): Sweep {
    const { width, height } = this.spread.layout;
    const reach = this.#isSettled
      ? { radius: NEAR_RADIUS, leaps: 0 }
      : { radius: Math.min(width, height) >> 1, leaps: LEAPS };
    const key = state.random() * 2 ** 32 | 0;
    const search = { ...reach, key, prices, shiftPrices: this.#shiftPrices(matches, piece), guide: this.#guide };
    const found = this.#patches.search(maps, this.#field(matches), search);
    return { matches: found.matches, distance: found.distance / (this.#count || 1) };
  }

  /** Raises the prices of what a sweep used too much, by `balance` times its distance, and lowers the others. */
  reprice(prices: Float32Array, { matches, distance }: Sweep, balance: number): void {
    movePrices(prices, this.cells, this.#field(matches), this.#uses, balance * distance);
    // A discount would draw every oddity of a picture into its own hole. A border or an extension needs the variety.
    const isOwnHole = this.sources.given && this.sources.pyramids[0].sample.known;
    if (isOwnHole) prices.set(prices.map((price) => Math.max(0, price)));
  }

  /** Moves the picture `gain` of the way to the mean of its matches. */
  vote(state: State, matches: Int32Array, gain: number): void {
    const isFullSize = state.resolution === 1;
    const deviation = isFullSize ? NARROW_WINDOW : WIDE_WINDOW;
    const palette = isFullSize && gain === 1 ? this.sources.palette : undefined;
    const snap = palette !== undefined && !palette.greys;
    this.#patches.vote(state.pixels, this.#field(matches), { deviation, gain, snap });
    if (palette?.greys) roundToGreys(state.pixels[0], palette.greys);
    if (this.#tones) state.matchQuantiles(state.pixels, this.#tones, gain);
  }

  #shiftPrices(matches: Int32Array, piece: number): Float32Array | undefined {
    if (this.#side >= PIECES_SIDE || this.sources.layout) return undefined;
    const most = piece * this.#countInCopy;
    return shiftPrices(this.spread, this.#field(matches), most, PIECE_PRICE * this.unrelatedDistance);
  }

  #field(matches: Int32Array): PatchField {
    return { columns: this.spread.columns, rows: this.spread.rows, matches, weights: this.#weights };
  }
}
