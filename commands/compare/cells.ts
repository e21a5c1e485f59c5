/** The cells of a sweep: each is one texture under one pipeline with one seed. */
import { basename } from "node:path";
import { VERSION } from "../../engine/version.ts";
import { InputError, messageOf } from "../../errors.ts";
import { readBytes } from "../../io/files.ts";
import type { Size } from "../../image/image.ts";
import type { Backend } from "../../kernels/mod.ts";
import { openPipeline } from "../../io/pipelines.ts";
import { LoadedPipeline, type PipelineOptions } from "../../library/pipeline.ts";
import { REFERENCE_SIZE } from "../../library/references.ts";
import { asFlag } from "../terminal.ts";
import { jsonOrText } from "../values.ts";
import { digest, pipelineDigest } from "./digest.ts";
import type { Shard, Variation } from "./values.ts";

const MOST_CELLS = 100_000;

/** The hexadecimal digits in a cell's key. */
export const KEY_LENGTH = 20;

/** Why a cell has no result. */
export interface Failure {
  readonly error: string;
  /** Whether the call or a file is at fault. */
  readonly input: boolean;
}

/** A texture's file. One that cannot be read has a failure in place of its digest. */
export interface Texture {
  readonly name: string;
  readonly path: string;
  readonly digest?: string;
  readonly failure?: Failure;
}

/** A pipeline with one value of each variation. One that cannot be loaded has only its name and its failure. */
export interface Variant {
  readonly name: string;
  readonly pipeline?: LoadedPipeline;
  readonly digest?: string;
  readonly failure?: Failure;
}

/** What else decides a cell's pictures. */
export interface Settings {
  readonly size?: Size;
  readonly referenceSize: number | "full";
  readonly evenLighting: boolean;
  readonly backend: Backend;
  /** The iterations after which the picture is kept too. */
  readonly snapshots: readonly number[];
}

/** One run. Cells with equal keys have equal pictures, whatever their names. */
export interface Cell {
  readonly texture: Texture;
  readonly variant: Variant;
  readonly seed: number;
  readonly settings: Settings;
  readonly key: string;
}

/** Something thrown, as data. */
export function failureOf(thrown: unknown): Failure {
  // A missing permission is no fault of one cell's.
  if (thrown instanceof Error && thrown.name === "NotCapable") throw thrown;
  return { error: messageOf(thrown, asFlag), input: thrown instanceof InputError };
}

/** Each distinct path with its short name, or with itself where another path has that name too. */
function named(paths: readonly string[], shorten: (path: string) => string): [path: string, name: string][] {
  const distinct = [...new Set(paths)], short = distinct.map(shorten);
  const clashes = (name: string, own: number): boolean =>
    distinct.some((path, i) => i !== own && (short[i] === name || path === name));
  return distinct.map((path, i) => [path, clashes(short[i], i) ? path : short[i]]);
}

/** Names and fingerprints textures, without decoding them. */
export async function openTextures(paths: readonly string[]): Promise<Texture[]> {
  const textures: Texture[] = [];
  for (const [path, name] of named(paths, (path) => basename(path))) {
    try {
      textures.push({ name, path, digest: digest(await readBytes(path)) });
    } catch (thrown) {
      textures.push({ name, path, failure: failureOf(thrown) });
    }
  }
  return textures;
}

/** Loads one pipeline. What a PNG remembers of its run is dropped, so that every pipeline has the sweep's settings. */
export async function openVariant(name: string, source: string, options: PipelineOptions): Promise<Variant> {
  try {
    const { plan, registry, files } = await openPipeline(source, options);
    const pipeline = new LoadedPipeline(plan, registry, files);
    return { name, pipeline, digest: await pipelineDigest(pipeline) };
  } catch (thrown) {
    return { name, failure: failureOf(thrown) };
  }
}

/** Refuses a sweep that is too large to hold, given the length of each of its axes. */
export function checkCellCount(lengths: readonly number[]): void {
  const count = lengths.reduce((product, length) => product * length, 1);
  if (count <= MOST_CELLS) return;
  throw new InputError(`This sweep has ${count} cells, and the most is ${MOST_CELLS}. Split it, or vary less.`);
}

/** Loads each pipeline under every combination of the variations' values. */
export async function openVariants(
  sources: readonly string[],
  variations: readonly Variation[],
  options: PipelineOptions,
): Promise<Variant[]> {
  let combinations: string[][][] = [[]];
  for (const { path, values } of variations) {
    if (combinations[0].some(([earlier]) => earlier === path)) {
      throw new InputError(`--vary names ${path} twice. Give all of its values in one.`);
    }
    combinations = combinations.flatMap((earlier) => values.map((value) => [...earlier, [path, value]]));
  }
  const variants: Variant[] = [];
  for (const [source, name] of named(sources, (path) => basename(path, ".json"))) {
    for (const changes of combinations) {
      const set = { ...options.set, ...Object.fromEntries(changes.map(([path, text]) => [path, jsonOrText(text)])) };
      const label = [name, ...changes.map((change) => change.join("="))].join(" ");
      variants.push(await openVariant(label, source, { ...options, set }));
    }
  }
  return variants;
}

/** The settings among some options, with the defaults filled in. */
export function settingsOf(given: Partial<Settings>): Settings {
  const { size, referenceSize = REFERENCE_SIZE, evenLighting = false, backend = "wasm", snapshots = [] } = given;
  return { size, referenceSize, evenLighting, backend, snapshots };
}

/** Every cell, pipeline by pipeline. */
export function cellsOf(
  textures: readonly Texture[],
  variants: readonly Variant[],
  seeds: readonly number[],
  given: Partial<Settings>,
): Cell[] {
  const settings = settingsOf(given);
  return variants.flatMap((variant) =>
    textures.flatMap((texture) =>
      [...new Set(seeds)].map((seed) => {
        const key = digest(JSON.stringify([VERSION, variant.digest, texture.digest, seed, settings]));
        return { texture, variant, seed, settings, key: key.slice(0, KEY_LENGTH) };
      })
    )
  );
}

/** A shard's cells. Each round of dealing starts one shard later, so that no shard gets all of one slow texture. */
export function shareOf<T>(cells: readonly T[], { index, count }: Shard): T[] {
  return cells.filter((_, i) => (i + Math.floor(i / count)) % count === index - 1);
}
