import { countOf } from "../engine/statistics.ts";
import { writeModel } from "../io/models.ts";
import { analyzeWith } from "../library/model.ts";
import { openPipeline } from "../io/pipelines.ts";
import { defaultReferenceSize } from "../library/references.ts";
import type { Command } from "./command.ts";
import * as shared from "./flags.ts";
import { inputPaths, readReferences } from "./inputs.ts";
import { checkOutputs, freeName, stemOf } from "./outputs.ts";
import { noticesFor, printJson } from "./terminal.ts";

interface Flags extends shared.LoadingFlags, shared.ReferenceFlags, shared.BackendFlags, shared.OutputFlags {
  readonly pipeline?: string;
  readonly output?: string;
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
    ...shared.loadingFlags,
    ...shared.backendFlags,
    ...shared.outputFlags,
  ],
  examples: ["analyze samples/cells.png -o cells.safetensors"],

  async run(paths, flags): Promise<void> {
    const notice = noticesFor(flags), pipeline = await openPipeline(flags.pipeline, shared.pipelineOptions(flags));
    const output = flags.output ?? freeName(`${stemOf(paths[0])}.safetensors`);
    await checkOutputs([output], [...inputPaths(paths, flags), ...pipeline.files]);
    const referenceSize = flags.referenceSize ?? defaultReferenceSize(flags), { backend, threads } = flags;
    const { images, options } = await readReferences(paths, flags, referenceSize, notice);
    const settings = { ...options, referenceSize, backend, threads };
    const model = await analyzeWith(pipeline, images, settings, { references: paths, mask: flags.mask });
    await writeModel(output, model);
    const statistics = Object.values(model.targets.at(-1)!).reduce((sum, all) => sum + countOf(all), 0);
    notice(`Wrote ${output}: ${statistics} statistics at full size.`);
    if (flags.json) printJson({ output, statistics, ...model.size });
  },
};
