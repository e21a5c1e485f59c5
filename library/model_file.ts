/** Models as the bytes of safetensors files. docs/formats.md describes them. */
import { channelsOf } from "../engine/run/channels.ts";
import { phasesOf } from "../engine/run/phases.ts";
import { faultOf, shapeOf, type Statistic, STATISTIC_KINDS, type Targets } from "../engine/statistics.ts";
import { VERSION } from "../engine/version.ts";
import { z } from "../engine/zod.ts";
import { InputError } from "../errors.ts";
import { allFinite } from "../kernels/arrays.ts";
import { checksum } from "./checksum.ts";
import { mergeData } from "./documents.ts";
import { type MapFormat, MOST_PLANES } from "./material.ts";
import { type Model, StoredModel } from "./model.ts";
import { SampleReader, SampleWriter } from "./model_samples.ts";
import { checkOptions } from "./options.ts";
import { type LoadedPipeline, type PipelineOptions, planMerged } from "./pipeline.ts";
import { analysisSettings } from "./provenance.ts";
import type { Tensor } from "./safetensors.ts";
import { damaged, packStored, type StoredFormat, unpackStored } from "./stored.ts";

const side = z.int().min(16).max(65535);
const mapFormatSchema = z.object({
  planes: z.int().min(1).max(4),
  depth: z.literal([8, 16, 32]).optional(),
  profile: z.base64().optional(),
  colourChunks: z.partialRecord(z.enum(["cICP", "sRGB", "gAMA", "cHRM"]), z.array(z.int().min(0).max(255)).readonly())
    .optional(),
  units: z.array(z.object({ offset: z.number(), scale: z.number().positive() })).readonly().optional(),
  normal: z.boolean().optional(),
  name: z.string().optional(),
});
const schema = z.object({
  version: z.string(),
  pipeline: z.record(z.string(), z.unknown()),
  settings: analysisSettings,
  fingerprint: z.int(),
  size: z.object({ width: side, height: side }),
  scales: z.int().min(1).max(10),
  sources: z.array(z.union([z.object({ channel: z.int().min(0).max(MOST_PLANES) }), z.object({ value: z.number() })]))
    .max(MOST_PLANES),
  /** The format of the picture, then of each material map. */
  layers: z.array(mapFormatSchema).min(1),
  /** For each phase, the first phase that has the same targets. */
  phases: z.array(z.int().min(0)),
  statistics: z.array(z.object({
    phase: z.int().min(0),
    stage: z.string(),
    name: z.string(),
    kind: z.enum(STATISTIC_KINDS),
    labels: z.array(z.string()),
    /** For a statistic of samples: the number of each. */
    samples: z.array(z.int().min(0)).optional(),
  })),
});
type ModelRecord = z.output<typeof schema>;

const FORMAT: StoredFormat<ModelRecord> = { kind: "model", version: 2, schema, cure: 'Make one with "analyze".' };

/** How to open a model. */
export interface ModelOptions extends Omit<PipelineOptions, "set" | "iterations"> {
  /** Open it although its checksum is wrong, as it is after another program has edited the file. */
  readonly ignoreChecksum?: boolean;
}

/** A model's file, read but not yet joined with its pipeline. */
export interface UnpackedModel {
  readonly name: string;
  readonly record: ModelRecord;
  readonly tensors: ReadonlyMap<string, Tensor>;
}

function tensorName({ phase, stage, name }: { phase: number; stage: string; name: string }): string {
  return `${phase}/${stage}/${name}`;
}

/** The checksum covers the record, and then the arrays in the order of their names, wherever they lie in the file. */
function checksumOf(record: string, tensors: ReadonlyMap<string, Tensor>): string {
  return `${checksum([record, ...[...tensors.keys()].sort().map((name) => tensors.get(name)!.values)])}`;
}

function storedFormat({ profile, ...format }: MapFormat): z.output<typeof mapFormatSchema> {
  return { ...format, profile: profile && btoa(Array.from(profile, (byte) => String.fromCharCode(byte)).join("")) };
}

function formatFrom({ profile, ...format }: z.output<typeof mapFormatSchema>): MapFormat {
  return { ...format, profile: profile ? Uint8Array.from(atob(profile), (letter) => letter.charCodeAt(0)) : undefined };
}

