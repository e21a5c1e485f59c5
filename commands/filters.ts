import { InputError } from "../errors.ts";
import { checkEncodable, formatOf } from "../image/codecs/mod.ts";
import { writeImage } from "../io/pictures.ts";
import { openPipeline } from "../io/pipelines.ts";
import type { Command } from "./command.ts";
import * as shared from "./flags.ts";
import { checkOutputs, outputAt } from "./outputs.ts";
import { noticesFor, print, printJson } from "./terminal.ts";

interface Flags extends shared.LoadingFlags, shared.OutputFlags {
  readonly pipeline?: string;
  readonly output?: string;
}

/** `filters`. */
export const filtersCommand: Command<Flags> = {
  name: "filters",
  description: "Draws a pipeline's filter bank in space and frequency, with its frame bounds and coverage.",
  flags: [
    shared.pipelineFlag,
    { syntax: "-o, --output <file>", description: "where to write the picture (default: a name that is free)" },
    ...shared.loadingFlags.filter(({ syntax }) => !syntax.startsWith("--iterations")),
    ...shared.outputFlags,
  ],
  examples: ["filters --set filters.families.even.angles=6 -o bank.png"],

  async run(_operands, flags): Promise<void> {
    const { plan: { filters, source }, files } = await openPipeline(flags.pipeline, shared.pipelineOptions(flags));
    const planned = outputAt(flags.output, "filters.png");
    checkEncodable(formatOf(planned.path), { width: 1, height: 1, channels: 3 }, planned.path);
    await checkOutputs([planned.path], files);
    const { surveyBank, surveyText } = await import("../report/bank_survey.ts");
    const { bankFigure } = await import("../report/bank_figure.ts");

    const survey = surveyBank(filters);
    const { grid, wavelets, bounds, coverage, fault } = survey;
    const output = await planned.write(async (path) => await writeImage(path, await bankFigure(survey)));
    noticesFor(flags)(`Wrote ${output}.`);
    if (flags.json) {
      const families = filters.families.map(({ id }) => id);
      const { scales } = filters;
      printJson({ output, size: grid.width, scales, families, wavelets, frame: !fault, bounds, coverage, fault });
    } else if (!flags.quiet) print(surveyText(survey));
    if (fault) throw new InputError(`${source}: ${fault}`);
  },
};
