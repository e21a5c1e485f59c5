import { LEAST_SIDE } from "../engine/run/phases.ts";
import { InputError, messageOf, prefixed } from "../errors.ts";
import { seededRandom } from "../image/random.ts";
import { mergeNamed, planWithPlugins } from "../io/pipelines.ts";
import type { Merged } from "../library/documents.ts";
import { analyze } from "../library/model.ts";
import { type LoadedPipeline, planMerged } from "../library/pipeline.ts";
import { differenceText, planText } from "./check/plan_text.ts";
import type { Command } from "./command.ts";
import { type LoadingFlags, loadingFlags, type OutputFlags, outputFlags, pipelineOptions } from "./flags.ts";
import { print, printJson } from "./terminal.ts";

/** The longest side of the noise on which a pipeline is tried. */
const MOST_TRIAL_SIDE = 1024;

/** Measuring some noise finds what the text cannot show: a bank that is no frame, or a Gram matrix that is too large. */
async function tryOnNoise(pipeline: LoadedPipeline): Promise<void> {
  const { source, filters } = pipeline.plan;
  const side = Math.max(LEAST_SIDE, Math.min(MOST_TRIAL_SIDE, 4 << filters.scales + filters.headroom));
  const noise = { width: side, height: side, planes: [new Float32Array(side * side).map(seededRandom(0))] };
  await analyze(noise, { pipeline, referenceSize: "full", threads: 1 }).catch((thrown) => {
    throw messageOf(thrown).startsWith(source) ? thrown : prefixed(`${source}: `, thrown);
  });
}

/** Prints how a pipeline differs from another. That one may be a mere part, which is not valid alone. */
function printDifferences(base: Merged, pipeline: LoadedPipeline): void {
  try {
    print(differenceText(planMerged(base, {}, pipeline).plan, pipeline.plan));
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
  }
}

/** `check`. */
export const checkCommand: Command<LoadingFlags & OutputFlags> = {
  name: "check",
  description: "Checks a pipeline, and shows its plan and what it changes. With --json, prints it resolved.",
  operands: "<pipeline>",
  flags: [...loadingFlags, ...outputFlags],
  examples: ["check two-layer --set filters.scales=4", "check ablations/drop-lowpass"],

  async run([name], flags): Promise<void> {
    const found = await mergeNamed(name);
    const pipeline = await planWithPlugins(found, pipelineOptions(flags));
    await tryOnNoise(pipeline);
    if (flags.json) return printJson(pipeline.resolved);
    if (flags.quiet) return;
    print(`${pipeline.source} is valid.\n${planText(pipeline.plan)}`);
    if (found.merged.base) printDifferences(found.merged.base, pipeline);
    if (flags.set || flags.iterations !== undefined) printDifferences(found.merged, pipeline);
  },
};
