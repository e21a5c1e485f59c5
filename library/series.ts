/** The runs of a job: one, several variations, the tiles of a set, or the frames of a morph. */
import { InputError } from "../errors.ts";
import type { Checkpoint } from "./checkpoint.ts";
import type { MorphFrame } from "./provenance.ts";
import type { TilePlace } from "./tile_set.ts";

/** One run of a job. */
export interface Item {
  /** Which of the call's results it is. A run that is made only for the next to start from has none. */
  readonly index?: number;
  readonly seed: number;
  /** The blend of the references. Consecutive runs that have the same list share one analysis. */
  readonly weights?: readonly number[];
  /** Its place in a morph whose frames each start from the one before. */
  readonly morph?: MorphFrame;
  /** Its place in a tile set, whose other tiles are each fitted to the first. */
  readonly tileSet?: TilePlace;
}

/** The options that decide a job's runs. */
interface Series {
  readonly seed: number;
  readonly count?: number;
  readonly morph?: number;
  readonly tileSet?: number;
  readonly weights?: readonly number[];
}

/** What else decides them. */
interface Facts {
  readonly references: number;
  readonly isFill: boolean;
  /** The frame, or the tile, that a PNG pipeline was. */
  readonly recordedFrame?: MorphFrame;
  readonly recordedTile?: TilePlace;
  readonly checkpoint?: Checkpoint;
}

function checkTileSet({ count = 1, morph, tileSet }: Series): void {
  if (tileSet === undefined) return;
  if (!Number.isInteger(tileSet) || tileSet < 2) {
    throw new InputError(`A tile set has ${tileSet} tiles. Give a whole number from 2 up.`);
  }
  if (count === 1 && !morph) return;
  throw new InputError(["A tile set has a count of its own. Drop ", { option: morph ? "morph" : "count" }, "."]);
}

/** Refuses a count, a tile set or a morph that cannot be made. */
export function checkSeries(series: Series, references: number): void {
  checkTileSet(series);
  const { morph, weights, seed } = series;
  const count = series.tileSet ?? series.count ?? 1;
  if (!Number.isInteger(count) || count < 1) {
    throw new InputError(`The count is ${count}. Give a whole number from 1 up.`);
  }
  if (seed > Number.MAX_SAFE_INTEGER - (count - 1)) {
    throw new InputError(`The seeds of ${count} results from ${seed} would pass 2⁵³ − 1. Give a lower seed.`);
  }
  if (morph === undefined) return;
  if (!Number.isInteger(morph) || morph < 2) {
    throw new InputError(`A morph has ${morph} frames. Give a whole number from 2 up.`);
  }
  if (references < 2) throw new InputError("A morph goes from one reference to another. Give two or more.");
  if (weights || count > 1) throw new InputError("A morph has weights and a count of its own. Give neither.");
}

/** The references stand at equal steps from the first frame to the last, and a frame blends the two around it. */
function framesOf(frames: number, seed: number, { references, isFill }: Facts): Item[] {
  return Array.from({ length: frames }, (_, frame) => {
    const place = frame / (frames - 1) * (references - 1);
    const weights = Array.from({ length: references }, (_, i) => Math.max(0, 1 - Math.abs(place - i)));
    // A fill is its own start, so its frames stand alone.
    return { index: frame, seed, weights, morph: isFill ? undefined : { frame, frames } };
  });
}

function tilesOf(tiles: number, seed: number, weights?: readonly number[]): Item[] {
  return Array.from(
    { length: tiles },
    (_, tile) => ({ index: tile, seed: seed + tile, weights, tileSet: { tile, tiles } }),
  );
}

function allItems({ seed, count = 1, morph, tileSet, weights }: Series, facts: Facts): Item[] {
  if (tileSet) return tilesOf(tileSet, seed, weights);
  if (facts.recordedTile && count === 1 && !morph && !facts.isFill) {
    const { tile, tiles } = facts.recordedTile;
    const all = tilesOf(tiles, seed - tile, weights);
    return [...tile ? [{ ...all[0], index: undefined }] : [], { ...all[tile], index: 0 }];
  }
  if (morph) return framesOf(morph, seed, facts);
  const recorded = facts.recordedFrame;
  if (recorded && count === 1 && !facts.isFill) {
    const leading = framesOf(recorded.frames, seed, facts).slice(0, recorded.frame + 1);
    return leading.map((item, frame) => ({ ...item, index: frame === recorded.frame ? 0 : undefined }));
  }
  return Array.from({ length: count }, (_, index) => ({ index, seed: seed + index, weights }));
}

/** A job's runs. Those before a checkpoint are left out, unless the next starts from them. */
export function itemsOf(series: Series, facts: Facts): Item[] {
  const items = allItems(series, facts);
  const { checkpoint } = facts;
  if (!checkpoint) return items;
  const first = items.findIndex(({ index }) => index === checkpoint.item);
  if (first < 0) {
    throw new InputError(
      `${checkpoint.name}: this checkpoint is from another job, which made more results. Repeat that job's command.`,
    );
  }
  const needed = items[first].tileSet ? Math.min(1, first) : 0;
  const remade = items.slice(0, items[first].morph ? first : needed);
  return [...remade.map((item) => ({ ...item, index: undefined })), ...items.slice(first)];
}