/** A model as the bytes of a safetensors file. */
export function encodeModel(model: Model): Uint8Array {
  if (!(model instanceof StoredModel)) throw new InputError("This is not a model. Give one that `analyze` made.");
  const { pipeline, formats, settings, fingerprint } = model;
  const { size, scales, sources, basis, targets } = model.analysis;
  const channels = Math.sqrt(basis.length);
  const phases = targets.map((same) => targets.indexOf(same));
  const tensors = new Map<string, Tensor>([["basis", { values: basis, shape: [channels, channels] }]]);
  const statistics: ModelRecord["statistics"] = [];
  const sampleWriter = new SampleWriter(tensors);
  for (const phase of new Set(phases)) {
    for (const [stage, named] of Object.entries(targets[phase])) {
      for (const [name, statistic] of Object.entries(named)) {
        const key = tensorName({ phase, stage, name });
        const fault = faultOf(statistic);
        if (fault) throw new InputError(`The model's statistic "${key}" ${fault}. Mend the edit that made it so.`);
        const shape = shapeOf(statistic);
        const labels = statistic.labels ?? Array.from({ length: shape[0] }, (_, row) => `${name} ${row}`);
        tensors.set(key, { values: statistic.values, shape });
        const samples = statistic.samples?.map((sample) => sampleWriter.add(sample));
        statistics.push({ phase, stage, name, kind: statistic.kind, labels: [...labels], samples });
      }
    }
  }
  const record: ModelRecord = {
    version: VERSION,
    pipeline: pipeline.resolved,
    settings,
    fingerprint,
    size,
    scales,
    sources: [...sources],
    layers: formats.map(storedFormat),
    phases,
    statistics,
  };
  return packStored(FORMAT, record, tensors, { checksum: checksumOf(JSON.stringify(record), tensors) });
}

/** Reads a model's file, and refuses a damaged one. Version 1 has no checksum, and an editor may drop it. */
export function unpackModel(bytes: Uint8Array, name: string, { ignoreChecksum }: ModelOptions): UnpackedModel {
  const { record, tensors, metadata } = unpackStored(FORMAT, bytes, name);
  if (ignoreChecksum || metadata.checksum === undefined || metadata.checksum === checksumOf(metadata.weft, tensors)) {
    return { name, record, tensors };
  }
  throw new InputError([
    `${name}: this model's checksum is wrong, so it is damaged or was edited. ${FORMAT.cure} `,
    "If you edited it on purpose, give ",
    { option: "ignoreChecksum" },
    ', or drop "checksum" from its metadata.',
  ]);
}

function isMalformed({ planes, normal, units }: z.output<typeof mapFormatSchema>): boolean {
  return normal === true && planes < 3 || units !== undefined && units.length !== planes;
}

/** The colour basis, once the planes, their sources and it are known to agree. */
function basisOf({ name, record: { sources, layers }, tensors }: UnpackedModel): Float64Array {
  const channels = [...channelsOf(sources, sources)];
  const basis = Float64Array.from(tensors.get("basis")?.values ?? [NaN]);
  const planes = layers.reduce((sum, format) => sum + format.planes, 0);
  const agree = channels.every(Boolean) && basis.length === channels.length ** 2 && planes === sources.length;
  if (!agree || !allFinite(basis) || layers.some(isMalformed)) {
    throw damaged(FORMAT, name, "its channels do not add up");
  }
  return basis;
}

/** The targets of each phase. */
function targetsOf({ name, record, tensors }: UnpackedModel, { plan }: LoadedPipeline): Targets[] {
  const { phases, scales } = record;
  const agree = phases.length === phasesOf(plan, record).length && phases.every((first) => first < phases.length);
  if (!agree || scales > plan.filters.scales) throw damaged(FORMAT, name, "its phases are not its pipeline's");

  const measuring = plan.stages.filter(({ plugin }) => plugin.measure);
  const byStage = phases.map(() => new Map<string, Record<string, Statistic>>(measuring.map(({ id }) => [id, {}])));
  const sampleReader = new SampleReader(tensors);
  for (const { kind, labels, samples: numbers, ...place } of record.statistics) {
    const tensor = tensors.get(tensorName(place));
    const stages = byStage[place.phase];
    if (!tensor || !stages) throw damaged(FORMAT, name, `"${tensorName(place)}" is missing`);
    const samples = numbers && { samples: numbers.map((number) => sampleReader.get(number)) };
    const statistic = { kind, labels, shape: tensor.shape, values: Float64Array.from(tensor.values), ...samples };
    const fault = faultOf(statistic);
    if (fault) throw damaged(FORMAT, name, `"${tensorName(place)}" ${fault}`);
    stages.set(place.stage, { ...stages.get(place.stage), [place.name]: statistic });
  }
  const targets = byStage.map((stages) => Object.fromEntries(stages));
  return phases.map((first) => targets[first]);
}

/** The model of a file, under the pipeline that its record holds. */
export function modelOf(unpacked: UnpackedModel, pipeline: LoadedPipeline): StoredModel {
  const { size, scales, sources, layers, settings, fingerprint } = unpacked.record;
  const analysis = { size, scales, sources, basis: basisOf(unpacked), targets: targetsOf(unpacked, pipeline) };
  return new StoredModel(pipeline, analysis, layers.map(formatFrom), settings, fingerprint);
}

/** A model from the bytes of its file. It loads no plugin module: give the stages that it needs in `plugins`. */
export function decodeModel(bytes: Uint8Array, options: ModelOptions = {}): Model {
  checkOptions(options);
  if (!(bytes instanceof Uint8Array)) throw new InputError("These are not a model's bytes. Give a Uint8Array.");
  const unpacked = unpackModel(bytes, "The model", options);
  const merged = mergeData(unpacked.record.pipeline, unpacked.name);
  return modelOf(unpacked, planMerged(merged, { plugins: options.plugins, network: options.network }));
}
