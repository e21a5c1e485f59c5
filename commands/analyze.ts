import { extname } from "node:path";
import { countsOf } from "../engine/statistics.ts";
import { writeModel } from "../io/models.ts";
import { stemOf } from "../io/names.ts";
import { analyzeWith, type Model } from "../library/model.ts";
import type { LoadedPipeline } from "../library/pipeline.ts";
import { openPipeline } from "../io/pipelines.ts";
import { defaultReferenceSize } from "../library/references.ts";
import type { Command } from "./command.ts";
import * as shared from "./flags.ts";
import { type GuideFlags, guidePaths, readGuides, referenceGuideFlag } from "./guide_flags.ts";
import { withProgress } from "./heartbeat.ts";
import { inputPaths, namesOf, poolingNotice, readCompanions, readReferences } from "./inputs.ts";
import { namedMaterial, withMapsOf } from "./materials.ts";
import { checkOutputs, outputAt } from "./outputs.ts";
import type { ProgressDisplay } from "./progress.ts";
import { asFlag, noticesFor, printJson } from "./terminal.ts";

interface Flags
  extends shared.LoadingFlags, shared.ReferenceFlags, shared.BackendFlags, shared.OutputFlags, GuideFlags {
  readonly pipeline?: string;
  readonly output?: string;
}

/** Reads references and measures them, with progress. Nothing is lost if a signal ends that. */
async function measureFiles(
  paths: readonly string[],
  pipeline: LoadedPipeline,
  flags: Flags,
  display: ProgressDisplay,
): Promise<Model> {
  const { backend, threads } = flags;
  const referenceSize = flags.referenceSize ?? defaultReferenceSize(flags, pipeline.plan);
  const images = await readReferences(paths, flags, referenceSize);
  const companions = await readCompanions(flags);
  const onNotice = (text: string): void => {
    display.stop();
    noticesFor(flags)(text);
  };
  if (paths.length > 1 && !flags.weights) onNotice(`${poolingNotice(paths)} For a model of each, analyze each alone.`);
  const options = {
    ...companions,
    ...await readGuides(flags),
    referenceSize,
    backend,
    threads,
    onNotice,
    spell: asFlag,
    onPrepare: display.prepare,
  };
  return await analyzeWith(pipeline, images, options, namesOf(paths, flags));
}

/** `analyze`. */
export const analyzeCommand: Command<Flags> = {
  name: "analyze",
  description: "Saves a texture's statistics as a model, for --model or for NumPy.",
  operands: "<references...>",
  flags: [
    shared.pipelineFlag,
    { syntax: "-o, --output <file>", description: "the safetensors file to write (default: a name that is free)" },
    ...shared.referenceFlags,
    referenceGuideFlag,
    ...shared.loadingFlags,
    ...shared.backendFlags,
    ...shared.outputFlags,
  ],
  examples: ["analyze samples/cells.png -o cells.safetensors"],

  async run(named, given): Promise<void> {
    const material = given.material ? await namedMaterial(named, given) : undefined;
    const paths = material ? [material.reference.path] : named;
    const flags = material ? withMapsOf(material, given) : given;
    const pipeline = await openPipeline(flags.pipeline, shared.pipelineOptions(flags));
    const output = outputAt(flags.output, `${material?.reference.base ?? stemOf(paths[0])}.safetensors`);
    await checkOutputs([output.path], [...inputPaths(paths, flags), ...guidePaths(flags), ...pipeline.files]);
    const model = await withProgress(flags.quiet ?? false, (display) => measureFiles(paths, pipeline, flags, display));
    const written = await output.write((path) => writeModel(path, model));

    const counts = countsOf(model.targets.at(-1)!);
    const statistics = Object.values(counts).reduce((sum, count) => sum + count, 0);
    const notice = noticesFor(flags);
    notice(`Wrote ${written}: ${statistics} statistics at full size.`);
    if (!["", ".safetensors"].includes(extname(written).toLowerCase())) {
      notice(`${written} is a safetensors file, whatever its name. End the name with .safetensors for other programs.`);
    }
    if (flags.json) printJson({ output: written, statistics, counts, ...model.size });
  },
};
