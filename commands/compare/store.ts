/**
 * The cells on disk. A cell's files have its key in their names and are written whole, its record last. So shards need
 * no locks, and folders merge by copying.
 */
import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { z } from "../../engine/zod.ts";
import { InputError } from "../../errors.ts";
import { encodeImage } from "../../image/codecs/mod.ts";
import { checkWritable, readBytes, writeWhole } from "../../io/files.ts";
import type { Image } from "../../image/image.ts";
import { stemOf } from "../../io/names.ts";
import { type Cell, KEY_LENGTH } from "./cells.ts";
import { digest } from "./digest.ts";
import type { Failure } from "./failure.ts";

const RECORD = new RegExp(`^([\\w.=-]+-([\\da-f]{${KEY_LENGTH}}))\\.json$`);
const LONGEST_SLUG = 60;

const byStage = z.record(z.string(), z.number());
const measuresSchema = z.object({
  seconds: z.number(),
  scores: z.object({ patches: z.number(), spread: z.number(), copy: z.number(), seam: z.number() }),
  loss: byStage,
  history: z.array(z.object({ iteration: z.number(), phase: z.number(), loss: byStage })),
  stageSeconds: byStage,
  counts: byStage,
});
const recordSchema = z.object({ key: z.string(), digests: z.array(z.string()), measures: measuresSchema });
const failureSchema = z.object({ error: z.string(), input: z.boolean() });

/** What was measured of a finished cell. */
export type Measures = z.output<typeof measuresSchema>;

/** A finished cell. Its pictures are the paths of its result and then of its snapshots. */
export interface Finished {
  readonly measures: Measures;
  readonly pictures: readonly string[];
}

/** How a cell ended. */
export type Outcome = Finished | Failure;

/** Makes a folder, with its parents. */
export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((thrown) => {
    if (thrown?.name === "NotCapable") throw thrown;
    const cause = ["EEXIST", "ENOTDIR"].includes(thrown?.code) ? "a file is in its way" : "the system refuses it";
    throw new InputError(`${path}: this folder cannot be made, because ${cause}. Choose another.`);
  });
}

/** A name as a part of a file's name: plain letters only, and never a path, a flag or a hidden file. */
function slug(name: string): string {
  return name.replace(/[^\w.=-]+/g, "_").replace(/^[.-]+/, "").slice(0, LONGEST_SLUG) || "_";
}

/** A file's bytes, or undefined if it is missing or unreadable, which only means that its cell is to do. */
function readIfThere(path: string): Promise<Uint8Array | undefined> {
  return readBytes(path).catch(() => undefined);
}

async function readData<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  try {
    return schema.parse(JSON.parse(new TextDecoder().decode(await readIfThere(path))));
  } catch {
    return undefined;
  }
}

/** The folder `cells` of a sweep. */
export class Store {
  /** The names without ".json" of the records, by key. A renamed texture or pipeline finds its cells by these. */
  #stems = new Map<string, Set<string>>();

  private constructor(private readonly folder: string) {}

  /** Makes the folder if need be, and refuses one that cannot be written. */
  static async open(sweepFolder: string): Promise<Store> {
    const store = new Store(join(sweepFolder, "cells"));
    await makeFolder(sweepFolder);
    await makeFolder(store.folder);
    await checkWritable(join(store.folder, "record.json"), []);
    await store.#list();
    return store;
  }

  /** A cell's result, if its record and its pictures are whole. */
  async finished(cell: Cell): Promise<Finished | undefined> {
    for (const stem of this.#stems.get(cell.key) ?? []) {
      const record = await readData(join(this.folder, `${stem}.json`), recordSchema);
      const pictures = this.#picturesOf(cell, stem);
      const contents = await Promise.all(pictures.map(readIfThere));
      const whole = contents.every((bytes, i) => bytes && digest(bytes) === record?.digests[i]);
      if (record?.key === cell.key && whole) return { measures: record.measures, pictures };
    }
  }

  /** How each cell stands now, whoever ran it: undefined if nobody has. */
  async outcomes(cells: readonly Cell[]): Promise<(Outcome | undefined)[]> {
    await this.#list();
    const outcomes = [];
    for (const cell of cells) {
      outcomes.push(
        cell.variant.failure ?? cell.texture.failure ?? await this.finished(cell) ??
          await readData(this.#failurePath(cell), failureSchema),
      );
    }
    return outcomes;
  }

  /** Saves a result and its snapshots. Only the result gets `text`, since only it is what the text repeats. */
  async save(cell: Cell, images: readonly Image[], text: Record<string, string>, measures: Measures): Promise<void> {
    const { texture, variant, seed, key } = cell;
    const digests: string[] = [];
    const stem = `${slug(stemOf(texture.path))}-${slug(variant.name)}-seed${seed}-${key}`;
    for (const [i, path] of this.#picturesOf(cell, stem).entries()) {
      const bytes = await encodeImage(images[i], "png", i === 0 ? text : undefined);
      await writeWhole(path, bytes);
      digests.push(digest(bytes));
    }
    await writeWhole(join(this.folder, `${stem}.json`), `${JSON.stringify({ key, digests, measures })}\n`);
    this.#remember(key, stem);
    await rm(this.#failurePath(cell), { force: true });
  }

  /** Saves a failure for other shards to report. It has a file of its own, so that copying it replaces no result. */
  async saveFailure(cell: Cell, failure: Failure): Promise<void> {
    await writeWhole(this.#failurePath(cell), `${JSON.stringify(failure)}\n`);
  }

  async #list(): Promise<void> {
    for (const file of (await readdir(this.folder)).sort()) {
      const [, stem, key] = RECORD.exec(file) ?? [];
      if (stem) this.#remember(key, stem);
    }
  }

  #remember(key: string, stem: string): void {
    this.#stems.set(key, (this.#stems.get(key) ?? new Set<string>()).add(stem));
  }

  #picturesOf({ settings }: Cell, stem: string): string[] {
    return ["", ...settings.snapshots.map((iteration) => `-at-${iteration}`)]
      .map((suffix) => join(this.folder, `${stem}${suffix}.png`));
  }

  #failurePath({ key }: Cell): string {
    return join(this.folder, `${key}.failed.json`);
  }
}
