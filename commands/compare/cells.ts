/** The cells of a sweep: each is one texture under one pipeline with one seed. */
import { basename } from "node:path";
import { VERSION } from "../../engine/version.ts";
import { InputError } from "../../errors.ts";
import type { Size } from "../../image/image.ts";
import type { Backend } from "../../kernels/mod.ts";
import { openPipeline } from "../../io/pipelines.ts";
import { LoadedPipeline, type PipelineOptions } from "../../library/pipeline.ts";
import { defaultReferenceSize, REFERENCE_SIZE } from "../../library/references.ts";
import { asFlag } from "../terminal.ts";
import { jsonOrText } from "../values.ts";
import { digest, pipelineDigest } from "./digest.ts";
import { type Failure, failureOf } from "./failure.ts";
import { named } from "./names.ts";
import type { Texture } from "./textures.ts";
import type { Variation } from "./values.ts";

const MOST_CELLS = 100_000;

/** The hexadecimal digits in a cell's key. */
export const KEY_LENGTH = 20;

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
  readonly grey?: boolean;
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

/** Loads one pipeline. What a PNG remembers of its run is dropped, so that every pipeline has the sweep's settings. */
export async function openVariant(name: string, source: string, options: PipelineOptions): Promise<Variant> {
  try {
    const { plan, registry, files, code } = await openPipeline(source, { ...options, spell: asFlag });
    const pipeline = new LoadedPipeline(plan, registry, files, undefined, code);
    return { name, pipeline, digest: pipelineDigest(pipeline) };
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

/** The settings among some options, with the defaults filled in: a pipeline's own, if there is one. */
export function settingsOf(given: Partial<Settings>, pipeline?: LoadedPipeline): Settings {
  const usualSize = pipeline ? defaultReferenceSize({}, pipeline.plan) : REFERENCE_SIZE;
  const { size, referenceSize = usualSize, evenLighting = false, backend = "wasm", snapshots = [] } = given;
  return { size, referenceSize, evenLighting, grey: given.grey, backend, snapshots };
}

/** Every cell, pipeline by pipeline. */
export function cellsOf(
  textures: readonly Texture[],
  variants: readonly Variant[],
  seeds: readonly number[],
  given: Partial<Settings>,
): Cell[] {
  return variants.flatMap((variant) =>
    textures.flatMap((texture) =>
      [...new Set(seeds)].map((seed) => {
        const settings = settingsOf(given, variant.pipeline);
        const key = digest(JSON.stringify([VERSION, variant.digest, texture.digest, seed, settings]));
        return { texture, variant, seed, settings, key: key.slice(0, KEY_LENGTH) };
      })
    )
  );
}
