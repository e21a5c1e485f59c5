/** Reads what the main command synthesizes from: references, the bundled sample, or a model. */
import { basename } from "node:path";
import { InputError } from "../errors.ts";
import { decodeImage } from "../image/codecs/mod.ts";
import type { Image } from "../image/image.ts";
import type { MaterialFiles } from "../io/materials.ts";
import { openModel } from "../io/models.ts";
import { stemOf } from "../io/names.ts";
import { openPipeline } from "../io/pipelines.ts";
import { readShipped, shippedPath } from "../io/shipped.ts";
import type { Checkpoint } from "../library/checkpoint.ts";
import { type JobOptions, withDefaults } from "../library/job.ts";
import { alike } from "../library/material.ts";
import type { StoredModel } from "../library/model.ts";
import { measuredOption } from "../library/options.ts";
import type { LoadedPipeline } from "../library/pipeline.ts";
import { pipelineToResume } from "../library/resume.ts";
import { pipelineOptions } from "./flags.ts";
import { inputPaths, mapsOf, poolingNotice, readCompanions, readReferences } from "./inputs.ts";
import { namedMaterial, withMapsOf } from "./materials.ts";
import { matchMaps } from "./model_maps.ts";
import { defaultExtension } from "./outputs.ts";
import type { RunFlags } from "./run_flags.ts";
import { asFlag, noticesFor } from "./terminal.ts";

const SAMPLE = "samples/cells.png";

/** Where a map's result goes: where the user says, or else beside the result, with a suffix. */
interface MapOutput {
  readonly output?: string;
  readonly suffix: string;
  /** For real data: the extension to take where the result's own holds no floats. */
  readonly floatExtension?: string;
}

/** What a run is made from. */
export interface Source {
  readonly from: Image[] | StoredModel;
  /** The references, or the model's file. */
  readonly paths: readonly string[];
  /** Every file that was read. */
  readonly inputs: readonly string[];
  readonly pipeline: LoadedPipeline;
  readonly options: JobOptions;
  /** The planes of the result, then of each map's. */
  readonly planes: readonly number[];
  readonly maps: readonly MapOutput[];
  /** The files that were found by their names, whose endings the results keep. */
  readonly material?: MaterialFiles;
}

async function modelSource(path: string, references: readonly string[], flags: RunFlags): Promise<Source> {
  const option = flags.material ? "material" : measuredOption(flags);
  if (references.length || option) {
    const clash = option ? asFlag({ option }) : "a reference";
    throw new InputError(
      `${path}: a model holds its pipeline and its statistics, so ${clash} cannot go with it. Drop that, or --model.`,
    );
  }
  const { set, iterations, ...loading } = pipelineOptions(flags);
  const model = await openModel(path, { ...loading, ignoreChecksum: flags.ignoreChecksum });
  const matched = matchMaps(path, model.formats.slice(1), mapsOf(flags), noticesFor(flags));
  return {
    from: model,
    paths: [path],
    inputs: [path, ...model.pipeline.files],
    pipeline: model.pipeline,
    options: { set, iterations },
    planes: model.formats.map(({ planes }) => planes),
    maps: matched.map((flag, i) => ({
      output: flag?.output ?? flag?.input,
      suffix: `-map${i + 1}`,
      floatExtension: model.formats[i + 1].depth === 32 ? defaultExtension(path, true) : undefined,
    })),
  };
}

/** The pipeline that the flags name, or the form of it that a checkpoint holds. */
export async function pipelineOf(flags: RunFlags, resumed?: Checkpoint): Promise<LoadedPipeline> {
  const options = pipelineOptions(flags);
  const asked = await openPipeline(flags.pipeline, options);
  return resumed ? pipelineToResume(resumed, asked, options) : asked;
}

/** What to add when a reference is scaled down, for a user who has not chosen a pipeline. */
export function scalingAdvice({ pipeline, referenceSize }: RunFlags): string | undefined {
  if (pipeline !== undefined) return undefined;
  return referenceSize === undefined ? "-p photo keeps the detail." : "Without that, -p photo keeps the detail.";
}

async function readSample(pipeline: LoadedPipeline, flags: RunFlags): Promise<Image> {
  const onNotice = noticesFor(flags);
  if (pipeline.provenance || flags.mask || mapsOf(flags).length) onNotice("Did you mean to name a reference?");
  onNotice(`No reference was given, so this uses the bundled sample ${basename(SAMPLE)}.`);
  return await decodeImage(await readShipped(SAMPLE), SAMPLE);
}

/** Reads references, or the bundled sample if there is none. */
export async function referenceSource(
  references: readonly string[],
  flags: RunFlags,
  pipeline: LoadedPipeline,
): Promise<Source> {
  const { extend, tile, referenceSize } = flags;
  const onNotice = noticesFor(flags);
  const side =
    withDefaults({ referenceSize, extend, tile, mask: flags.mask ? "alpha" : undefined }, pipeline).referenceSize;
  const paths = references.length ? references : [shippedPath(SAMPLE)];
  const images = references.length
    ? await readReferences(paths, flags, side, scalingAdvice(flags))
    : [await readSample(pipeline, flags)];
  const options = await readCompanions(flags);
  const isBlended = flags.weights || flags.morph || pipeline.provenance?.weights;
  if (paths.length > 1 && !isBlended) onNotice(`${poolingNotice(paths)} --each makes one from each.`);

  const planes = flags.grey ?? pipeline.provenance?.grey ? 1 : alike(images)[0].planes.length;
  const losesAlpha = flags.mask === "alpha" && images.length === 1 && planes % 2 === 0;
  return {
    from: images,
    paths,
    inputs: [...inputPaths(paths, flags), ...pipeline.files],
    pipeline,
    options: { ...options, referenceSize: side, pipeline },
    planes: [losesAlpha ? planes - 1 : planes, ...options.maps.map(({ image }) => image.planes.length)],
    maps: mapsOf(flags).map(({ input, output }, i) => ({
      output,
      suffix: `-${stemOf(input)}`,
      floatExtension: options.maps[i].image.depth === 32 ? defaultExtension(input, true) : undefined,
    })),
  };
}

/** Reads a material that was found by its names. */
export async function materialSource(
  material: MaterialFiles,
  flags: RunFlags,
  pipeline: LoadedPipeline,
): Promise<Source> {
  return { ...await referenceSource([material.reference.path], withMapsOf(material, flags), pipeline), material };
}

/** Reads the model that the flags name, or else the references. */
export async function readSource(
  references: readonly string[],
  flags: RunFlags,
  resumed?: Checkpoint,
): Promise<Source> {
  if (flags.model !== undefined) return await modelSource(flags.model, references, flags);
  const pipeline = await pipelineOf(flags, resumed);
  if (flags.material) return await materialSource(await namedMaterial(references, flags), flags, pipeline);
  return await referenceSource(references, flags, pipeline);
}
