import { crc32 } from "node:zlib";
import { type Analysis, measureTexture } from "../engine/run/analysis.ts";
import type { Reference } from "../engine/run/channels.ts";
import type { Targets } from "../engine/statistics.ts";
import type { z } from "../engine/zod.ts";
import type { Image, Size } from "../image/image.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { type BackendOptions, withKernels } from "./backend.ts";
import { type MapFormat, sizeText } from "./material.ts";
import {
  type LoadedPipeline,
  openPipeline,
  type Pipeline,
  type PipelineOptions,
  type PipelineSource,
} from "./pipeline.ts";
import type { analysisSettings } from "./provenance.ts";
import {
  defaultReferenceSize,
  type Names,
  type Prepared,
  prepareReferences,
  type ReferenceOptions,
} from "./references.ts";

/** A texture's statistics: all that synthesis needs, at any size. */
export interface Model {
  readonly pipeline: Pipeline;
  /** The prepared reference's, and so the default canvas. */
  readonly size: Size;
  /** For each phase, the statistics of each stage. Change their values in place to change the texture. */
  readonly targets: readonly Targets[];
}

/** The library's side of a `Model`. */
export class StoredModel implements Model {
  constructor(
    readonly pipeline: LoadedPipeline,
    readonly analysis: Analysis,
    readonly formats: readonly MapFormat[],
    readonly settings: z.output<typeof analysisSettings>,
    /** A checksum of the references, by which a checkpoint knows its job. */
    readonly fingerprint: number,
  ) {}

  get size(): Size {
    return this.analysis.size;
  }

  get targets(): readonly Targets[] {
    return this.analysis.targets;
  }
}

/** How to measure a texture. */
export interface AnalyzeOptions extends ReferenceOptions, PipelineOptions, BackendOptions {
  /** Default: "two-layer.json". */
  readonly pipeline?: PipelineSource;
}

/** A checksum of some arrays, going on from an earlier one. */
export function checksum(arrays: readonly (ArrayBufferView | undefined)[], earlier = 0): number {
  return arrays.reduce(
    (sum, array) => array ? crc32(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), sum) : sum,
    earlier,
  );
}

/** Measures prepared references. */
export function measure(
  kernels: Kernels,
  pipeline: LoadedPipeline,
  { references, formats }: Pick<Prepared, "formats"> & { references: readonly Reference[] },
  { referenceSize, weights, evenLighting, onNotice }: ReferenceOptions & { referenceSize: number | "full" },
): StoredModel {
  const { plan } = pipeline, analysis = measureTexture(kernels, plan, references, weights);
  if (analysis.scales < plan.filters.scales) {
    const smallest = references.map(({ image }) => image).reduce((a, b) =>
      Math.min(b.width, b.height) < Math.min(a.width, a.height) ? b : a
    );
    onNotice?.(
      `A reference of ${
        sizeText(smallest)
      } holds ${analysis.scales} scales, so J is lowered from ${plan.filters.scales} to ${analysis.scales}.`,
    );
  }
  const settings = { referenceSize, weights: weights && [...weights], evenLighting: evenLighting || undefined };
  return new StoredModel(
    pipeline,
    analysis,
    formats,
    settings,
    checksum(references.flatMap(({ image, hole }) => [...image.planes, hole])),
  );
}

/** The pixels of the largest of some pictures. */
export function mostPixels(sizes: readonly (Size | undefined)[]): number {
  return Math.max(...sizes.map((size) => size ? size.width * size.height : 0));
}

/**
 * Measures a texture once, to synthesize it many times or to save it.
 *
 * ```ts
 * const model = await analyze(await readImage("bark.jpg"));
 * const { image } = await synthesize(model, { size: { width: 1024, height: 512 } });
 * ```
 */
export async function analyze(references: Image | readonly Image[], options: AnalyzeOptions = {}): Promise<Model> {
  return await analyzeWith(await openPipeline(options.pipeline, options), [references].flat(), options);
}

/** `analyze`, for the command line, which has the pipeline open and knows the files' names. */
export async function analyzeWith(
  pipeline: LoadedPipeline,
  references: readonly Image[],
  options: AnalyzeOptions,
  names?: Names,
): Promise<StoredModel> {
  const settings = { ...options, referenceSize: options.referenceSize ?? defaultReferenceSize(options) };
  const prepared = prepareReferences(references, settings, names);
  const pixels = mostPixels(prepared.references.map(({ image }) => image));
  return await withKernels(options, pixels, (kernels) => measure(kernels, pipeline, prepared, settings));
}
