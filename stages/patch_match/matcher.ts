/** What the patch stage works out once for each phase, and its steps there. */
import type { FeatureMap, Patches, PatchField, State } from "../../engine/plugin_api.ts";
import { assemble, type Layout, layOut, PATCH_SIDE, usableIn } from "./atlas.ts";
import { carriedMatches, fillWeights, type Spread } from "./field.ts";
import { atlasGuide, canvasGuide } from "./guide.ts";
import { type Cells, cellsOf, movePrices, placeDrawer } from "./prices.ts";
import type { Level } from "./pyramid.ts";
import type { Sources } from "./sources.ts";
import { texelRule } from "./texels.ts";

/** While the reference's short side is under these, patches lie 1 and 2 pixels apart. Then they lie 4 apart. */
const DENSE_SIDE = 48;
const CLOSE_SIDE = 182;

/** The least side of a cell that shares a price, and the least number of patches that its share should come to. */
const CELL_SIDE = 4;
const LEAST_CELL_USES = 2;

/** The deviations of the vote's window: wide while matches still have to agree, and narrow for a sharp result. */
const WIDE_WINDOW = 2;
const NARROW_WINDOW = 1.2;

/** Once the layout is settled, a match looks only this far for a better one. */
const NEAR_RADIUS = 4;

/** How many places anywhere in the atlas a patch tries while the layout is still open. */
const LEAPS = 4;

/** The cost of a guide's squared difference, for each unit of a texel's variance. */
const GUIDE_WEIGHT = 8 / 2500;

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

/** The patches of the references and of the canvas at one size. */
export class Matcher {
  readonly spread: Spread;
  readonly cells: Cells;
  /** The mean squared distance between two patches that have nothing to do with each other. */
  readonly unrelatedDistance: number;
  readonly #patches: Patches;
  readonly #hasGrain: boolean;
  readonly #weights?: Float32Array;
  readonly #guide?: { readonly bytes: Uint8Array; readonly weight: number };
  /** The patches that are matched, and how many uses the cells share out. */
  readonly #count: number;
  readonly #uses: number;
  readonly #isSettled: boolean;

  constructor(state: State, private readonly sources: Sources) {
    const { resolution, pixels: [{ width, height }] } = state;
    const levels = levelsAt(sources, resolution);
    const layout = layoutAt(sources, resolution);
    const side = Math.min(levels[0].width, levels[0].height);
    const stride = 1 + Number(side >= DENSE_SIDE) + 2 * Number(side >= CLOSE_SIDE && !sources.given);
    const columns = Math.ceil(width / stride);
    const rows = Math.ceil(height / stride);
    this.spread = { width, height, resolution, columns, rows, layout };
    this.#isSettled = side >= CLOSE_SIDE && !sources.given;

    this.#weights = sources.given && fillWeights(this.spread, sources.given.at(resolution));
    this.#count = this.#weights?.reduce((count, weight) => count + Number(weight > 0), 0) ?? columns * rows;
    const places = layout.tiles.reduce((sum, { across, down }) => sum + across * down, 0);
    // A hole need not show everything: in a fill, a cell costs only when it is used more than a plain copy would.
    this.#uses = sources.given ? Math.max(this.#count, places / stride ** 2) : this.#count;
    const cellSide = Math.max(CELL_SIDE, Math.ceil(Math.sqrt(LEAST_CELL_USES * places / this.#uses)));
    this.cells = cellsOf(layout, cellSide, sources.shares, usableIn(layout, levels));

    const planesOf = ({ channels, grain }: Level): Float32Array[] => grain ? [...channels, grain] : [...channels];
    const planes = planesOf(levels[0]).map((_, i) =>
      assemble(layout, levels, levels.map((level) => planesOf(level)[i]))
    );
    const { projection, variance } = texelRule(planes, state.basis, this.cells.places);
    const { cues } = sources;
    const guide = cues.length ? atlasGuide(cues, this.spread) : undefined;
    this.#guide = guide &&
      { bytes: canvasGuide(cues, this.spread, state.size), weight: Math.ceil(GUIDE_WEIGHT * variance) };
    this.#patches = state.patches({
      width: layout.width,
      height: layout.height,
      planes,
      projection,
      cells: this.cells.of,
      guide,
    });
    this.#hasGrain = planes.length > state.pixels.length;
    this.unrelatedDistance = 2 * variance * PATCH_SIDE ** 2;
  }

  /** Matches at random. */
  scatter(state: State): Int32Array {
    const { columns, rows } = this.spread;
    return new Int32Array(columns * rows).map(placeDrawer(this.cells, () => state.random()));
  }

  /** The matches of another size, here. One that now shows a hole is replaced at random. */
  carry(state: State, matches: Int32Array, from: Spread): Int32Array {
    const carried = carriedMatches(matches, from, this.spread);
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

  /** One sweep of PatchMatch, for the least distance plus price. */
  sweep(state: State, maps: readonly FeatureMap[], matches: Int32Array, prices: Float32Array): Sweep {
    const { width, height } = this.spread.layout;
    const found = this.#patches.search(maps, this.#field(matches), {
      prices,
      radius: this.#isSettled ? NEAR_RADIUS : Math.min(width, height) >> 1,
      leaps: this.#isSettled ? 0 : LEAPS,
      key: state.random() * 2 ** 32 | 0,
      guide: this.#guide,
    });
    return { matches: found.matches, distance: found.distance / (this.#count || 1) };
  }

  /** Raises the prices of what a sweep used too much, by `balance` times its distance, and lowers the others. */
  reprice(prices: Float32Array, { matches, distance }: Sweep, balance: number): void {
    movePrices(prices, this.cells, this.#field(matches), this.#uses, balance * distance);
  }

  /** Moves the picture `gain` of the way to the mean of its matches. */
  vote(state: State, matches: Int32Array, gain: number): void {
    const isFullSize = state.resolution === 1;
    const deviation = isFullSize ? NARROW_WINDOW : WIDE_WINDOW;
    const snap = isFullSize && gain === 1 && this.sources.hasPalette;
    this.#patches.vote(state.pixels, this.#field(matches), { deviation, gain, snap });
  }

  #field(matches: Int32Array): PatchField {
    return { columns: this.spread.columns, rows: this.spread.rows, matches, weights: this.#weights };
  }
}
