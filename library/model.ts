import type { Plan } from "../engine/pipeline/plan.ts";
import { type Analysis, measureInSteps } from "../engine/run/analysis.ts";
import { filteredResolution, followsReference } from "../engine/run/phases.ts";
import type { Targets } from "../engine/statistics.ts";
import type { z } from "../engine/zod.ts";
import { type Image, shortSide, type Size } from "../image/image.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { type BackendOptions, withKernels } from "./backend.ts";
import { checksum } from "./checksum.ts";
import { type MapFormat, sizeText } from "./material.ts";
import { notify } from "./notices.ts";
import { checkOptions } from "./options.ts";
import { inSteps, type PauseOptions } from "./pauses.ts";
import {
  type LoadedPipeline,
  makePipeline,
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

  /** The same statistics, to be matched under other settings. */
  withPipeline(pipeline: LoadedPipeline): StoredModel {
    return new StoredModel(pipeline, this.analysis, this.formats, this.settings, this.fingerprint);
  }
}

/** How to measure a texture. */
export interface AnalyzeOptions extends ReferenceOptions, PipelineOptions, BackendOptions, PauseOptions {
  /** Default: "two-layer.json". */
  readonly pipeline?: PipelineSource;
}

/** Measures prepared references. */
export async function measure(
  kernels: Kernels,
  pipeline: LoadedPipeline,
  { references, formats, guidance }: Pick<Prepared, "formats" | "references" | "guidance">,
  options: ReferenceOptions & PauseOptions & { referenceSize: number | "full" },
): Promise<StoredModel> {
  const { referenceSize, weights, evenLighting, onPrepare, signal } = options;
  const { plan } = pipeline;
  const steps = measureInSteps(kernels, plan, references, weights);
  const analysis = await inSteps(steps, (done) => onPrepare?.({ task: "analysis", done }), signal);
  if (analysis.scales < plan.filters.scales && !followsReference(plan) && filteredResolution(plan, analysis.size)) {
    const [smallest] = references.map(({ image }) => image).sort((a, b) => shortSide(a) - shortSide(b));
    notify(
      options,
      `A reference of ${sizeText(smallest)} is small, so Weft matches shapes up to about ` +
        `${2 ** (analysis.scales + 1)} pixels (${analysis.scales} scales, not ${plan.filters.scales}).`,
    );
  }
  const settings = {
    referenceSize,
    weights: weights && [...weights],
    evenLighting: evenLighting || undefined,
    grey: options.grey || undefined,
    guidance,
    growMask: options.growMask || undefined,
    sampled: options.sampleMask ? true : undefined,
  };
  const fingerprint = checksum(
    references.flatMap(({ image, hole, regions = [] }) => [...image.planes, hole, ...regions]),
  );
  return new StoredModel(pipeline, analysis, formats, settings, fingerprint);
}

/** The pixels of the largest of some pictures, in the finest phase that filters them. */
export function filteredPixels(plan: Plan, reference: Size, sizes: readonly Size[]): number {
  return filteredResolution(plan, reference) ** 2 * Math.max(...sizes.map((size) => size.width * size.height));
}

/**
 * Measures a texture once, to synthesize it many times or to save it.
 *
 * ```ts
 * const model = await analyze(reference);
 * const { image } = await synthesize(model, { size: { width: 1024, height: 512 } });
 * ```
 */
export async function analyze(references: Image | readonly Image[], options: AnalyzeOptions = {}): Promise<Model> {
  checkOptions(options);
  return await analyzeWith(makePipeline(options.pipeline, options), [references].flat(), options);
}

/** `analyze`, for the command line, which has the pipeline open and knows the files' names. */
export async function analyzeWith(
  pipeline: LoadedPipeline,
  references: readonly Image[],
  options: AnalyzeOptions,
  names?: Names,
): Promise<StoredModel> {
  const settings = { ...options, referenceSize: options.referenceSize ?? defaultReferenceSize(options, pipeline.plan) };
  const prepared = prepareReferences(references, settings, names);
  const images = prepared.references.map(({ image }) => image);
  const pixels = filteredPixels(pipeline.plan, images[0], images);
  return await withKernels(options, pixels, (kernels) => measure(kernels, pipeline, prepared, settings));
}
