import { LEAST_SIDE } from "../engine/run/phases.ts";
import { messageOf, prefixed } from "../errors.ts";
import { seededRandom } from "../image/random.ts";
import { analyze } from "../library/model.ts";
import { openPipeline } from "../io/pipelines.ts";
import type { Command } from "./command.ts";
import { type LoadingFlags, loadingFlags, type OutputFlags, outputFlags, pipelineOptions } from "./flags.ts";
import { columns, print, printJson } from "./terminal.ts";

/** The longest side of the noise on which a pipeline is tried. */
const MOST_TRIAL_SIDE = 1024;

/** `check`. */
export const checkCommand: Command<LoadingFlags & OutputFlags> = {
  name: "check",
  description: "Checks a pipeline and shows its plan. With --json, prints it resolved.",
  operands: "<pipeline>",
  flags: [...loadingFlags, ...outputFlags],
  examples: ["check two-layer --set filters.scales=4"],

  async run([name], flags): Promise<void> {
    const pipeline = await openPipeline(name, pipelineOptions(flags));
    const { source, filters, stages, schedule } = pipeline.plan;
    // Measuring some noise finds what the text cannot show: a bank that is no frame, or a Gram matrix that is too large.
    const side = Math.max(LEAST_SIDE, Math.min(MOST_TRIAL_SIDE, 4 << filters.scales));
    const noise = { width: side, height: side, planes: [new Float32Array(side * side).map(seededRandom(0))] };
    await analyze(noise, { pipeline, referenceSize: "full", threads: 1 }).catch((thrown) => {
      throw messageOf(thrown).startsWith(source) ? thrown : prefixed(`${source}: `, thrown);
    });
    if (flags.json) return printJson(pipeline.resolved);
    if (flags.quiet) return;
    print(
      `${source} is valid.\nFilters: ${filters.families.map(({ id }) => id).join(", ")}, at ${filters.scales} scales`,
    );
    print(`Stages: ${stages.map(({ id }) => id).join(", ")}\nSchedule:`);
    print(columns(schedule.map(({ resolution, iterations, skip }) => [
      `${iterations} iterations`,
      `at resolution ${resolution}`,
      skip.length ? `without ${skip.join(", ")}` : "",
    ])));
  },
};
