/** Models as safetensors files. docs/formats.md describes them. */
import { Buffer } from "node:buffer";
import { dirname } from "node:path";
import { channelsOf } from "../engine/run/channels.ts";
import { faultOf, shapeOf, type Statistic, STATISTIC_KINDS, type Targets } from "../engine/statistics.ts";
import { VERSION } from "../engine/version.ts";
import { z } from "../engine/zod.ts";
import { readBytes, writeWhole } from "../io/files.ts";
import { allFinite } from "../kernels/arrays.ts";
import { MOST_PLANES } from "./material.ts";
import { type Model, StoredModel } from "./model.ts";
import { type PipelineOptions, planMerged } from "./pipeline.ts";
import { mergeDocument } from "./pipeline_files.ts";
import { analysisSettings } from "./provenance.ts";
import type { Tensor } from "./safetensors.ts";
import { damaged, packStored, type StoredFormat, unpackStored } from "./stored.ts";

const side = z.int().min(16).max(65535);
const schema = z.object({
  version: z.string(),
  pipeline: z.record(z.string(), z.unknown()),
  settings: analysisSettings,
  fingerprint: z.int(),
  size: z.object({ width: side, height: side }),
  scales: z.int().min(1).max(10),
  sources: z.array(z.union([z.object({ channel: z.int().min(0).max(MOST_PLANES) }), z.object({ value: z.number() })]))
    .max(MOST_PLANES),
  layers: z.array(z.object({
    planes: z.int().min(1).max(4),
    depth: z.literal([8, 16]).optional(),
    profile: z.base64().optional(),
    normal: z.boolean().optional(),
  })).min(1),
  /** For each phase, the first phase that has the same targets. */
  phases: z.array(z.int().min(0)),
  statistics: z.array(z.object({
    phase: z.int().min(0),
    stage: z.string(),
    name: z.string(),
    kind: z.enum(STATISTIC_KINDS),
    labels: z.array(z.string()),
  })),
});

const FORMAT: StoredFormat<z.output<typeof schema>> = {
  kind: "model",
  version: 1,
  schema,
  cure: 'Make one with "analyze".',
};

function tensorName({ phase, stage, name }: { phase: number; stage: string; name: string }): string {
  return `${phase}/${stage}/${name}`;
}

/** Writes a model as a safetensors file, whole or not at all. */
export async function writeModel(path: string, model: Model): Promise<void> {
  const { pipeline, analysis: { size, scales, sources, basis, targets }, formats, settings, fingerprint } =
    model as StoredModel;
  const channels = Math.sqrt(basis.length), phases = targets.map((same) => targets.indexOf(same));
  const tensors = new Map<string, Tensor>([["basis", { values: basis, shape: [channels, channels] }]]);
  const statistics = [...new Set(phases)].flatMap((phase) =>
    Object.entries(targets[phase]).flatMap(([stage, all]) =>
      Object.entries(all).map(([name, statistic]) => {
        const shape = shapeOf(statistic),
          labels = [...statistic.labels ?? Array.from({ length: shape[0] }, (_, row) => `${name} ${row}`)];
        tensors.set(tensorName({ phase, stage, name }), { values: statistic.values, shape });
        return { phase, stage, name, kind: statistic.kind, labels };
      })
    )
  );
  const stored = formats.map((layer) => ({
    ...layer,
    profile: layer.profile && Buffer.from(layer.profile).toString("base64"),
  }));
  const record = {
    version: VERSION,
    pipeline: pipeline.resolved,
    settings,
    fingerprint,
    size,
    scales,
    sources: [...sources],
  };
  await writeWhole(path, packStored(FORMAT, { ...record, layers: stored, phases, statistics }, tensors));
}

/** Reads a model. If its pipeline names plugins, they are looked for beside it and then in the working folder, and run. */
export async function readModel(
  path: string,
  options: Omit<PipelineOptions, "set" | "iterations"> = {},
): Promise<Model> {
  const { record, tensors } = unpackStored(FORMAT, await readBytes(path), path),
    { size, scales, sources, phases } = record;
  const { plugins, allowRemotePlugins, onNotice } = options;
  const pipeline = await planMerged(await mergeDocument(record.pipeline, path, [dirname(path), "."]), {
    plugins,
    allowRemotePlugins,
    onNotice,
  });
  const channels = [...channelsOf(sources, sources)], basis = Float64Array.from(tensors.get("basis")?.values ?? [NaN]);
  const planes = record.layers.reduce((sum, layer) => sum + layer.planes, 0);
  const whole = channels.every(Boolean) && basis.length === channels.length ** 2 && allFinite(basis) &&
    planes === sources.length;
  if (!whole || record.layers.some((layer) => layer.normal && layer.planes < 3)) {
    throw damaged(FORMAT, path, "its channels do not add up");
  }
  if (
    phases.length !== pipeline.plan.schedule.length || phases.some((first) => first >= phases.length) ||
    scales > pipeline.plan.filters.scales
  ) {
    throw damaged(FORMAT, path, "its phases are not its pipeline's");
  }

  const sets = phases.map(() => new Map<string, Record<string, Statistic>>());
  for (const { kind, labels, ...place } of record.statistics) {
    const tensor = tensors.get(tensorName(place)),
      statistic = tensor && { kind, labels, shape: tensor.shape, values: Float64Array.from(tensor.values) };
    const fault = statistic && sets[place.phase] ? faultOf(statistic) : "is missing";
    if (fault) throw damaged(FORMAT, path, `"${tensorName(place)}" ${fault}`);
    sets[place.phase].set(place.stage, { ...sets[place.phase].get(place.stage), [place.name]: statistic! });
  }
  const empty = Object.fromEntries(
    pipeline.plan.stages.filter(({ plugin }) => plugin.measure).map(({ id }) => [id, {}]),
  );
  const targets: Targets[] = sets.map((set) => ({ ...empty, ...Object.fromEntries(set) }));
  const layers = record.layers.map((layer) => ({
    ...layer,
    profile: layer.profile ? new Uint8Array(Buffer.from(layer.profile, "base64")) : undefined,
  }));
  const analysis = { size, scales, sources, basis, targets: phases.map((first) => targets[first]) };
  return new StoredModel(pipeline, analysis, layers, record.settings, record.fingerprint);
}
