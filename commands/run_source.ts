/** Reads what the main command synthesizes from: references, the bundled sample, or a model. */
import { basename } from "node:path";
import { InputError } from "../errors.ts";
import type { Image } from "../image/image.ts";
import { alike } from "../library/material.ts";
import type { StoredModel } from "../library/model.ts";
import { openPipeline } from "../io/pipelines.ts";
import { shippedPath } from "../io/shipped.ts";
import { type JobOptions, withDefaults } from "../library/job.ts";
import type { Checkpoint } from "../library/checkpoint.ts";
import { pipelineToResume } from "../library/resume.ts";
import { openModel } from "../io/models.ts";
import { pipelineOptions } from "./flags.ts";
import { inputPaths, readReferences } from "./inputs.ts";
import type { RunFlags } from "./run_flags.ts";
import { noticesFor } from "./terminal.ts";

const SAMPLE = "samples/cells.png";

/** What a run is made from. */
export interface Source {
  readonly from: Image[] | StoredModel;
  /** The references, or the model's file. */
  readonly paths: readonly string[];
  readonly pipeline: StoredModel["pipeline"];
  readonly options: JobOptions;
  /** The planes of the result, then of each map's. */
  readonly planes: readonly number[];
}

async function modelSource(path: string, references: readonly string[], flags: RunFlags): Promise<Source> {
  const given = (["pipeline", "referenceSize", "evenLighting", "mask", "weights", "morph", "extend", "tile"] as const)
    .find((key) => flags[key]);
  if (references.length || given) {
    const clash = given ? `--${given.replace(/[A-Z]/, "-$&").toLowerCase()}` : "a reference";
    throw new InputError(
      `${path}: a model holds its pipeline and its statistics, so ${clash} cannot go with it. Drop that, or --model.`,
    );
  }
  const { set, iterations, ...loading } = pipelineOptions(flags);
  const model = await openModel(path, { ...loading, ignoreChecksum: flags.ignoreChecksum });
  return {
    from: model,
    paths: [path],
    pipeline: model.pipeline,
    options: { set, iterations },
    planes: model.formats.map(({ planes }) => planes),
  };
}

async function referenceSource(references: readonly string[], flags: RunFlags, resumed?: Checkpoint): Promise<Source> {
  const loading = pipelineOptions(flags);
  const asked = await openPipeline(flags.pipeline, loading);
  const pipeline = resumed ? pipelineToResume(resumed, asked, loading) : asked;
  const onNotice = noticesFor(flags);
  if (!references.length && (pipeline.provenance || inputPaths([], flags).length || flags.mask)) {
    onNotice("Did you mean to name a reference?");
  }
  if (!references.length) onNotice(`No reference was given, so this uses the bundled sample ${basename(SAMPLE)}.`);
  const paths = references.length ? references : [shippedPath(SAMPLE)], { extend, tile, referenceSize } = flags;
  const side =
    withDefaults({ referenceSize, extend, tile, mask: flags.mask ? "alpha" : undefined }, pipeline).referenceSize;
  const { images, options } = await readReferences(paths, flags, side, onNotice);
  const own = alike(images)[0].planes.length,
    planes = flags.mask === "alpha" && images.length === 1 && own % 2 === 0 ? own - 1 : own;
  return {
    from: images,
    paths,
    pipeline,
    options: { ...options, pipeline },
    planes: [planes, ...options.maps!.map(({ image }) => image.planes.length)],
  };
}

/** Reads the model that the flags name, or else the references. */
export function readSource(references: readonly string[], flags: RunFlags, resumed?: Checkpoint): Promise<Source> {
  return flags.model === undefined
    ? referenceSource(references, flags, resumed)
    : modelSource(flags.model, references, flags);
}
