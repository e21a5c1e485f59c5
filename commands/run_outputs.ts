/** Names the pictures of the main command, refuses before any work those that it could not write, and writes them. */
import { checkEncodable, formatOf } from "../image/codecs/mod.ts";
import type { Image, Size } from "../image/image.ts";
import { atlasPath } from "../io/atlas.ts";
import { writeNew } from "../io/files.ts";
import { resultPaths, withoutEnding } from "../io/materials.ts";
import { freeNames, keptExtension, numbered, stemOf, withSuffix } from "../io/names.ts";
import { writeImage } from "../io/pictures.ts";
import type { Result } from "../library/render.ts";
import { atlasShape } from "../library/tile_set.ts";
import { defaultExtension, outputAt, tellLosses } from "./outputs.ts";
import type { RunFlags } from "./run_flags.ts";
import type { Source } from "./run_source.ts";

/** One of a result's files. */
interface Target {
  readonly path: string;
  /** The user named it, so it replaces what is there. */
  readonly isNamed: boolean;
}

/** Which of a command's pictures: a result by its index, or the atlas of a tile set. */
type Which = number | "atlas";

/** Where a command's pictures go. Names that Weft chooses itself never replace a file. */
export class Outputs {
  /** How many results there are. */
  readonly total: number;
  /** The name that the others are made from. */
  #base: string;

  /** The results before `first` were written by the run that this one resumes. */
  constructor(private readonly source: Source, private readonly flags: RunFlags, first: number) {
    this.total = flags.morph ?? flags.tileSet ?? flags.count ?? 1;
    this.#base = flags.output ?? this.#freeBases(first).next().value;
  }

  /** The files of one result: its own, and then each map's. */
  pathsOf(index: Which): string[] {
    return this.#targetsOf(this.#base, index).map(({ path }) => path);
  }

  /** Every file that this run will write. */
  get paths(): string[] {
    const snapshots = [...new Set(this.flags.snapshots)].map((iteration) => this.#snapshotOf(this.#base, iteration));
    return [...this.#indicesFrom(0).flatMap((index) => this.pathsOf(index)), ...snapshots];
  }

  /** Refuses a size, or unknown values, that one of the files' formats cannot hold. */
  checkSize(size: Size, unknowns: readonly boolean[] = []): void {
    const { width: columns, height: rows } = atlasShape(this.flags.tileSet ?? 1);
    const [width, height] = [columns * size.width, rows * size.height];
    for (const [i, path] of this.pathsOf(0).entries()) {
      checkEncodable(formatOf(path), { width, height, channels: this.source.planes[i], hasUnknown: unknowns[i] }, path);
    }
  }

  /** Writes a result and its maps, and returns where they went. They are compressed at the same time. */
  async write({ image, maps, text }: Result, index: number): Promise<string[]> {
    const [own, ...others] = [image, ...maps].map((picture) => (path: string) => writeImage(path, picture, text));
    // The name that a result gets decides those of its maps, so one that is not known yet comes first.
    const chosen = this.flags.output === undefined ? await writeNew(this.#namesToTry(index), own) : undefined;
    const [ownTarget, ...mapTargets] = this.#targetsOf(this.#base, index);
    const writes = [chosen ?? writeTo(ownTarget, own), ...mapTargets.map((target, i) => writeTo(target, others[i]))];
    // Every write ends before a failure is passed on, so that none is left half done.
    await Promise.allSettled(writes);
    const written = await Promise.all(writes);
    [image, ...maps].forEach((picture, i) => tellLosses(written[i], picture, this.flags));
    return written;
  }

  /** Writes the atlas of a tile set, and then that of each map. Returns where they went. */
  async writeAtlas(pictures: readonly Image[]): Promise<string[]> {
    const written: string[] = [];
    for (const [i, target] of this.#targetsOf(this.#base, "atlas").entries()) {
      written.push(await writeTo(target, (path) => writeImage(path, pictures[i])));
    }
    return written;
  }

  /** Writes the picture after an iteration. */
  async writeSnapshot(image: Image, iteration: number): Promise<void> {
    const target = { path: this.#snapshotOf(this.#base, iteration), isNamed: this.flags.output !== undefined };
    await writeTo(target, (path) => writeImage(path, image));
  }

  #indicesFrom(first: number): Which[] {
    const results = Array.from({ length: Math.max(0, this.total - first) }, (_, i) => first + i);
    return this.flags.tileSet ? [...results, "atlas"] : results;
  }

  #numbered(path: string, index: Which): string {
    return index === "atlas" ? atlasPath(path) : numbered(path, index, this.total);
  }

  #snapshotOf(base: string, iteration: number): string {
    return withSuffix(base, `-at-${iteration}`);
  }

  #targetsOf(base: string, index: Which): Target[] {
    const isNamed = this.flags.output !== undefined;
    const { material } = this.source;
    if (material) {
      const output = this.#numbered(withoutEnding(base, material), index);
      return resultPaths(output, material).map((path) => ({ path, isNamed }));
    }
    const maps = this.source.maps.map(({ output, suffix, floatExtension }) => {
      if (output !== undefined) return { path: output, isNamed: true };
      return { path: withSuffix(base, suffix, keptExtension(base) ? undefined : floatExtension), isNamed };
    });
    return [{ path: base, isNamed }, ...maps].map((target) => ({
      ...target,
      path: this.#numbered(target.path, index),
    }));
  }

  /** The bases under which no file of the results from `first` on is taken. */
  #freeBases(first: number): Generator<string, never> {
    const { from, paths } = this.source;
    const isFloat = (Array.isArray(from) ? from[0] : from.formats[0]).depth === 32;
    const extension = defaultExtension(paths[0], isFloat);
    const stem = this.source.material?.reference.base ?? stemOf(paths[0]);
    return freeNames(`${stem}-weft${extension}`, (base) => {
      const targets = this.#indicesFrom(first).flatMap((index) => this.#targetsOf(base, index));
      return targets.filter(({ isNamed }) => !isNamed).map(({ path }) => path);
    });
  }

  /** A result's own file. If another run has taken that meanwhile, this result and the rest move to a base that is free. */
  *#namesToTry(index: number): Generator<string, never> {
    const bases = this.#freeBases(index);
    while (true) {
      yield this.pathsOf(index)[0];
      this.#base = bases.next().value;
    }
  }
}

function writeTo({ path, isNamed }: Target, write: (path: string) => Promise<void>): Promise<string> {
  return outputAt(isNamed ? path : undefined, path).write(write);
}
